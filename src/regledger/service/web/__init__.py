"""The pages, rendered on the server. They have the rights of the API, and need no script but for
pasting into a grid."""

from fastapi import APIRouter, Depends

from regledger.service.web import (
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
for _module in (tokens, recording, home, duties, figures, plan, statements):
    router.include_router(_module.router, dependencies=[Depends(in_worker)])
