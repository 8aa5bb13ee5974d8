"""What the surcharge says about the investments that it leaves out or takes as planned."""

from collections.abc import Collection, Iterator

from regledger.calculations.capital.register import PLANNED, Additions, Register
from regledger.figures import Kind, Note, Wording
from regledger.law.periods import Period
from regledger.words import folded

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
_BETWEEN = Wording(
    Kind.REMARK,
    "A measure has ended within the period. Its assets up to the base year are neither in the "
    "base-year costs nor in the surcharge: {items}.",
)


def on_reports(
    register: Register, reports: list[Additions], period: Period, year: int
) -> Iterator[Note]:
    """Notes the planned reports, and the assets that do not count in the year."""
    for report in reports:
        reporter = report.reporter
        if not report.is_actual:
            yield PLANNED(item=report.year)
        if register.is_provider(reporter, report.owner, period.base_year):
            yield _PROVIDERS(item=report.owner)
            continue
        for holding in report.holdings:
            if holding.measure and register.is_under_measure(reporter, holding.measure, year):
                yield register.left_out(reporter, holding.measure)
            elif holding.part and not register.has_part(reporter, holding.part, year):
                yield _PART_GONE(item=holding.part)
        if report.year >= year - 1:
            for measure in report.being_built:
                if register.is_under_measure(reporter, measure, year):
                    yield register.left_out(reporter, measure)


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
