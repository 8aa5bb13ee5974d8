"""A gas network's prices as worked out, with their check and the report of § 28 GasNEV."""

from collections.abc import Iterator

from regledger.calculations.gas.in_force import sheet_of
from regledger.calculations.gas.sales import Sales
from regledger.calculations.gas.tariffs import GasTariffs, gas_tariffs_of
from regledger.calculations.network import Network
from regledger.calculations.sheets_in_force import last_sheet
from regledger.errors import MissingInput
from regledger.events.labels import FIELDS, choice, words
from regledger.figures import Kind, Note, Wording, parts_of, total
from regledger.law import gas_charges as law
from regledger.questions.gas_prices import ShownGasSheet
from regledger.questions.sheets import OwnCheck, worked_out
from regledger.questions.table import Table
from regledger.questions.worksheet import Worksheet, labelled, line, section
from regledger.words import Text

_REPORT_LACKS = Wording(
    Kind.REMARK,
    "For the report under § 28 GasNEV, add the cost allocation sheet with its keys, the concession "
    "fees by municipality and the auditor's report.",
)
_MUST_LOWER = Wording(
    Kind.REMARK,
    "The {0} prices of {1} would earn more than the cap on this forecast, so they must be lowered "
    "(§ 21 Abs. 2 GasNEV).",
)
_SOURCES = {
    law.UNMETERED: Text("Without load metering (SLP)"),
    law.METERED: Text("With load metering (RLM)"),
}


def tariffs(network: Network, year: int) -> Worksheet:
    ours = gas_tariffs_of(network, year)
    shown = ShownGasSheet(ours.sheet)
    sources = [labelled(_source(name), [amount]) for name, amount in ours.sources.items()]
    must_lower = _must_lower(network, ours)
    check = OwnCheck(sources, ours.revenue, [], ours.to_cover, ours.remainder, must_lower)
    notes = [_REPORT_LACKS(), *ours.notes, *shown.notes()]
    return worked_out(network, year, shown, check, _report(ours), notes)


def _source(name: str) -> Text:
    return _SOURCES.get(name) or FIELDS[name]


def _must_lower(network: Network, ours: GasTariffs) -> Note | None:
    span = last_sheet(network.facts, ours.year) or last_sheet(network.facts, ours.year - 1)
    if not span:
        return None
    try:
        earned = total(ours.sales.revenue(sheet_of(span), "last", []).values())
    except MissingInput:
        return None
    is_too_much = earned.round().value > ours.to_cover.costs.value
    return _MUST_LOWER(words(span.entry.fact.status), span.first.year) if is_too_much else None


def _report(ours: GasTariffs) -> Iterator[Table]:
    """Yields the way from the cap to the prices, in its order."""
    less = Text("less")
    rows = [line(ours.to_cover.costs)]
    rows += (
        labelled(words(less, FIELDS[name]), [amount])._replace(is_deducted=True)
        for name, amount in ours.apart.items()
    )
    rows.append(line(ours.target, is_total=True))
    rows += (labelled(FIELDS[name], [share]) for name, share in ours.shares.items())
    rows += (labelled(words(*map(choice, parts_of(of))), [x]) for of, x in ours.costs.items())
    rows.append(line(ours.scale))
    yield section(Text("Report (§ 28): from the cap to the prices"), [ours.year], rows, True)
    columns = [FIELDS["energy_function"], FIELDS["capacity_function"]]
    pairs = zip("abcd", *ours.curves.values(), strict=True)
    rows = [labelled(FIELDS[letter], pair) for letter, *pair in pairs]
    yield section(Text("Report (§ 28): the curves before scaling"), columns, rows, True)
    yield _sales(ours.sales)


def _sales(sales: Sales) -> Table:
    rows = [
        labelled(f"{group.label} ({group.level})", [group.customers, group.energy, group.peak])
        for group in sales.groups
    ]
    columns = [FIELDS[name] for name in ("points", "energy", "peak")]
    return section(Text("Report (§ 28): sales"), columns, rows, True)
