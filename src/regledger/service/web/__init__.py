"""The pages, rendered on the server.

A visitor has the same rights as in the API. Only pasting into a grid needs JavaScript.
"""

from fastapi import APIRouter, Depends

from regledger.service.web import (
    board,
    changes,
    duties,
    figures,
    home,
    plan,
    recording,
    review,
    settings,
    sign_in,
    statements,
    team,
    tokens,
)
from regledger.service.web.visit import in_worker

router = APIRouter(include_in_schema=False)
router.include_router(sign_in.router)
# The modules whose pages need a sign-in. `statements` comes last, since it takes any other tab.
MODULES = (
    tokens,
    recording,
    home,
    board,
    team,
    settings,
    duties,
    review,
    figures,
    plan,
    changes,
    statements,
)
for _module in MODULES:
    router.include_router(_module.router, dependencies=[Depends(in_worker)])
