"""What several commands that read files share."""

from typing import Annotated, Any

import typer

from regledger.cli.speech import operand, option, w
from regledger.files.options import Edge, LoadUnit, Mark, PoolingRule, TimeZone

_READING = w("How to read the table", "Wie die Tabelle zu lesen ist")
RECORD = w("Record and export", "Erfassen und exportieren")

Table = Annotated[
    str,
    operand(
        "CSV, xlsx, xls or ods, also in a zip.",
        "CSV, xlsx, xls oder ods, auch als ZIP-Datei.",
        metavar="FILE",
    ),
]
Workbook = Annotated[str, typer.Argument(metavar="FILE.xlsx")]
DryRun = Annotated[
    bool,
    option(
        "Record nothing, and show what would change.",
        "Nichts erfassen, sondern zeigen, was sich ändern würde.",
        "--dry-run",
    ),
]
Day = Annotated[
    str | None,
    option(
        "The report's day. Default: today.", "Der Tag der Meldung. Vorgabe: heute.", metavar="DATE"
    ),
]
DecimalMark = Annotated[
    Mark | None,
    option("Settles numbers such as 1.234.", "Das Dezimalzeichen, für Zahlen wie 1.234."),
]
Unit = Annotated[
    LoadUnit | None,
    option("If no heading has it.", "Die Einheit, falls keine Überschrift sie nennt."),
]
Marks = Annotated[
    Edge | None,
    option(
        "Which edge the times mark.", "Ob die Zeiten Beginn oder Ende der Viertelstunde nennen."
    ),
]
Pooling = Annotated[
    PoolingRule | None,
    option(
        "How several points add up (§ 17 Abs. 2a).",
        "Wie mehrere Entnahmestellen zusammengefasst werden (§ 17 Abs. 2a).",
    ),
]
Zone = Annotated[
    TimeZone | None,
    option(
        "Of times without an offset. CET is winter time all year.",
        "Für Zeiten ohne Angabe. CET heißt ganzjährig Winterzeit.",
    ),
]


def _several(metavar: str, english: str, german: str) -> Any:
    return option(english, german, metavar=metavar, rich_help_panel=_READING)


Sheets = Annotated[
    list[str] | None,
    _several("NAME", "Read only this sheet. Repeatable.", "Nur dieses Blatt lesen. Wiederholbar."),
]
Columns = Annotated[
    list[str] | None,
    _several(
        "FOUND=MEANT",
        'By heading or letter: "AnschWert=AK/HK", "C=AK/HK (T€)", "Wert=MW", or "D=-" to '
        "leave it out.",
        'Nach Überschrift oder Buchstabe: "AnschWert=AK/HK", "C=AK/HK (T€)", "Wert=MW", oder '
        '"D=-" zum Auslassen.',
    ),
]
Values = Annotated[
    list[str] | None,
    _several(
        "FOUND=MEANT",
        '"3100=Kabel 1 kV", or "Gas=-" to leave those rows out.',
        '"3100=Kabel 1 kV", oder "Gas=-", um diese Zeilen auszulassen.',
    ),
]
Lives = Annotated[
    list[str] | None,
    _several(
        "GROUP=YEARS",
        "The useful life, for rows without one.",
        "Die Nutzungsdauer, für Zeilen ohne Angabe.",
    ),
]
SkipRows = Annotated[
    list[str] | None,
    _several(
        "ROWS", "7, 7-9, Sheet:7 or hidden.", "Zeilen auslassen: 7, 7-9, Blatt:7 oder `hidden`."
    ),
]
ReadRows = Annotated[
    list[str] | None,
    _several(
        "ROWS",
        "Rows that count, though hidden or like a total.",
        "Zeilen, die zählen, obwohl sie ausgeblendet sind oder wie Summen wirken.",
    ),
]
Forget = Annotated[
    bool,
    option(
        "Drop the network's saved mapping.",
        "Die gespeicherte Zuordnung verwerfen.",
        "--forget",
        rich_help_panel=_READING,
    ),
]
FillDown = Annotated[
    list[str] | None,
    _several(
        "COLUMN",
        "An empty cell there repeats the one above.",
        "Leere Zellen dieser Spalte wie darüber.",
    ),
]
