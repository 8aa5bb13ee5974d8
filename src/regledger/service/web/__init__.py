"""The pages, rendered on the server. They have the rights of the API, and need no script but for
pasting into a grid."""

from fastapi import APIRouter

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

router = APIRouter(include_in_schema=False)
for _module in (sign_in, tokens, recording, home, duties, figures, plan, statements):
    router.include_router(_module.router)
