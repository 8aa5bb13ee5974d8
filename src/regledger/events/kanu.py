"""KANU: the faster depreciation of gas assets."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated, Any

from regledger.errors import unknown
from regledger.events.base import EventData, Fault, NetworkKind, fault_at
from regledger.events.cap import YearEvent
from regledger.events.declarations import Grid, GridRow, Networks, Subject
from regledger.events.fields import Amount, Name, fraction, whole
from regledger.law.capital import kanu
from regledger.law.capital.asset_groups import GROUPS, find_group

KanuStart = Annotated[int, whole(kanu.NEW_ASSETS_FROM, kanu.END_YEARS[0])]
KanuEnd = Annotated[int, whole(kanu.END_YEARS[0], kanu.END_YEARS[-1])]
DegressiveRate = Annotated[Decimal, fraction(*kanu.DEGRESSIVE_RATES)]


def kanu_faults(rule: Any, first: int | None, field: str, acquired: int) -> Iterator[Fault]:
    """Yields a fault if KANU does not cover a rule's group, or does not allow its first year.

    `rule` is a shortening of the depreciation, or an asset that has a shortening of its own.
    """
    if rule.group and not kanu.covers(rule.group):
        yield fault_at(
            "group", "KANU covers neither land, intangibles nor administration buildings"
        )
    is_first_rule = rule.end_year == kanu.FIRST_END and acquired >= kanu.NEW_ASSETS_FROM
    if not first or (first < kanu.ALL_ASSETS_FROM and (rule.degressive_rate or not is_first_rule)):
        yield fault_at(
            field,
            "must be 2025 or later. Before, only assets from 2023 may end with 2044, straight-line",
        )


def unless_gas(network: NetworkKind, field: str) -> Iterator[Fault]:
    if network.sector != "gas":
        yield fault_at(field, "KANU is for gas networks only")


class DepreciationShortened(EventData):
    """KANU: gas assets are written off by 31 December of `end_year`. Without `group`, all are."""

    type = "depreciation_shortened"
    german = "Abschreibung nach KANU verkürzt"
    about = ("group", "first_year")
    subject = Subject.KANU
    networks = Networks(sector="gas")
    example = {"first_year": 2025, "end_year": 2040, "degressive_rate": "0.1"}

    group: Name | None = None
    first_year: KanuStart
    end_year: KanuEnd
    degressive_rate: DegressiveRate | None = None

    def faults(self) -> Iterator[Fault]:
        yield from kanu_faults(self, self.first_year, "first_year", self.first_year)
        if self.group and not find_group("gas", self.group):
            yield "group", unknown("asset group", self.group, (each.name for each in GROUPS["gas"]))

    def faults_in(self, network: NetworkKind) -> Iterator[Fault]:
        return unless_gas(network, "end_year")


class TransformationElementSet(YearEvent):
    """What a year's cap gets for the faster depreciation of its base year's assets (KANU)."""

    type = "transformation_element_set"
    german = "Transformationselement angesetzt"
    is_dated_by_regulator = True
    subject = Subject.KANU
    effect = "cap amount"
    networks = Networks(sector="gas")
    grid_rows = [GridRow(Grid.APPROVALS, kanu.TRANSFORMATION_ELEMENT.title)]
    in_template_after = "quality_element_set"
    example = {"year": 2025, "amount": "480000.00"}

    amount: Amount

    def faults_in(self, network: NetworkKind) -> Iterator[Fault]:
        return unless_gas(network, "amount")
