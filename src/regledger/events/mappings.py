"""How a network's files are to be read."""

from pydantic import Field

from regledger.events.base import EventData
from regledger.events.capital import Life
from regledger.events.declarations import Subject
from regledger.events.fields import Name, Slug
from regledger.words import Label

MAX_MAPPED = 2000


class ImportMappingSaved(EventData):
    """What a user said about a kind of file, kept for the next one. It moves no figure."""

    type = "import_mapping_saved"
    german = "Zuordnung für Dateien gespeichert"
    about = ("kind", "label")
    subject = Subject.RECORDS
    example = {
        "kind": "assets",
        "columns": {"AnschWert": "AK/HK"},
        "values": {"3100": "Kabel 1 kV"},
        "lives": {"Kabel 1 kV": 40},
    }

    kind: Slug
    label: Name | None = None
    sheets: list[Name] = Field(default=[], max_length=MAX_MAPPED)
    columns: dict[Name, Name] = Field(default={}, max_length=MAX_MAPPED)
    values: dict[Name, Name] = Field(default={}, max_length=MAX_MAPPED)
    lives: dict[Name, Life] = Field(default={}, max_length=MAX_MAPPED)

    labels = {
        "sheets": Label("Sheets", "Blätter"),
        "columns": Label("Columns", "Spalten"),
        "values": Label("Values", "Werte"),
        "lives": Label("Useful lives", "Nutzungsdauern"),
    }
