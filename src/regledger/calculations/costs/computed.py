"""The items of § 11 Abs. 2 ARegV that the ledger works out where the user reports none."""

from collections.abc import Iterator

from regledger import events
from regledger.calculations.capital import measures
from regledger.calculations.capital.measures import measure_year
from regledger.calculations.capital.register import Approval, register_of
from regledger.calculations.costs.avoided import avoided_in
from regledger.calculations.costs.passed import Reports, YearNotes
from regledger.calculations.decision.terms import Rules
from regledger.calculations.network import Network, Reporter
from regledger.errors import MissingInput
from regledger.events.base import EVENT_TYPES, name_of
from regledger.figures import ZERO, Figure, Kind, Named, Note, Wording, tag, total
from regledger.law import instruments as law
from regledger.law import periods
from regledger.law.cost_adjustment import title
from regledger.law.cost_items import DEDUCTION_RELEASE, ITEMS, Basis
from regledger.projections.typed import figure_if_given

COMPUTED_ITEMS = ("investment_measures", DEDUCTION_RELEASE, "research")

_NO_ASSETS = Wording(
    Kind.MISSING,
    "No asset in the register (investments_reported) belongs to the measure {items}, so {0} is "
    "not computed.",
)
_LACKS = Wording(Kind.MISSING, "The measure {items} lacks an input ({1}), so {0} is not computed.")


def add_to(
    reports: dict[str, Reports], network: Network, reporter: Reporter, rules: Rules
) -> YearNotes:
    """Adds the costs that can be worked out and are not reported, and returns notes on gaps.

    It works out only the years that the period uses, so a gap in an earlier one does no harm.
    """
    lacking, facts = YearNotes(), reporter.facts
    names = ["avoided_charges"] if facts.all(events.GenerationReported) else []
    names += ["research"] if facts.all(events.ResearchCostsReported) else []
    if facts.all(events.InvestmentMeasureApproved):
        names += ["investment_measures"]
        if rules.covers(periods.MEASURE_DEDUCTION):
            names += [DEDUCTION_RELEASE]
        else:
            # It stays among the cap's items, at 0.
            reports.setdefault(DEDUCTION_RELEASE, {})
    if facts.all(events.InvestmentsReported) and (
        "investment_measures" in names or reporter.network.kind.role == "transmission"
    ):
        for measure, first in register_of(network).unapproved(reporter).items():
            for year in range(max(first, rules.period.years[0]), rules.period.years.stop):
                lacking.cap[year].append(register_of(network).left_out(reporter, measure))
    for name in names:
        if rules.period.is_assumed and rules.why_left_out(name):
            continue
        item = ITEMS[name]
        for year in rules.period.years:
            uses = [(item.report_for(year), lacking.cap[year])]
            if item.is_trued_up(year):
                uses.append(((year, "actual"), lacking.account[year]))
            for key, notes in uses:
                is_reported = key in reports.get(name, ())
                if not is_reported and (ours := computed(network, reporter, name, *key, notes)):
                    reports.setdefault(name, {})[key] = ours
    return lacking


def computed(
    network: Network, reporter: Reporter, item: str, year: int, basis: Basis, notes: list[Note]
) -> Named | None:
    """Works out an item's cost. If a part is unknown it returns None, and notes the reason."""
    if item == "avoided_charges":
        avoided = avoided_in(reporter.network, year) if basis == "actual" else None
        return avoided.total if avoided else None
    if item == "research":
        parts: list[Figure | None] = list(_research(reporter, year)) if basis == "actual" else []
    else:
        spans = ((each, measures.years_of(each)) for each in measures.approvals(reporter))
        parts = [
            _of_measure(network, reporter, approval, item, year, basis, notes)
            for approval, years in spans
            if year >= (years.stop if item == DEDUCTION_RELEASE else years.start)
        ]
    if not parts or not all(parts):
        return None
    return law.COMPUTED_COST(total(part for part in parts if part).round(), year, tag(item, basis))


def _research(reporter: Reporter, year: int) -> Iterator[Figure]:
    for costs in reporter.facts.of_year(events.ResearchCostsReported, year):
        amounts = {"amount": costs.amount, "funded": costs.funded, "covered": costs.covered}
        figures = (
            figure_if_given(law.RESEARCH_COSTS, amount, of=tag(costs.label, name)) or ZERO
            for name, amount in amounts.items()
        )
        yield law.research_surcharge(*figures)


def _of_measure(
    network: Network,
    reporter: Reporter,
    approval: Approval,
    item: str,
    year: int,
    basis: Basis,
    notes: list[Note],
) -> Figure | None:
    """Returns a measure's part of an item. After its end that is 0, not its last amount."""
    since_end, name = year - approval.fact.last_year, approval.fact.measure
    try:
        if item != DEDUCTION_RELEASE:
            if since_end > 0:
                return ZERO
            return measure_year(network, reporter, approval, year, basis).total
        if since_end > law.SPREAD_OVER_YEARS or not measures.has_deduction(reporter, approval):
            return ZERO
        return -measures.deduction(network, reporter, approval) / law.SPREAD_OVER_YEARS
    except measures.NotYetActual:
        pass
    except measures.NoAssets:
        notes.append(_NO_ASSETS(title(ITEMS[item]), item=name))
    except MissingInput as error:
        what = name_of(EVENT_TYPES[error.event_type])
        notes.append(_LACKS(title(ITEMS[item]), what, item=name))
    return None
