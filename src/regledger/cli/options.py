"""What several commands that read files share."""

from typing import Annotated

import typer

from regledger.files.options import Edge, LoadUnit, Mark, PoolingRule

RECORD = "Record and export"

Table = Annotated[str, typer.Argument(metavar="FILE", help="CSV, xlsx, xls or ods, also in a zip.")]
Workbook = Annotated[str, typer.Argument(metavar="FILE.xlsx")]
DryRun = Annotated[
    bool, typer.Option("--dry-run", help="Record nothing, and show what would change.")
]
Day = Annotated[str | None, typer.Option(metavar="DATE", help="The report's day. Default: today.")]
DecimalMark = Annotated[Mark | None, typer.Option(help="Settles numbers such as 1.234.")]
Unit = Annotated[LoadUnit | None, typer.Option(help="If no heading has it.")]
Marks = Annotated[Edge | None, typer.Option(help="Which edge the times mark.")]
Pooling = Annotated[
    PoolingRule | None,
    typer.Option(help="How several points add up (§ 17 Abs. 2a)."),
]
