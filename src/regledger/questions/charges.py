"""A network's prices as worked out and as published, and what they come to."""

from collections.abc import Iterator

from regledger import answers, events
from regledger.calculations.charges.customers import SINGULAR_ENDS, customers_of
from regledger.calculations.charges.tariffs import Tariffs, must_lower_note, tariffs_of
from regledger.calculations.costs.avoided import avoided_in
from regledger.calculations.network import Network
from regledger.errors import MissingInput
from regledger.events.charges import VOLUME_FIELDS
from regledger.events.labels import FIELDS, words
from regledger.figures import Kind, Wording, parts_of
from regledger.law import single_charges
from regledger.law import tariffs as law
from regledger.questions import gas
from regledger.questions.prices import cascade_section
from regledger.questions.question import Page, Question, years_with
from regledger.questions.sheets import OwnCheck, ShownElectricitySheet, worked_out
from regledger.questions.table import Table
from regledger.questions.worksheet import Worksheet, labelled, line, section
from regledger.words import Text, in_context, joined

_NEGATIVE = Wording(Kind.REMARK, "A price is negative at {items}.")
_REPORT_LACKS = Wording(
    Kind.REMARK,
    "For the report under § 28 StromNEV, add the allocation keys, the concession fees by "
    "municipality, the revenue under § 9 Abs. 3, the deductions under EnFG and the "
    "auditor's report.",
)


def tariffs(network: Network, year: int) -> Worksheet:
    if network.kind.sector == "gas":
        return gas.tariffs(network, year)
    ours = tariffs_of(network, year)
    sources = [
        labelled(_source(name), [amount]) for name, amount in ours.sales.items() if amount.value
    ]
    must_lower = must_lower_note(network, ours)
    check = OwnCheck(
        sources, ours.revenue, ours.further, ours.allocation, ours.remainder, must_lower
    )
    notes = [_REPORT_LACKS(), *ours.notes]
    notes += (
        _NEGATIVE(item=words(level))
        for level in ours.sheet.levels
        if any(p.value < 0 for p in ours.sheet.of(level).flat)
    )
    if "singular_assets" in ours.apart and year >= single_charges.SINGULAR_ENDS_FROM:
        notes.append(SINGULAR_ENDS(item=words("singular_assets")))
    shown = ShownElectricitySheet(network, year, ours.sheet)
    return worked_out(network, year, shown, check, _workings(ours, year), notes)


def _workings(ours: Tariffs, year: int) -> Iterator[Table]:
    """Yields the two parts of a transmission price, and the tables of the report of § 28."""
    if ours.uniform and ours.levels:
        for title, parts in (
            (Text("Uniform part"), ours.uniform.sheet.prices),
            (Text("Individual part"), ours.individual),
        ):
            lines = [labelled(words(level), list(parts[level].values())) for level in ours.levels]
            yield section(title, [FIELDS[name] for name in law.PRICE_NAMES], lines)
    units = [labelled(words(*parts_of(unit)), [a]) for unit, a in ours.allocation.units.items()]
    yield section(Text("Report (§ 28): cost units"), [year], units, is_detail=True)
    yield cascade_section(Text("Report (§ 28): cascade"), ours.levels, True)
    sales = [
        labelled(words(level), [ours.volumes.given(level, name) for name in VOLUME_FIELDS])
        for level in ours.volumes.levels
    ]
    columns = [FIELDS[name] for name in VOLUME_FIELDS]
    yield section(Text("Report (§ 28): sales"), columns, sales, is_detail=True)


def _source(name: str) -> Text:
    """Returns the label of a source of revenue. A position's own label stays as it was typed."""
    kind, *label = parts_of(name)
    return joined(label) if kind == "position" else words(name)


_REPORTED_BINDS = Wording(
    Kind.NO_EFFECT, "The account uses the reported actual of avoided_charges, not this total."
)


def charges(network: Network, year: int) -> Worksheet:
    figures, notes = customers_of(network, year)
    sections, customers = [], {}
    for entry, listed in figures.items():
        label, level = entry.fact.label, entry.fact.level
        name = Text("{label} ({level:name})", label=label, level=level)
        sections.append(section(name, [year], list(map(line, listed))))
        customers[label] = {figure.quantity.name: figure for figure in listed}
    title = words(Text("Charges of single customers"), year)
    return Worksheet(title, sections, notes, {"year": year, "customers": customers})


def avoided_charges(network: Network, year: int) -> Worksheet:
    result = avoided_in(network, year)
    if not result:
        raise MissingInput(
            events.GenerationReported.type, "no plant is recorded for {year}", year=year
        )
    lines = [
        *(labelled(*plant) for plant in result.plants.items()),
        labelled(Text("Total"), [result.total, None], True),
    ]
    table = section(
        Text("By plant"), [single_charges.AVOIDED.title, single_charges.PAID_TO_PLANT.title], lines
    )
    headline = {
        "year": year,
        "amount": result.total,
        "plants": {label: pair[1] for label, pair in result.plants.items()},
    }
    reported = network.facts.one(
        events.NonControllableCostReported, year, "avoided_charges", "actual"
    )
    notes = [_REPORTED_BINDS()] if reported else []
    return Worksheet(words(single_charges.AVOIDED.title, year), [table], notes, headline)


TARIFFS = Question(
    tariffs,
    answers.Tariffs,
    Text("Charges"),
    years_with(events.SalesForecastReported, events.GasSalesForecastReported),
    [Page("tariffs", Text("Charges"))],
)
CHARGES = Question(
    charges,
    answers.Charges,
    Text("Customers"),
    years_with(events.WithdrawalReported),
    [Page("customers", in_context("tab", "Customers"))],
)
AVOIDED = Question(
    avoided_charges,
    answers.AvoidedCharges,
    Text("Avoided charges"),
    years_with(events.GenerationReported),
    [Page("avoided", Text("§ 18 Avoided"), -1, "electricity distribution")],
)
