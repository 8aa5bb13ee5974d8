"""The pages, rendered on the server.

A visitor has the same rights as in the API. Only pasting into a grid needs JavaScript.
"""

from fastapi import APIRouter, Depends

from regledger.service.web import (
    changes,
    duties,
    figures,
    home,
    plan,
    recording,
    sign_in,
    statements,
    tokens,
)
from regledger.service.web.visit import in_worker

router = APIRouter(include_in_schema=False)
router.include_router(sign_in.router)
for _module in (tokens, recording, home, duties, figures, plan, changes, statements):
    router.include_router(_module.router, dependencies=[Depends(in_worker)])
