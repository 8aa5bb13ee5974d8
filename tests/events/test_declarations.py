"""What an event type must declare, and whether today's types declare the truth."""

import pytest

from regledger import events
from regledger.events import base, labels
from regledger.events.base import LabelledModel, NetworkKind, recordable_types
from regledger.events.cap import YearEvent
from regledger.events.declarations import Grid, GridRow, Subject
from regledger.events.fields import Amount
from regledger.files.importers import event_tables
from regledger.reports.workbook import template
from regledger.words import Label

KINDS = [
    NetworkKind(sector, role)
    for sector in ("electricity", "gas")
    for role in ("distribution", "transmission")
]
COMPLETE = {
    "type": "fine_paid",
    "german": "Bußgeld gezahlt",
    "subject": Subject.ACCOUNT,
    "example": {"year": 2025, "fine": "1"},
    "labels": {"fine": Label("Fine", "Bußgeld")},
}


@pytest.fixture
def declare():
    """Defines a type, and afterwards removes what it has added to the registries."""
    registries = (base.EVENT_TYPES, base.NAMES, labels.FIELDS, labels.CHOICES)
    saved = [dict(registry) for registry in registries]

    def define(**changed):
        declared = {name: each for name, each in (COMPLETE | changed).items() if each is not None}
        fields = {"__annotations__": {"fine": Amount}, "__module__": __name__}
        return type("FinePaid", (YearEvent,), declared | fields)

    yield define
    for registry, before in zip(registries, saved, strict=True):
        registry.clear()
        registry.update(before)


def test_a_complete_type_registers_itself_and_its_labels(declare):
    model = declare(choice_labels={"late": "verspätet"})
    assert recordable_types()["fine_paid"] is model
    assert (labels.FIELDS["fine"].de, labels.words("late").de) == ("Bußgeld", "verspätet")


@pytest.mark.parametrize(
    ("changed", "complaint"),
    [
        ({"subject": None}, "must declare its `subject`"),
        ({"german": None}, "must declare its `german`"),
        ({"example": None}, "must declare its `example`"),
        ({"labels": None}, "needs a label for fine"),
        ({"labels": {"fine": Label("Fine", "Betrag")}}, "already belongs to the field amount"),
        ({"labels": {"year": Label("Year", "Bußjahr")}}, "already has the label Jahr"),
        ({"choice_labels": {"gas": "Erdgas"}}, "already has the label Gas"),
        ({"type": "revenue_reported"}, "declared twice"),
        ({"grid_rows": [GridRow(Grid.ACCOUNT)]}, "lacks the field amount"),
        ({"grid_rows": [GridRow(Grid.ACCOUNT, field="year")]}, "requires fine"),
    ],
)
def test_a_faulty_declaration_fails_when_the_class_is_defined(declare, changed, complaint):
    with pytest.raises(TypeError, match=complaint):
        declare(**changed)
    assert "fine_paid" not in base.EVENT_TYPES


def test_an_object_within_an_event_needs_its_labels_too():
    with pytest.raises(TypeError, match="needs a label for diameter"):

        class Pipe(LabelledModel):
            diameter: Amount


def test_a_tables_heading_means_the_field_that_has_this_name_or_german_label():
    meant = {word: name for name, label in labels.FIELDS.items() for word in (name, label.de)}
    assert {word: event_tables._LAYOUT.name_of(word) for word in meant} == meant


def test_no_network_is_offered_a_type_whose_example_it_refuses():
    refused = {
        (model.type, str(kind))
        for model in recordable_types().values()
        for kind in KINDS
        if model.home == "network"
        and model.networks.include(*kind)
        and any(model.model_validate(model.example).faults_in(kind))
    }
    # These networks can have the type, only not with the example's year, level or accounts.
    assert refused == {
        ("booking_accounts_set", "electricity transmission"),
        ("booking_accounts_set", "gas transmission"),
        ("cost_review_ordered", "gas distribution"),
        ("cost_review_ordered", "gas transmission"),
        ("investment_measure_approved", "gas distribution"),
        ("sales_forecast_reported", "electricity transmission"),
        ("price_sheet_published", "gas distribution"),
        ("sales_reported", "gas distribution"),
        ("withdrawal_reported", "gas distribution"),
    }


def test_a_template_column_that_two_types_share_takes_the_values_of_both():
    positive = events.RevenueReported
    signed = [events.NonControllableCostReported, events.VolatileCostReported]
    columns = template._yearly_columns([positive, *signed, positive])
    assert columns["amount"].bounds == ("-1000000000000", "1000000000000")
