"""The report on an operator's investments (§ 21 ARegV)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from regledger import events
from regledger.calculations.capital.register import PLANNED, Holding, register_of
from regledger.calculations.transfers.holder import Holder
from regledger.calculations.view import View
from regledger.errors import MissingInput
from regledger.events.labels import words
from regledger.figures import Asked, Figure, Kind, Named, Quantity, Wording, tag, total
from regledger.law.duties import REPORTS
from regledger.projections.typed import figure_of
from regledger.questions.filings.content import Content
from regledger.questions.table import Row, Table
from regledger.questions.worksheet import Worksheet, labelled, section
from regledger.words import Text, formatted

_YEARS = 5
_LAW = "§ 21 ARegV"
INVESTED = Quantity("invested", "Investments", "Investitionen", _LAW)
WRITTEN_OFF = Quantity("written_off", "Depreciation at cost", "Abschreibungen zu AK/HK", _LAW)
RATIO = Quantity(
    "reinvestment", "Investments to depreciation", "Reinvestitionsquote", _LAW, "fraction"
)
STOCK = Quantity("assets_at_cost", "Assets at cost", "Bestand zu AK/HK", _LAW)
AGE = Quantity("mean_age", "Mean age in years", "Mittleres Alter in Jahren", _LAW, "plain")
WORN = Quantity(
    "share_written_off", "Share written off", "Abgeschriebener Anteil", _LAW, "fraction"
)
MINUTES = Quantity("outage_minutes", "Minutes of outage", "Ausfallminuten", _LAW, "plain")

_METHOD = Text(
    "The figures are those of the asset register at historical cost, without land. An asset counts "
    "as acquired on 1 January, and its age is weighted by its cost."
)
_NO_CONDITION = Wording(
    Kind.MISSING, "The assets' condition is not described (asset_condition_described)."
)
_NO_RELIABILITY = Wording(Kind.REMARK, "No figures on the reliability of supply are recorded.")
_NO_REPORT = Wording(
    Kind.MISSING,
    "No investments are recorded for: {items}.",
    Asked(events.InvestmentsReported.type),
)


def investment_report(_: View, network: Holder, year: int) -> Content:
    network.require_present(year)
    register, years = register_of(network), range(year - _YEARS + 1, year + 1)
    reports = register.additions_in(year, range(year + 1))
    groups: defaultdict[str, list[Holding]] = defaultdict(list)
    for report in reports:
        for holding in report.holdings:
            if holding.asset.life and register.has_part(report.reporter, holding.part, year):
                groups[holding.group.name].append(holding)
    if not groups:
        raise MissingInput(
            events.InvestmentsReported.type, "the report of {year} needs the register", year=year
        )
    everything = [holding for listed in groups.values() for holding in listed]
    named = [*sorted(groups.items()), ("", everything)]
    flows = {name: [_flows(listed, each, name) for each in years] for name, listed in named}
    sections = [
        section(quantity.title, years, [_row(name, [f[n] for f in flows[name]]) for name in flows])
        for n, quantity in enumerate((INVESTED, WRITTEN_OFF, RATIO))
    ]
    stocks = [_row(name, _stock(listed, year, name)) for name, listed in named]
    title = Text("The assets at the end of {year}", year=year)
    sections += (
        section(title, [STOCK.title, AGE.title, WORN.title], stocks),
        _reliability(network, years),
    )
    described = network.facts.find(events.AssetConditionDescribed, year)
    notes = [PLANNED(item=each.year) for each in reports if each.is_planned]
    notes += (_NO_REPORT(item=each) for each in years if all(r.year != each for r in reports))
    notes += [] if described else [_NO_CONDITION()]
    notes += [] if sections[-1].rows else [_NO_RELIABILITY()]
    sheet = Worksheet(words(REPORTS["investment-report"].title, year), sections, notes)
    own_words = map(formatted, described.condition if described else ())
    return Content(sheet, paragraphs=[_METHOD, *own_words])


def _row(group: str, figures: Sequence[Named | None]) -> Row:
    return labelled(group or Text("Total"), figures, is_total=not group)


def _share(part: Figure, whole: Figure, quantity: Quantity, year: int, of: str) -> Named | None:
    places = 1 if quantity is AGE else 4
    return quantity((part / whole).round(places), year, of) if whole.value else None


def _flows(holdings: Sequence[Holding], year: int, of: str) -> list[Named | None]:
    assets = [each.asset for each in holdings]
    invested = INVESTED(total(each.cost for each in assets if each.year == year), year, of)
    written_off = WRITTEN_OFF(total(each.in_year(year).depreciation for each in assets), year, of)
    return [invested, written_off, _share(invested, written_off, RATIO, year, of)]


def _stock(holdings: Sequence[Holding], year: int, of: str) -> list[Named | None]:
    held = [e.asset for e in holdings if e.asset.disposed_in is None or e.asset.disposed_in > year]
    cost = STOCK(total(each.cost for each in held), year, of)
    aged = total(each.cost * (year + 1 - each.year) for each in held)
    worn = cost - total(each.residual(year) for each in held)
    return [cost, _share(aged, cost, AGE, year, of), _share(worn, cost, WORN, year, of)]


def _reliability(network: Holder, years: range) -> Table:
    reports = [network.facts.find(events.ReliabilityReported, year) for year in years]

    def minutes(level: str) -> Iterator[Named | None]:
        for report in reports:
            own = report.levels.get(level) if report else None
            yield figure_of(MINUTES, own.minutes, of=tag(level)) if own else None

    levels = dict.fromkeys(level for report in reports if report for level in report.levels)
    rows = [labelled(words(level), list(minutes(level))) for level in levels]
    return section(Text("Minutes of outage, by the year of the quality element"), years, rows)
