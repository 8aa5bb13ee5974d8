"""What is wrong with an event, a question or a ledger, as a German reader is told."""

from typing import Literal

import pytest
from pydantic import BaseModel, Field, ValidationError

from regledger import InvalidEvents, Ledger
from regledger.errors import RegledgerError
from regledger.events.base import EVENT_TYPES
from regledger.events.pydantic_errors import from_pydantic
from regledger.events.shapes import shape_of
from regledger.law.cost_items import ITEMS
from regledger.words import NAMES
from support import NET, decision, event, registered, revenue


def identifiers(shape):
    yield from shape.choices
    yield from shape.parts if shape.kind == "object" else ()
    for part in shape.parts.values():
        yield from identifiers(part)


def test_every_field_choice_and_cost_item_has_a_german_label():
    typed = (model for model in EVENT_TYPES.values() if not model.by_ledger)
    used = {name for model in typed for name in identifiers(shape_of(model))}
    assert [name for name in {*used, *ITEMS} if name not in NAMES or "_" in NAMES[name].de] == []


@pytest.mark.parametrize(
    ("draft", "english", "german"),
    [
        (
            decision(efficiency="97.01"),
            "data.efficiency: '97.01' is outside the range 0.6 to 1 (fraction); "
            'for 97.01 % write "0.9701"',
            "Effizienzwert: „97,01“ liegt außerhalb von 0,6 bis 1 (60 % bis 100 %); "
            "für 97,01 % bitte `0.9701` angeben",
        ),
        (
            revenue(2024, "-1"),
            "data.amount: '-1' is outside the range 0 to 1,000,000,000,000 (euros)",
            "Betrag: „-1“ liegt außerhalb von 0 bis 1.000.000.000.000 (Euro)",
        ),
        (
            decision(printed_caps={"2023": "1"}),
            "2023 lies outside period 4 (2024-2028) for electricity",
            "für Strom umfasst die 4. Regulierungsperiode (2024 bis 2028) das Jahr 2023 nicht",
        ),
        (
            revenue(2024, "1", on="1989-12-31"),
            "occurred_on: 1989-12-31 is before 1990-01-01",
            "Datum: der 31.12.1989 liegt vor dem 01.01.1990",
        ),
        (event("revenue_reported", year=2024), "data.amount: is required", "Betrag: fehlt"),
        (
            event("reliability_reported", year=2024, levels={}, money_factor="1"),
            "data.levels: Dictionary should have at least 1 item after validation, not 0",
            "Ebenen: hat zu wenige Einträge (mindestens 1)",
        ),
    ],
)
def test_a_faulty_event(empty, draft, english, german):
    empty.record([registered()])
    with pytest.raises(InvalidEvents) as refused:
        empty.record([draft])
    assert str(refused.value).endswith(english)
    assert refused.value.message.to("de").endswith(german)


def test_pydantics_own_messages():
    class Query(BaseModel):
        mark: Literal["comma", "point"]
        limit: int = Field(ge=1)
        depth: int
        parts: set[int]

    with pytest.raises(ValidationError) as refused:
        Query(mark="dot", limit=0, depth="deep", parts=1)
    details = refused.value.errors()
    assert list(map(from_pydantic, details)) == [detail["msg"] for detail in details]
    assert [from_pydantic(detail).to("de") for detail in details] == [
        "ist nicht zulässig (möglich: `comma` oder `point`)",
        "muss mindestens 1 sein",
        "muss eine ganze Zahl sein",
        "ist nicht zulässig",
    ]


def test_a_day_that_does_not_exist(empty):
    with pytest.raises(RegledgerError) as refused:
        empty.caps(NET, as_of="30.02.2024")
    assert str(refused.value) == "as_of: '30.02.2024' is not a day of the calendar"
    assert refused.value.message.to("de").endswith("den Tag „30.02.2024“ gibt es im Kalender nicht")


def test_a_missing_ledger(tmp_path):
    file = tmp_path / "none.db"
    with pytest.raises(RegledgerError) as refused:
        Ledger(file)
    assert str(refused.value) == f"There is no ledger at {file}. `regledger init` creates one."
    assert refused.value.message.to("de").endswith("`regledger init` legt eines an.")
