"""The smaller instruments of a network: each as computed, beside what binds."""

from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from regledger import events
from regledger.errors import MissingInput, Unanswerable
from regledger.law import cap, periods
from regledger.law import instruments as law
from regledger.law.cost_adjustment import REPORTED, title
from regledger.law.cost_items import ITEMS
from regledger.notes import Text
from regledger.projections.capital import instruments, measures, transfers
from regledger.projections.worksheet import (
    COMPARISON,
    Line,
    Section,
    Worksheet,
    beside,
    line,
    words,
)

if TYPE_CHECKING:
    from regledger.projections.network import Network


def worksheet(network: "Network") -> Worksheet:
    sections = [section for section in _sections(network) if section.lines]
    if not sections:
        raise MissingInput(
            events.ReliabilityReported.type,
            f"{network.id} has no input for any instrument, such as that, supply_task_reported, "
            "super_efficiency_set, investment_measure_approved or network_transferred",
        )
    return Worksheet(Text("Further instruments", "Weitere Instrumente"), sections)


def _sections(network: "Network") -> Iterator[Section]:
    facts = network.facts
    for quantity, model, field, compute in (
        (
            cap.EXPANSION_FACTOR,
            events.ExpansionFactorApproved,
            "factor",
            instruments.expansion_factor,
        ),
        (cap.QUALITY_ELEMENT, events.QualityElementSet, "amount", instruments.quality_element),
    ):
        found = ((year, compute(network, year), facts.one(model, year)) for year in network.years)
        lines = [
            Line(y, beside(ours, e and e.figure(quantity, field))) for y, ours, e in found if ours
        ]
        yield Section(quantity.title, COMPARISON, lines)
    decisions = [
        d for p in periods.PERIODS[network.kind.sector] if (d := network.decision(p.number))
    ]
    yield Section(
        cap.EFFICIENCY_BONUS.title,
        COMPARISON,
        [
            Line(d.period.base_year, beside(d.computed_bonus, d.stated_bonus))
            for d in decisions
            if d.computed_bonus
        ],
    )
    parts = [
        instruments.earlier_balance(
            network, periods.period(network.kind.sector, 1), periods.FIRST_YEAR
        )
    ]
    yield Section(
        law.EARLIER_BALANCE.title,
        [Text("Each year", "Je Jahr")],
        [line(part) for part in parts if part],
    )
    for approval in measures.approvals(network):
        lines = [
            Line(y, measures.best_known(network, approval, y)) for y in measures.years_of(approval)
        ]
        lines.append(line(None, None, network.measure_deduction(approval), is_total=True))
        columns = [
            q.title
            for q in (law.MEASURE_CAPITAL_COSTS, law.MEASURE_OPERATING_COSTS, law.MEASURE_COSTS)
        ]
        yield Section(f"§ 23: {approval.data['measure']}", columns, lines)
    for item in measures.COMPUTED_ITEMS:
        yield Section(title(ITEMS[item]), COMPARISON, list(_item_lines(network, item)))
    for side in network.transfers:
        data = side.entry.data
        yield Section(
            f"§ 26: {data['label']} {'→' if side.is_giver else '←'} "
            f"{data.get('counterpart', 'H₂')}",
            COMPARISON,
            list(_transfer_lines(network, side)),
        )


def _item_lines(network: "Network", item: str) -> Iterator[Line]:
    for year in network.years:
        for basis, quantity in REPORTED.items():
            ours = measures.computed_item(network, item, year, basis)
            entry = network.facts.one(events.NonControllableCostReported, year, item, basis)
            if ours and ours.value:
                yield Line(
                    words(year, basis),
                    beside(ours, entry and entry.figure(quantity, "amount", of=item)),
                )


def _transfer_lines(network: "Network", side: transfers.Side) -> Iterator[Line]:
    for year in sorted(map(int, side.entry.data["shares"])):
        figures = [None, side.figure("shares", year, year), None]
        with suppress(Unanswerable):
            if side.is_giver:
                figures = beside(
                    transfers.by_formula(network, side.entry.data["label"], year), figures[1]
                )
        yield Line(year, figures)
