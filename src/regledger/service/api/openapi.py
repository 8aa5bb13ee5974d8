"""The OpenAPI document with one schema per event, and a page that shows it."""

import inspect
from typing import Any

from fastapi import APIRouter, FastAPI, Response
from fastapi.openapi.utils import get_openapi
from fastapi.responses import HTMLResponse
from pydantic.json_schema import models_json_schema

from regledger.events.base import EVENT_TYPES, EventData, recordable_types
from regledger.events.envelope import Envelope
from regledger.service.api.problems import Problem
from regledger.service.static_files import static_file

_REF = "#/components/schemas/{model}"
_PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><title>regledger API</title>
<link rel="icon" href="data:,"><link rel="stylesheet" href="docs/swagger-ui.css">
<div id="api"></div>
<script src="docs/swagger-ui-bundle.js"></script><script src="docs/start.js"></script>
"""
_START = 'SwaggerUIBundle({url: "openapi.json", dom_id: "#api", validatorUrl: null});'
_POLICY = (
    "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; "
    "frame-ancestors 'none'"
)

router = APIRouter(prefix="/docs", include_in_schema=False)


@router.get("")
def page() -> Response:
    return HTMLResponse(_PAGE, headers={"Content-Security-Policy": _POLICY})


@router.get("/start.js")
def start() -> Response:
    return Response(_START, media_type="text/javascript")


@router.get("/swagger-ui.css")
def style() -> Response:
    return static_file("fastapi_offline", "swagger-ui.css")


@router.get("/swagger-ui-bundle.js")
def script() -> Response:
    return static_file("fastapi_offline", "swagger-ui-bundle.js")


def document(app: FastAPI) -> dict[str, Any]:
    whole = get_openapi(
        title=app.title, version=app.version, summary=app.summary, routes=app.routes
    )
    recordable = recordable_types().values()
    models = [(model, "validation") for model in (*EVENT_TYPES.values(), Problem)]
    schemas = whole["components"]["schemas"]
    schemas |= models_json_schema(models, ref_template=_REF)[1]["$defs"]  # type: ignore[arg-type]
    names = {model.type: f"{model.__name__}Event" for model in recordable}
    schemas |= {names[model.type]: _envelope(model) for model in recordable}
    refs = {event_type: _REF.format(model=name) for event_type, name in names.items()}
    schemas["Event"] = {
        "oneOf": [{"$ref": ref} for ref in refs.values()],
        "discriminator": {"propertyName": "type", "mapping": refs},
    }
    event = {"$ref": _REF.format(model="Event")}
    schemas["EventOrBatch"] = {"oneOf": [event, {"type": "array", "items": event}]}
    return _without_titles(whole)


def _without_titles(whole: dict[str, Any]) -> dict[str, Any]:
    """Gives each named schema its name as its title, and takes the titles of all others away.

    A generator names its classes after titles, and drops a schema whose title is taken.
    """

    def strip(part: object) -> None:
        if isinstance(part, dict) and isinstance(part.get("title"), str):
            del part["title"]
        inner = part.values() if isinstance(part, dict) else part if isinstance(part, list) else ()
        for each in inner:
            strip(each)

    strip([whole["paths"], whole["components"]])
    for name, schema in whole["components"]["schemas"].items():
        schema["title"] = name
    return whole


def _envelope(model: type[EventData]) -> dict[str, Any]:
    schema = Envelope.model_json_schema()
    schema["properties"] |= {
        "type": {"type": "string", "const": model.type},
        "data": {"$ref": _REF.format(model=model.__name__)},
    }
    example = {
        "stream": model.stream_for(model.example_network),
        "type": model.type,
        "occurred_on": "2025-01-31",
        "data": model.example,
    }
    description = f"{model.german}. {inspect.getdoc(model)}"
    return schema | {"description": description, "examples": [example]}
