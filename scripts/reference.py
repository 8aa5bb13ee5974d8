"""Writes the parts of the manual that come from the code: python scripts/reference.py"""

import inspect
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import regledger  # noqa: F401  (declares every event and figure)
from regledger.events.base import EVENT_TYPES
from regledger.figure import QUANTITIES
from regledger.law.cost_items import ITEMS

DOCS = Path(__file__).parents[1] / "docs"
MARK = "<!-- scripts/reference.py writes everything below this line. -->\n"
HOMES = {
    "any": "Any stream",
    "public": "Public figures",
    "network": "A network",
    "tso-pool": "tso-pool",
}


def kind(schema: dict[str, Any], definitions: dict[str, Any]) -> str:
    if "$ref" in schema:
        fields = definitions[schema["$ref"].rpartition("/")[2]]["properties"]
        return "{" + ", ".join(f"`{name}`" for name in fields) + "}"
    if "x-unit" in schema:
        low, high = schema["x-range"]
        return "euros" if schema["x-unit"] == "euros" else f"{schema['x-unit']}, {low} to {high}"
    if "anyOf" in schema:
        return kind(schema["anyOf"][0], definitions)
    if "enum" in schema:
        return ", ".join(f"`{c}`" for c in schema["enum"]) if len(schema["enum"]) < 5 else "an item"
    if schema["type"] == "array":
        return f"list of {kind(schema['items'], definitions)}"
    if schema["type"] == "object":
        values = schema.get("additionalProperties") or next(
            iter(schema["patternProperties"].values())
        )
        return f"object of {kind(values, definitions)}"
    plain = {"string": "id" if "pattern" in schema else "text", "boolean": "true or false"}
    return plain.get(schema["type"], "whole number")


def events() -> Iterator[str]:
    for home, heading in HOMES.items():
        yield f"\n## {heading}"
        for model in (model for model in EVENT_TYPES.values() if model.home == home):
            schema = model.model_json_schema()
            yield f"\n### `{model.type}`\n\n*{model.german}.* {inspect.getdoc(model)}\n"
            yield "| Field | Value | |\n|---|---|---|"
            for name, field in schema["properties"].items():
                marks = ["identifies"] if name in model.about else []
                marks += [] if name in schema["required"] else ["optional"]
                yield f"| `{name}` | {kind(field, schema.get('$defs', {}))} | {', '.join(marks)} |"
            yield f"\n```json\n{json.dumps(model.example, ensure_ascii=False)}\n```"


def glossary() -> Iterator[str]:
    yield "\n## Figures\n\nThe name is the one that `explain` takes.\n"
    yield "| German | English | Name | Provision |\n|---|---|---|---|"
    for quantity in sorted(QUANTITIES.values(), key=lambda quantity: (quantity.de, quantity.name)):
        yield f"| {quantity.de} | {quantity.en} | `{quantity.name}` | {quantity.provision} |"
    yield "\n## Items of § 11 Abs. 2 ARegV\n"
    yield "| | German | `item` | On plan from | Trued up from |\n|---|---|---|---|---|"
    for item in ITEMS.values():
        years = f"{item.on_plan_from or 'never'} | {item.trued_up_from or 'never'}"
        yield f"| {item.number} | {item.de} | `{item.name}` | {years} |"


def pages() -> Iterator[tuple[Path, str]]:
    for name, lines in (("events.md", events()), ("glossary.md", glossary())):
        written = (DOCS / name).read_text(encoding="utf-8").partition(MARK)[0]
        yield DOCS / name, written + MARK + "\n".join(lines) + "\n"


if __name__ == "__main__":
    for path, text in pages():
        path.write_text(text, encoding="utf-8")
