"""An asset register: a plain list, or the regulator's cost form. Only subtotals are kept."""

from regledger.calculations.capital.register import life_notes
from regledger.errors import BadValue, UnreadableFile, unknown
from regledger.events import InvestmentsReported
from regledger.events.envelope import Import
from regledger.events.labels import CHOICES, FIELDS
from regledger.figures import Note, sentences
from regledger.files.importers import cost_form
from regledger.files.importers.base import Job
from regledger.files.importers.subtotals import Subtotals, event_data
from regledger.files.sheets import Raw
from regledger.files.table import Record
from regledger.files.values import as_words
from regledger.words import folded, say

_YEARS = ("life_changed_in", "new_life", "residual_year", "disposed_in")
_HEADINGS = {
    name: FIELDS[name][::-1]
    for name in (*_YEARS, "residual_value", "measure", "part", "scope", "useful_life")
} | {
    "group": ("Anlagengruppe", "Asset group"),
    "year": ("Anschaffungsjahr", "Year of acquisition", "Acquisition year", "Zugangsjahr", "Jahr"),
    "cost": ("AK/HK", "Anschaffungskosten", "Anschaffungs- und Herstellungskosten", "Betrag"),
    "basis": (
        "Plan oder Ist",
        "Ist oder Plan",
        "Plan/Ist",
        "Ist/Plan",
        "Planned or actual",
        "Status",
    ),
    "owner": ("Eigentümer", "Verpächter", "Lessor"),
}
# Rows of the list that are no asset.
_OTHER_ROWS = dict.fromkeys(
    ("anlagenimbau", "aib", "constructioninprogress", "underconstruction"), "under_construction"
)
_OTHER_ROWS |= dict.fromkeys(
    (
        "baukostenzuschuesse",
        "baukostenzuschuss",
        "bkz",
        "nakb",
        "netzanschlusskostenbeitraege",
        "investitionszuschuesse",
        "zuschuesse",
        "contributions",
    ),
    "contributions",
)


def read(job: Job) -> Import:
    reader, network = job.reader, job.required_network()
    register, sheets = Subtotals(network.kind.sector), reader.sheets()
    if cost_form.is_among(sheets):
        cost_form.read(job, sheets, register)
    else:
        for table in reader.tables(sheets, _HEADINGS, ("group", "year", "cost")):
            for record in table:
                _read_row(record, register)
    reader.raise_problems()
    if not register.events:
        raise UnreadableFile(
            say(
                "{file} has the headings, but no asset is filled in.",
                "{file} enthält die Überschriften, aber keine Anlage.",
                file=reader.file.name,
            )
        )
    result = job.start()
    notes: list[Note] = []
    for key, sums in sorted(register.events.items(), key=lambda item: str(item[0])):
        data = event_data(key, sums)
        for asset in data["assets"]:
            notes += life_notes(
                register.sector, asset["group"], map(asset.get, ("useful_life", "new_life"))
            )
        place = say(
            "sum of {first} to {last}",
            "Summe von {first} bis {last}",
            first=sums.first.place(),
            last=sums.last.number_in_file,
        )
        job.offer(result, InvestmentsReported, data, job.day, place, stream=network.id)
    result.notes += sentences(notes)
    return result


def _choice(record: Record, name: str, *choices: str) -> str:
    def read(cell: Raw) -> str:
        word = folded(as_words(cell)).replace("geplant", "plan")
        found = next((c for c in choices if word in (folded(c), folded(CHOICES[c]))), None)
        if not found:
            raise BadValue(unknown(name, cell, [CHOICES[choice].lower() for choice in choices]))
        return found

    return record.read(name, read) or choices[0]


def _read_row(record: Record, register: Subtotals) -> None:
    name, year, cost = (
        record.text("group", True),
        record.whole("year", True),
        record.number("cost", True),
    )
    if name is None or year is None or cost is None:
        return
    key = (
        year,
        _choice(record, "basis", "actual", "planned"),
        record.text("owner"),
        _choice(record, "scope", "network", "offshore"),
    )
    if other := _OTHER_ROWS.get(folded(name)):
        of = record.text("measure" if other == "under_construction" else "part")
        if cost < 0 and other == "contributions":
            record.complain(
                "cost",
                say(
                    "enter contributions as positive amounts",
                    "tragen Sie Zuschüsse als positive Beträge ein",
                ),
            )
        register.add_other(key, record, other, cost, of)
        return
    about = {field: record.whole(field) for field in ("useful_life", *_YEARS)}
    residual = record.number("residual_value", required=bool(about["residual_year"]))
    if residual is not None and not about["residual_year"]:
        record.complain(
            "residual_value",
            say(
                "needs the year at whose end it held (Restwertjahr)",
                "dazu fehlt das Jahr, zu dessen Ende er galt (Restwertjahr)",
            ),
        )
    register.add(
        key,
        record,
        cost,
        residual,
        measure=record.text("measure"),
        part=record.text("part"),
        **about,
    )
