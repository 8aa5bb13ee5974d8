"""From users' files to events. Each importer reads through the one table reader."""

from collections.abc import Callable
from typing import NamedTuple

from regledger.events.envelope import Import
from regledger.importers import asset_index, assets, bond_yields, event_tables, price_index
from regledger.importers.base import Job
from regledger.notes import Text

__all__ = ["KINDS", "Job"]


class Kind(NamedTuple):
    title: Text
    read: Callable[[Job], Import]


KINDS = {
    "events": Kind(
        Text("Events, or the template", "Ereignisse oder die Vorlage"), event_tables.read
    ),
    "price-index": Kind(
        Text("Price index (Destatis)", "Verbraucherpreisindex (Destatis)"), price_index.read
    ),
    "bond-yields": Kind(
        Text("Bond yields (Bundesbank)", "Umlaufrenditen (Bundesbank)"), bond_yields.read
    ),
    "assets": Kind(Text("Asset register", "Anlagenverzeichnis oder Erhebungsbogen"), assets.read),
    "asset-index": Kind(Text("Index series (§ 6a)", "Indexreihen (§ 6a)"), asset_index.read),
}
