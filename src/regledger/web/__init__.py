"""The pages, rendered on the server. They need no script, and have the rights of the API."""

from fastapi import APIRouter

from regledger.web import entering, reading, signing_in

router = APIRouter(include_in_schema=False)
for _module in (signing_in, entering, reading):
    router.include_router(_module.router)
