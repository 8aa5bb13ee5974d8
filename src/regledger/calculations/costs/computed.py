"""The items of § 11 Abs. 2 ARegV that the ledger works out where the user reports none."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from regledger import events
from regledger.calculations.capital import measures
from regledger.calculations.capital.measures import measure_year
from regledger.calculations.capital.register import register_of
from regledger.calculations.costs.avoided import avoided_in
from regledger.calculations.costs.passed import Reports
from regledger.calculations.decision.terms import Decision
from regledger.calculations.network import Member, Network
from regledger.errors import MissingInput
from regledger.events.base import EVENT_TYPES
from regledger.figures import ZERO, Figure, Kind, Named, Note, Wording, total
from regledger.law import instruments as law
from regledger.law import periods
from regledger.law.cost_adjustment import title
from regledger.law.cost_items import DEDUCTION_RELEASE, ITEMS, Basis
from regledger.projections.entries import Entry, tag
from regledger.words import Text

COMPUTED_ITEMS = ("investment_measures", DEDUCTION_RELEASE, "research")

_NO_ASSETS = Wording(
    Kind.MISSING,
    "No asset in the register (investments_reported) belongs to the measure {items}, so {0} is "
    "not computed.",
    "Keine Anlage im Verzeichnis gehört zur Maßnahme {items}; {0} wird daher nicht berechnet.",
)
_LACKS = Wording(
    Kind.MISSING,
    "The measure {items} lacks an input ({1}), so {0} is not computed.",
    "Für die Maßnahme {items} fehlt eine Eingabe ({1}); {0} wird daher nicht berechnet.",
)


class Lacking(NamedTuple):
    cap_notes: defaultdict[int, list[Note]]
    account_notes: defaultdict[int, list[Note]]


def add_to(
    reports: dict[str, Reports], network: Network, member: Member, decision: Decision
) -> Lacking:
    """Only the years that the period uses, so that an earlier one's gap costs it nothing."""
    lacking, facts = Lacking(defaultdict(list), defaultdict(list)), member.facts
    names = ["avoided_charges"] if facts.all(events.GenerationReported) else []
    names += ["research"] if facts.all(events.ResearchCostsReported) else []
    if facts.all(events.InvestmentMeasureApproved):
        names += ["investment_measures"]
        if decision.covers(periods.MEASURE_DEDUCTION):
            names += [DEDUCTION_RELEASE]
        else:
            # It stays among the cap's items, at 0.
            reports.setdefault(DEDUCTION_RELEASE, {})
    if facts.all(events.InvestmentsReported) and (
        "investment_measures" in names or member.network.kind.role == "transmission"
    ):
        for measure, first in register_of(network).unapproved(member).items():
            for year in range(max(first, decision.period.years[0]), decision.period.years.stop):
                lacking.cap_notes[year].append(register_of(network).left_out(member, measure))
    for name in (n for n in names if not decision.period.is_assumed or not decision.leaves_out(n)):
        item = ITEMS[name]
        for year in decision.period.years:
            uses = [(item.report_for(year), lacking.cap_notes[year])]
            if item.is_trued_up(year):
                uses.append(((year, "actual"), lacking.account_notes[year]))
            for key, notes in uses:
                is_reported = key in reports.get(name, ())
                if not is_reported and (ours := computed(network, member, name, *key, notes)):
                    reports.setdefault(name, {})[key] = ours
    return lacking


def computed(
    network: Network, member: Member, item: str, year: int, basis: Basis, notes: list[Note]
) -> Named | None:
    """Nothing, with the reason in `notes`, where any part of the sum is unknown."""
    if item == "avoided_charges":
        avoided = avoided_in(member.network, year) if basis == "actual" else None
        return avoided.total if avoided else None
    if item == "research":
        parts: list[Figure | None] = list(_research(member, year)) if basis == "actual" else []
    else:
        spans = ((each, measures.years_of(each)) for each in measures.approvals(member))
        parts = [
            _of_measure(network, member, approval, item, year, basis, notes)
            for approval, years in spans
            if year >= (years.stop if item == DEDUCTION_RELEASE else years.start)
        ]
    if not parts or not all(parts):
        return None
    return law.COMPUTED_COST(total(part for part in parts if part).round(), year, tag(item, basis))


def _research(member: Member, year: int) -> Iterator[Figure]:
    for entry in member.facts.by_year(events.ResearchCostsReported).get(year, ()):
        amounts = (
            entry.optional(law.RESEARCH_COSTS, f, of=tag(entry.data["label"], f)) or ZERO
            for f in ("amount", "funded", "covered")
        )
        yield law.research_surcharge(*amounts)


def _of_measure(
    network: Network,
    member: Member,
    approval: Entry,
    item: str,
    year: int,
    basis: Basis,
    notes: list[Note],
) -> Figure | None:
    """What has ended costs nothing; its last amount must not stand in."""
    since_end, name = year - approval.data["last_year"], approval.data["measure"]
    try:
        if item != DEDUCTION_RELEASE:
            if since_end > 0:
                return ZERO
            return measure_year(network, member, approval, year, basis).total
        if since_end > law.SPREAD_OVER_YEARS or not measures.has_deduction(member, approval):
            return ZERO
        return -measures.deduction(network, member, approval) / law.SPREAD_OVER_YEARS
    except measures.NotYetActual:
        pass
    except measures.NoAssets:
        notes.append(_NO_ASSETS(title(ITEMS[item]), item=name))
    except MissingInput as error:
        what = Text(error.event_type, EVENT_TYPES[error.event_type].german)
        notes.append(_LACKS(title(ITEMS[item]), what, item=name))
    return None
