"""What several commands that read files share."""

from typing import Annotated

import typer

from regledger.cli.speech import w
from regledger.files.options import Edge, LoadUnit, Mark, PoolingRule

RECORD = w("Record and export", "Erfassen und exportieren")

Table = Annotated[
    str,
    typer.Argument(
        metavar="FILE",
        help=w(
            "CSV, xlsx, xls or ods, also in a zip.", "CSV, xlsx, xls oder ods, auch als ZIP-Datei."
        ),
    ),
]
Workbook = Annotated[str, typer.Argument(metavar="FILE.xlsx")]
DryRun = Annotated[
    bool,
    typer.Option(
        "--dry-run",
        help=w(
            "Record nothing, and show what would change.",
            "Nichts erfassen, sondern zeigen, was sich ändern würde.",
        ),
    ),
]
Day = Annotated[
    str | None,
    typer.Option(
        metavar="DATE",
        help=w("The report's day. Default: today.", "Der Tag der Meldung. Vorgabe: heute."),
    ),
]
DecimalMark = Annotated[
    Mark | None,
    typer.Option(
        help=w("Settles numbers such as 1.234.", "Das Dezimalzeichen, für Zahlen wie 1.234.")
    ),
]
Unit = Annotated[
    LoadUnit | None,
    typer.Option(
        help=w("If no heading has it.", "Die Einheit, falls keine Überschrift sie nennt.")
    ),
]
Marks = Annotated[
    Edge | None,
    typer.Option(
        help=w(
            "Which edge the times mark.", "Ob die Zeiten Beginn oder Ende der Viertelstunde nennen."
        )
    ),
]
Pooling = Annotated[
    PoolingRule | None,
    typer.Option(
        help=w(
            "How several points add up (§ 17 Abs. 2a).",
            "Wie mehrere Entnahmestellen zusammengefasst werden (§ 17 Abs. 2a).",
        )
    ),
]
