"""What the surcharge says about the investments that it leaves out or takes as planned."""

from collections.abc import Collection, Iterable, Iterator

from regledger import events
from regledger.calculations.capital.register import PLANNED, Additions, Register
from regledger.calculations.network import Reporter
from regledger.figures import Asked, Kind, Note, Wording
from regledger.law.periods import Period
from regledger.projections.owners import key_of, nearly_alike
from regledger.words import folded

ESTIMATE_OVERTAKEN = Wording(
    Kind.NO_EFFECT,
    "The settled surcharge is dated before the year's end, so the actual investments count in its "
    "place.",
)
NO_INVESTMENTS = Wording(
    Kind.MISSING,
    "No investments are recorded (investments_reported), and none are counted, for: {items}.",
)
_PART_GONE = Wording(
    Kind.REMARK,
    "Assets of parts that do not belong to the network in this year are left out: {items}.",
)
_PART_UNKNOWN = Wording(
    Kind.REMARK,
    "No transfer has the label that these assets name as their part, so they count here: {items}.",
)
_PROVIDERS = Wording(
    Kind.REMARK, "A service provider's assets have no deduction, and so no surcharge: {items}."
)
_BOTH_ROLES = Wording(
    Kind.REMARK,
    "A company has a service fee and parts of the network too. Those count as leased, and its "
    "general assets as paid for by the fee. Use two names to say otherwise: {items}.",
)
_ALIKE = Wording(
    Kind.MISSING,
    "“{0}” and “{1}” count as two owners. If they are one, correct the name, or a plan goes on "
    "counting beside the actual investments.",
)
_SILENT = Wording(
    Kind.MISSING,
    "{0} has reported investments before, and none for these years. The surcharge is settled only "
    "once they are recorded, even if there were none: {items}.",
    Asked(events.InvestmentsReported.type),
)
_BETWEEN = Wording(
    Kind.REMARK,
    "A measure has ended within the period. Its assets up to the base year are neither in the "
    "base-year costs nor in the surcharge: {items}.",
)


def on_reports(
    register: Register, reports: list[Additions], period: Period, year: int
) -> Iterator[Note]:
    """Notes the planned reports, and the assets that do not count in the year."""
    yield from on_names(report.owner for report in reports)
    for report in reports:
        reporter = report.reporter
        if not report.is_actual:
            yield PLANNED(item=report.year)
        if register.is_only_provider(report, period.base_year):
            yield _PROVIDERS(item=report.owner)
            continue
        if register.is_provider(reporter, report.owner, period.base_year):
            yield _BOTH_ROLES(item=report.owner)
        for holding in report.holdings:
            if holding.measure and register.is_under_measure(reporter, holding.measure, year):
                yield register.left_out(reporter, holding.measure)
            elif holding.part and not register.has_part(reporter, holding.part, year):
                yield _PART_GONE(item=holding.part)
        if report.year >= year - 1:
            for measure in report.being_built:
                if register.is_under_measure(reporter, measure, year):
                    yield register.left_out(reporter, measure)


def on_names(owners: Iterable[str]) -> Iterator[Note]:
    """Notes the owners whose names are so alike that they may be one."""
    for one, other in nearly_alike(set(filter(None, owners))):
        yield _ALIKE(one, other)


def on_silent_owners(
    register: Register, reports: list[Additions], period: Period
) -> Iterator[Note]:
    """Notes each year that lacks the report of an owner who has reported before.

    `reports` are those that the surcharge counts. A year without any has a note of its own.
    """
    reported = {(each.reporter, each.year, key_of(each.owner)) for each in reports}
    # The plan makes up one report for all owners.
    years = {(each.reporter, each.year) for each in reports if each.entry.position}
    years -= {(each.reporter, each.year) for each in reports if not each.entry.position}
    firsts: dict[tuple[Reporter, str], Additions] = {}
    for each in register.additions(range(period.years.stop)):
        firsts.setdefault((each.reporter, key_of(each.owner)), each)
    for (reporter, owner), first in firsts.items():
        if register.is_only_provider(first, period.base_year):
            continue
        for year in range(max(first.year, period.base_year) + 1, period.years.stop):
            takers = list(register.covering(reporter, year))
            is_due = any((each, year) in years for each in (reporter, *takers))
            is_covered = any(
                (each, year, name) in reported for each in takers for name in (owner, "")
            )
            if is_due and not is_covered and (reporter, year, owner) not in reported:
                yield _SILENT(first.reporter.whose(first.owner) or reporter.network.name, item=year)


def on_labels(
    register: Register, reports: list[Additions], parts: Collection[str], year: int, period: Period
) -> Iterator[Note]:
    """Notes the assets whose part is none of the known `parts`, or whose measure has ended.

    `reports` are those of all years up to this one.
    """
    for report in reports:
        for holding in report.holdings:
            if report.year > period.base_year:
                if holding.part and folded(holding.part) not in parts:
                    yield _PART_UNKNOWN(item=holding.part)
            elif holding.measure:
                ran = register.is_under_measure(report.reporter, holding.measure, period.years[0])
                if ran and not register.is_under_measure(report.reporter, holding.measure, year):
                    yield _BETWEEN(item=holding.measure)
