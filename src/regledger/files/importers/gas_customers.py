"""Imports a gas network's customers, singly or by groups: as a forecast, or as actual sales."""

from collections import Counter
from decimal import Decimal
from typing import Any

from regledger.errors import InvalidQuestion, UnreadableFile
from regledger.events import GasSalesForecastReported, SalesReported
from regledger.events.base import EventData
from regledger.events.gas import MOST_GROUPS
from regledger.events.labels import headings_of
from regledger.figures import EXACT
from regledger.files.finding import note_unknown_columns, tables_in
from regledger.files.headings import Layout
from regledger.files.importers.base import Job
from regledger.files.record import Record
from regledger.law.gas_charges import BAND_MARK, LEVELS, METERED, UNMETERED, band_limit
from regledger.words import Option, folded, listed, say

Data = dict[str, Any]

LAYOUT = Layout(
    {
        "label": (
            *("Bezeichnung", "Label", "Kundengruppe", "Gruppe", "Stufe", "Kunde", "Customer"),
            *("Marktlokation", "MaLo", "MaLo-ID", "Zählpunkt", "Ausspeisepunkt", "Kundennummer"),
        ),
        "level": ("Messart", "Bilanzierungsmethode", "Zählverfahren", "SLP/RLM", "Ebene", "Level"),
        "points": (
            "Anzahl",
            "Kunden",
            "Anzahl der Kunden",
            "Anzahl Kunden",
            "Kundenanzahl",
            "Kundenzahl",
            "Customers",
            "Ausspeisepunkte",
            *headings_of("points"),
        ),
        "energy": (
            *("Arbeit", "Energy", "Jahresarbeit", "Jahresverbrauch", "Verbrauch", "Menge"),
            *("Jahresmenge", "Absatz", "Jahresverbrauchsprognose"),
        ),
        "peak": ("Höchstlast", "Peak", "Leistung", "Jahreshöchstleistung", "Jahreshöchstlast"),
        "is_municipal": ("Kommunalrabatt", "Kommunal", "Municipal"),
        "meters": ("Zähler", "Zählergröße", "Meter"),
        "readings": ("Ablesung", "Ableseturnus", "Reading"),
        "yearly_energy": ("Arbeit des ganzen Jahres", "Energy of the whole year"),
    },
    required=("energy",),
    words=("level", "is_municipal", "meters", "readings"),
    added="energy",
)
MEASURES = {"points": "", "energy": "kWh", "peak": "kW", "yearly_energy": "kWh"}
_MOST_CUSTOMERS = 5_000_000
_LEVELS = {folded(level): level for level in LEVELS}
_YES, _NO = (
    ("ja", "j", "x", "yes", "true", "wahr", "1"),
    ("nein", "n", "no", "false", "falsch", "0"),
)
_ANSWERS = dict.fromkeys(_YES, "yes") | dict.fromkeys(_NO, "no")


class _Customers:
    """Collects a table's rows as the groups of an event."""

    def __init__(self) -> None:
        self.groups: dict[str, Data] = {}
        self.counts: dict[str, dict[str, Decimal]] = {"meters": {}, "readings": {}}
        self.is_from_list = self.has_guessed_level = False
        self.labels: Counter[str] = Counter()

    def add(self, record: Record) -> None:
        group = self._read(record)
        if not group:
            return
        label = record.text("label")
        self.labels[label or ""] += 1
        for name, counts in self.counts.items():
            if word := record.text(name):
                word = record.table.reader.mapping.value(word) or word
                counts[word] = EXACT.add(counts.get(word, 0), group["points"])
        if "points" not in record.table.columns and group["level"] == UNMETERED:
            self._add_to_band(group)
        elif label and label not in self.groups:
            self.groups[label] = group
        else:
            self.groups[f"{label or group['level']} ({record.number_in_file})"] = group

    def _read(self, record: Record) -> Data | None:
        columns = record.table.columns
        needed = {"energy", *columns.keys() & {"points", "yearly_energy"}}
        numbers = {
            name: record.number(name, unit, name in needed) for name, unit in MEASURES.items()
        }
        group: Data = {name: number for name, number in numbers.items() if number is not None}
        for name in (name for name, number in group.items() if number < 0):
            record.complain(name, "is negative")
        if group.get("points", 0) > _MOST_CUSTOMERS:
            record.complain("points", "is too large for a number of customers; is it an id?")
        level = record.choice(
            "level", "level", lambda w: _LEVELS.get(folded(w)), LEVELS, "level" in columns
        )
        if "level" not in columns:
            level, self.has_guessed_level = METERED if group.get("peak") else UNMETERED, True
        if level == METERED and record.raw("peak") == "":
            record.complain("peak", "is required")
        answer = record.choice(
            "is_municipal", "answer", lambda w: _ANSWERS.get(w.lower()), ("ja", "nein")
        )
        group |= {"is_municipal": True} if answer == "yes" else {}
        if not (level and needed <= group.keys()):
            return None
        if group.setdefault("points", Decimal(1)) == 0 == group["energy"]:
            return None
        return group | {"level": level}

    def _add_to_band(self, customer: Data) -> None:
        """Adds a customer without load metering to the group of those of nearly its size."""
        self.is_from_list = True
        limit = band_limit(customer.get("yearly_energy") or customer["energy"])
        label = f"{BAND_MARK} {limit:,f} kWh".replace(",", " ")
        label += ", kommunal" if customer.get("is_municipal") else ""
        # Some systems give every customer a peak, and others a 0. The ledger assumes its own.
        customer.pop("peak", None)
        if (group := self.groups.setdefault(label, customer)) is not customer:
            for name in MEASURES.keys() & customer.keys():
                group[name] = EXACT.add(group[name], customer[name])


def _read(job: Job, model: type[EventData], about: Data) -> None:
    network, reader = job.required_network(), job.reader
    if not job.options.year:
        raise InvalidQuestion(
            "Say which year the table is for, with {option}.", option=Option("year")
        )
    found = _Customers()
    for table in tables_in(reader, reader.sheets(), LAYOUT):
        if table.is_in_cubic_metres(table.columns["energy"]):
            reader.refuse_cubic_metres()
        note_unknown_columns(table)
        for record in table:
            found.add(record)
    reader.raise_problems()
    if len(found.groups) > MOST_GROUPS:
        raise UnreadableFile(
            "The file gives {count:,} groups and metered customers, and at most {most:,} can "
            "be kept.",
            count=len(found.groups),
            most=MOST_GROUPS,
        )
    if found.is_from_list:
        reader.note(
            "No column gives a number of customers, so each row is taken for one: {count:,} in "
            "all.",
            count=found.labels.total(),
        )
    if found.has_guessed_level:
        reader.note("No column says SLP or RLM, so each row with a peak is taken for RLM.")
    if twice := [label for label, count in found.labels.items() if label and count > 1]:
        reader.note(
            "{count:,} names stand in several rows, such as “{label}”. Each row counts by itself.",
            count=len(twice),
            label=twice[0],
        )
    about = {"year": job.options.year, **about}
    # Meters, readings and other revenue that the table does not give stay as they were recorded.
    known = network.facts.one(model, *map(about.get, model.about))
    stays = (*found.counts, "other_revenue")
    data = {name: value for name, value in (known.data if known else {}).items() if name in stays}
    if kept := [name for name in data if not found.counts.get(name)]:
        reader.note(
            "The file does not give {fields}, which stay as they were recorded.",
            fields=listed(kept, spec="name"),
        )
    data |= {name: counts for name, counts in found.counts.items() if counts}
    data |= {"groups": found.groups} | ({"is_from_list": True} if found.is_from_list else {})
    job.offer(model, about | data, job.day, say("all rows"), stream=network.id)


def forecast(job: Job) -> None:
    _read(job, GasSalesForecastReported, {})


def sales(job: Job) -> None:
    days = {"first_day": job.options.first_day, "last_day": job.options.last_day}
    _read(job, SalesReported, {name: day.isoformat() for name, day in days.items() if day})
