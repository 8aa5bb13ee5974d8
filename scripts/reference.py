"""Writes the parts of the manual that come from the code: python scripts/reference.py"""

import inspect
import json
from collections.abc import Iterator
from pathlib import Path

import regledger.ledger  # noqa: F401  (declares every event and figure)
from regledger.events.base import EVENT_TYPES
from regledger.events.labels import FIELDS
from regledger.events.shapes import Shape, shape_of
from regledger.figures import QUANTITIES
from regledger.law.cost_items import ITEMS

DOCS = Path(__file__).parents[1] / "docs"
MARK = "<!-- scripts/reference.py writes everything below this line. -->\n"
HOMES = {
    "any": "Any stream",
    "public": "Public figures",
    "network": "A network",
    "tso-pool": "tso-pool",
}


def kind(shape: Shape) -> str:
    if shape.kind == "object":
        return "{" + ", ".join(f"`{name}`" for name in shape.parts) + "}"
    if shape.kind == "map":
        key = shape.parts["key"]
        return f"{'year' if key.kind == 'whole' else kind(key)} → {kind(shape.parts['value'])}"
    if shape.kind == "list":
        return f"list of {kind(shape.parts['value'])}"
    if shape.kind == "number":
        if shape.measure not in ("", "fraction"):
            return "euros" if shape.measure == "€" else shape.measure
        return f"{shape.unit}, {' to '.join(shape.bounds)}"
    if shape.choices == tuple(ITEMS):
        return "[item](glossary.md#items-of--11-abs-2-aregv)"
    plain = {"whole": "whole number", "flag": "true or false"}
    return ", ".join(f"`{choice}`" for choice in shape.choices) or plain.get(shape.kind, shape.kind)


def events() -> Iterator[str]:
    for home, heading in HOMES.items():
        yield f"\n## {heading}"
        for model in (model for model in EVENT_TYPES.values() if model.home == home):
            yield f"\n### `{model.type}`\n\n*{model.german}.* {inspect.getdoc(model)}\n"
            yield "| Field | German | Value | |\n|---|---|---|---|"
            for name, shape in shape_of(model).parts.items():
                marks = ["identifies"] if name in model.about else []
                marks += [] if shape.is_required else ["optional"]
                german = FIELDS[name].de if name in FIELDS else ""
                yield f"| `{name}` | {german} | {kind(shape)} | {', '.join(marks)} |"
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
