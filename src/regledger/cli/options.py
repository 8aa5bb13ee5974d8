"""What several commands that read files share."""

from typing import Annotated, Any

import typer

from regledger.cli.speech import help_text, operand, option
from regledger.files.options import Edge, LoadUnit, Mark, PoolingRule, TimeZone
from regledger.words import Text

_READING = help_text("How to read the table")
RECORD = help_text("Record and export")

Table = Annotated[
    str,
    operand("CSV, xlsx, xls or ods, also in a zip.", metavar="FILE"),
]
Workbook = Annotated[str, typer.Argument(metavar="FILE.xlsx")]
DryRun = Annotated[
    bool,
    option("Record nothing, and show what would change.", "--dry-run"),
]
Day = Annotated[
    str | None,
    option("The report's day. Default: today.", metavar="DATE"),
]
DecimalMark = Annotated[
    Mark | None,
    option("Settles numbers such as 1.234."),
]
Unit = Annotated[
    LoadUnit | None,
    option("If no heading has it."),
]
Marks = Annotated[
    Edge | None,
    option("Which edge the times mark."),
]
Pooling = Annotated[
    PoolingRule | None,
    option("How several points add up (§ 17 Abs. 2a)."),
]
Zone = Annotated[
    TimeZone | None,
    option("Of times without an offset. CET is winter time all year."),
]


def _several(metavar: str, text: Text) -> Any:
    return option(text, metavar=metavar, rich_help_panel=_READING)


Sheets = Annotated[
    list[str] | None,
    _several("NAME", Text("Read only this sheet. Repeatable.")),
]
Columns = Annotated[
    list[str] | None,
    _several(
        "FOUND=MEANT",
        Text(
            'By heading or letter: "AnschWert=AK/HK", "C=AK/HK (T€)", "Wert=MW", or "D=-" to '
            "leave it out."
        ),
    ),
]
Values = Annotated[
    list[str] | None,
    _several("FOUND=MEANT", Text('"3100=Kabel 1 kV", or "Gas=-" to leave those rows out.')),
]
Lives = Annotated[
    list[str] | None,
    _several("GROUP=YEARS", Text("The useful life, for rows without one.")),
]
SkipRows = Annotated[
    list[str] | None,
    _several("ROWS", Text("7, 7-9, Sheet:7 or hidden.")),
]
ReadRows = Annotated[
    list[str] | None,
    _several("ROWS", Text("Rows that count, though hidden or like a total.")),
]
Forget = Annotated[
    bool,
    option("Drop the network's saved mapping.", "--forget", rich_help_panel=_READING),
]
FillDown = Annotated[
    list[str] | None,
    _several("COLUMN", Text("An empty cell there repeats the one above.")),
]
