"""Turns users' files into events. There is an importer for each kind, and all share one reader."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from regledger.calculations.view import View
from regledger.errors import InvalidQuestion, NotFound, RegledgerError
from regledger.files.importers import (
    account_mapping,
    asset_index,
    assets,
    bond_yields,
    discount_rates,
    event_tables,
    gas_customers,
    gas_load,
    gas_sheet,
    levels,
    loads,
    logo,
    months,
    price_index,
    trial_balance,
)
from regledger.files.importers.base import Job
from regledger.files.importers.memory import Memory
from regledger.files.importers.replacements import replaced_by
from regledger.files.mapping import Mapping
from regledger.files.options import ImportOptions
from regledger.files.reader import Reader
from regledger.files.results import Import
from regledger.files.sheets import Progress
from regledger.files.source import File
from regledger.law.periods import Sector
from regledger.words import Text


class Kind(NamedTuple):
    title: Text
    read: Callable[[Job], None]
    # The only sector that has such files, if there is one.
    sector: Sector | None = None
    has_template: bool = True


def _by_sector(
    for_electricity: Callable[[Job], None], for_gas: Callable[[Job], None]
) -> Callable[[Job], None]:
    def read(job: Job) -> None:
        (for_gas if job.reader.is_gas else for_electricity)(job)

    return read


KINDS = {
    "events": Kind(Text("Events, or the template"), event_tables.read),
    "price-index": Kind(Text("Price index (Destatis)"), price_index.read),
    "bond-yields": Kind(Text("Bond yields (Bundesbank)"), bond_yields.read),
    "assets": Kind(Text("Asset register"), assets.read),
    "asset-index": Kind(Text("Index series (§ 6a)"), asset_index.read),
    "trial-balance": Kind(Text("Trial balance"), trial_balance.read),
    "account-mapping": Kind(Text("Mapping of accounts"), account_mapping.read),
    "forecast": Kind(Text("Sales forecast"), _by_sector(levels.forecast, gas_customers.forecast)),
    "sales": Kind(Text("Actual volumes"), _by_sector(levels.sales, gas_customers.sales)),
    "monthly-revenue": Kind(Text("Monthly revenue"), months.read),
    "discount-rates": Kind(Text("Discount rates (Bundesbank)"), discount_rates.read),
    "price-sheet": Kind(Text("A gas price sheet"), gas_sheet.read, "gas"),
    "load": Kind(Text("A customer's load"), _by_sector(loads.withdrawal, gas_load.withdrawal)),
    "household-load": Kind(Text("Household profile (module 3)"), loads.household, "electricity"),
    "joint-load": Kind(Text("Load of all transmission operators"), loads.joint_peak, "electricity"),
    "logo": Kind(Text("A logo (PNG or JPEG)"), logo.read, has_template=False),
}


def read(
    kind: str, files: Sequence[File], view: View, options: ImportOptions, progress: Progress | None
) -> Import:
    if kind not in KINDS:
        raise NotFound.among(KINDS, "kind of file", kind)  # for programs
    if not files or (files[1:] and not kind.endswith("load")):
        raise InvalidQuestion("Give one file. Only load series can come in several.")
    memory = Memory(view, kind, files[0], options)
    reader = Reader(files[0], Mapping(options, memory.recalled()), progress)
    network = view.find_network(options.network) if options.network else None
    reader.is_gas = bool(network and network.kind.sector == "gas")
    result = Import(notes=reader.notes)
    job = Job(reader, view, options, result, files[1:])
    try:
        KINDS[kind].read(job)
        reader.mapping.require_all_met()
    except RegledgerError as refusal:
        vars(refusal)["findings"] = reader.findings
        raise
    if reader.findings.samples:
        reader.note_unread_sheets()
        reader.tally.replaced += replaced_by(view, result.events)
        memory.keep(job)
        result.control, result.findings = reader.tally.totals(), reader.findings
    return result
