"""The pages, rendered on the server. They need no script, and have the rights of the API."""

from fastapi import APIRouter

from regledger.service.web import recording, sign_in, statements

router = APIRouter(include_in_schema=False)
for _module in (sign_in, recording, statements):
    router.include_router(_module.router)
