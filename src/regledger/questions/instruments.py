"""Shows a network's smaller instruments, each as computed beside the binding amount."""

from collections.abc import Iterator
from contextlib import suppress

from regledger import answers, events
from regledger.calculations.account.refund import refund_of
from regledger.calculations.capital import measures
from regledger.calculations.capital.register import Approval
from regledger.calculations.costs import computed
from regledger.calculations.decision.determined import own_determined_cap
from regledger.calculations.decision.terms import decision_of
from regledger.calculations.instruments import earlier_balance, expansion_factor, quality_element
from regledger.calculations.transfers.cap_notes import gone_note
from regledger.calculations.transfers.formula import by_formula
from regledger.calculations.transfers.holder import Holder, Member
from regledger.calculations.transfers.sides import Side
from regledger.errors import MissingInput, Unanswerable
from regledger.events.instruments import Transfer
from regledger.events.labels import words
from regledger.figures import Kind, Named, Note, Wording
from regledger.law import cap, periods
from regledger.law import instruments as law
from regledger.law.cost_adjustment import REPORTED, title
from regledger.law.cost_items import DEDUCTION_RELEASE, ITEMS
from regledger.projections.entries import Entry
from regledger.projections.typed import figure_of
from regledger.questions.question import Page, Question
from regledger.questions.table import Row, Table
from regledger.questions.worksheet import COMPARISON, Worksheet, beside, labelled, line, section
from regledger.words import Text, listed

_NOT_SHOWN = Wording(
    Kind.MISSING, "The costs of the measure {0} cannot be worked out for: {items}."
)


def instruments(network: Holder) -> Worksheet:
    notes: list[Note] = []
    sections = [table for table in _sections(network, notes) if table.rows]
    if not sections and not notes:
        others = (
            events.SupplyTaskReported,
            events.SuperEfficiencySet,
            events.InvestmentMeasureApproved,
        )
        raise MissingInput(
            events.ReliabilityReported.type,
            "{network} has no input for any instrument, such as that, {others} or {last:name}",
            network=network.id,
            others=listed((model.type for model in others), spec="name"),
            last=events.NetworkTransferred.type,
        )
    return Worksheet(Text("Further instruments"), sections, notes)


def _sections(network: Holder, notes: list[Note]) -> Iterator[Table]:
    facts = network.facts
    factors = {e.fact.year: e.fact.factor for e in facts.all(events.ExpansionFactorApproved)}
    elements = {e.fact.year: e.fact.amount for e in facts.all(events.QualityElementSet)}
    for quantity, binding, compute in (
        (cap.EXPANSION_FACTOR, factors, expansion_factor),
        (cap.QUALITY_ELEMENT, elements, quality_element),
    ):
        lines = []
        for year in network.years:
            if ours := compute(network, year):
                theirs = (
                    _own(network, figure_of(quantity, binding[year])) if year in binding else None
                )
                lines.append(labelled(year, beside(ours, theirs)))
        yield section(quantity.title, COMPARISON, lines)
    sector = network.kind.sector
    lines = [
        labelled(period.base_year, beside(decision.computed_bonus, decision.stated_bonus))
        for period in periods.PERIODS[sector]
        if (decision := decision_of(network, period.number)) and decision.computed_bonus
    ]
    yield section(cap.EFFICIENCY_BONUS.title, COMPARISON, lines)

    if balance := earlier_balance(network, periods.period(sector, 1), periods.FIRST_YEAR):
        yield section(law.EARLIER_BALANCE.title, [Text("Each year")], [line(balance)])
    own = network.own
    for approval in measures.approvals(own):
        lines = list(_measure_lines(network, approval, notes))
        columns = (law.MEASURE_CAPITAL_COSTS, law.MEASURE_OPERATING_COSTS, law.MEASURE_COSTS)
        yield section(f"§ 23: {approval.fact.measure}", [q.title for q in columns], lines)
    for item in computed.COMPUTED_ITEMS:
        yield section(title(ITEMS[item]), COMPARISON, list(_item_lines(network, item)))
    if refund := refund_of(network):
        notes += refund.notes
        figures = [None, refund.approved, None]
        if refund.computed:
            figures = beside(refund.computed, refund.approved)
        lines = [labelled(refund.vintage.year, figures)] if any(figures) else []
        lines += (
            labelled(year, [None, part, None] if refund.approved else [part, None, None])
            for year, part in refund.annuities.items()
        )
        yield section(law.DEDUCTION_REFUND.title, COMPARISON, lines)
    for side in network.parts:
        other = side.transfer.counterpart or "H₂"
        name = f"§ 26: {side.label} {'→' if side.is_giver else '←'} {other}"
        yield section(name, COMPARISON, list(_part_lines(network, side)))
    if network.passed_on:
        notes.append(gone_note(network))
        yield _whole(network, own, network.passed_on, "→")
    for member in network.members[1:]:
        assert member.transfer
        yield _whole(network, member, member.transfer, "←")


def _own(network: Holder, figure: Named) -> Named:
    """Labels a figure with the network's id if the network holds others in that year.

    The cap then has the sum over all of them, so this network's figure needs an address of its own.
    """
    is_joint = figure.year and network.held(figure.year)[1:]
    return network.own.label(figure) if is_joint else figure


def _measure_lines(network: Holder, approval: Approval, notes: list[Note]) -> Iterator[Row]:
    own = network.own
    for year in measures.years_of(approval):
        try:
            yield labelled(year, measures.best_known(network, own, approval, year))
        except MissingInput:
            computed.computed(network, own, "investment_measures", year, "planned", notes)
            notes.append(_NOT_SHOWN(approval.fact.measure, item=year))
    if measures.has_deduction(own, approval):
        with suppress(MissingInput):
            yield line(None, None, measures.deduction(network, own, approval), is_total=True)


def _item_lines(network: Holder, item: str) -> Iterator[Row]:
    sector, role = network.kind
    for year in network.years:
        is_in_force = periods.MEASURE_DEDUCTION.covers(
            role, "regular", periods.period_of(sector, year)
        )
        for basis, quantity in REPORTED.items() if is_in_force or item != DEDUCTION_RELEASE else ():
            ours = computed.computed(network, network.own, item, year, basis, [])
            entry = network.facts.one(events.NonControllableCostReported, year, item, basis)
            if ours and ours.value:
                reported = entry and figure_of(quantity, entry.fact.amount, of=item)
                yield labelled(words(year, basis), beside(ours, reported))


def _part_lines(network: Holder, side: Side) -> Iterator[Row]:
    for year in sorted(side.transfer.shares):
        figures = [None, side.share(year), None]
        with suppress(Unanswerable):
            if side.is_giver:
                figures = beside(by_formula(network, side.label, side.part, year), figures[1])
        yield labelled(year, figures)


def _whole(network: Holder, member: Member, transfer: Entry[Transfer], arrow: str) -> Table:
    """Returns the table of the determined caps that pass with a whole network."""
    first, own = max(member.since, transfer.fact.first_year), member.network
    years = [
        year
        for period in periods.PERIODS[network.kind.sector]
        if decision_of(own, period.number)
        for year in period.years
        if year >= first
    ]
    lines = [
        labelled(y, [member.label(cap.DETERMINED(own_determined_cap(own, y), y))]) for y in years
    ]
    name = f"§ 26: {transfer.fact.label} {arrow} {transfer.fact.counterpart}"
    return section(name, [cap.DETERMINED.title], lines)


_TITLE = Text("Instruments")
INSTRUMENTS = Question(
    instruments, answers.Worksheet, _TITLE, lambda _: {"all": ()}, [Page("instruments", _TITLE)]
)
