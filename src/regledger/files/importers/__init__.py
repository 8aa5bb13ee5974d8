"""Turns users' files into events. There is an importer for each kind, and all share one reader."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from regledger.calculations.view import View
from regledger.errors import InvalidQuestion, NotFound, RegledgerError
from regledger.files.importers import (
    asset_index,
    assets,
    bond_yields,
    event_tables,
    levels,
    loads,
    price_index,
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
from regledger.words import Text


class Kind(NamedTuple):
    title: Text
    read: Callable[[Job], None]


KINDS = {
    "events": Kind(Text("Events, or the template"), event_tables.read),
    "price-index": Kind(Text("Price index (Destatis)"), price_index.read),
    "bond-yields": Kind(Text("Bond yields (Bundesbank)"), bond_yields.read),
    "assets": Kind(Text("Asset register"), assets.read),
    "asset-index": Kind(Text("Index series (§ 6a)"), asset_index.read),
    "forecast": Kind(Text("Cost centres and sales forecast"), levels.forecast),
    "sales": Kind(Text("Actual volumes"), levels.sales),
    "load": Kind(Text("A customer's load"), loads.withdrawal),
    "household-load": Kind(Text("Household profile (module 3)"), loads.household),
    "joint-load": Kind(Text("Load of all transmission operators"), loads.joint_peak),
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
