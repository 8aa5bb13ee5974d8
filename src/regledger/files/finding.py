"""Finds the tables of a layout among a file's sheets, or says what was found instead."""

from collections.abc import Sequence

from regledger.errors import UnreadableFile, quoted
from regledger.files import headings
from regledger.files.headings import Headings, Layout
from regledger.files.reader import Reader
from regledger.files.results import SAMPLE_TABLES
from regledger.files.sheets import Sheet
from regledger.files.table import Table
from regledger.words import Option, Sentence, Text, listed, on_pages, say

LARGEST_TRANSPOSED = 2000
_COLUMNS_NAMED = 40


def table_in(reader: Reader, sheet: Sheet, layout: Layout) -> Table | None:
    found = headings.find(sheet, layout, reader.mapping)
    return found and Table(reader, sheet, found, layout)


def table_either_way(reader: Reader, sheet: Sheet, layout: Layout) -> Table | None:
    """Returns the sheet's table with its headings across or down, whichever names more columns."""
    table = table_in(reader, sheet, layout)
    is_sure = table and len(table.columns) > len(layout.required)
    if is_sure or sheet.rows[-1][0] > LARGEST_TRANSPOSED or reader.mapping.letters:
        return table
    turned = table_in(reader, sheet.transposed(), layout)
    return turned if turned and not (table and len(table.columns) >= len(turned.columns)) else table


def tables_in(
    reader: Reader, sheets: Sequence[Sheet], layout: Layout, refusal: Sentence | None = None
) -> list[Table]:
    """Returns the table of each sheet that has the required columns.

    Refuses the file if no sheet has them, or if a sheet that the user names lacks them.
    """
    found = [(sheet, table_either_way(reader, sheet, layout)) for sheet in sheets]
    lacking = [sheet for sheet, table in found if not table]
    if len(lacking) == len(found) or (lacking and reader.options.sheet):
        raise UnreadableFile(_refusal_with_advice(reader, lacking, layout, refusal))
    for sheet in lacking:
        reader.unread.pop(sheet.name, None)
        reader.note(
            "The sheet {name} lacks the headings, and is not read.", name=quoted(sheet.name)
        )
    tables = [table for _, table in found if table]
    for table in tables:
        table.show()
    return tables


def note_unread(reader: Reader, place: Sentence, headings: Sequence[object]) -> None:
    if headings:
        reader.note(
            "{place}: not read: {unread}.",
            place=place,
            unread=listed(map(quoted, headings[:_COLUMNS_NAMED])),
        )


def note_unknown_columns(table: Table) -> None:
    # Where a column that was read has the same heading, its letter tells them apart.
    named = ((table.headings[column], table.keys[column]) for column in table.unknown)
    unknown = [heading if heading == key else f"{heading} ({key})" for heading, key in named]
    note_unread(table.reader, table.sheet.place(table.start), unknown)


def what_is_there(reader: Reader, sheets: Sequence[Sheet], layout: Layout) -> list[Sentence]:
    """Describes the first sheets for a refusal: a line for each, with headings and first values."""
    lines = []
    for sheet in sheets[:SAMPLE_TABLES]:
        first, height = headings.likeliest(sheet)
        columns = headings.stacked(sheet, first, height)
        columns += [[] for _ in sheet.rows[first][1][len(columns) : _COLUMNS_NAMED]]
        names = headings.names_for(columns, layout, reader.mapping, by_letter=True)
        table = Table(reader, sheet, Headings(first, height, names), layout)
        sample = table.show()
        examples = zip(sample.keys, (*sample.rows, [""] * len(names))[0], strict=False)
        shown = [quoted(f"{key}: {cell}" if cell else key) for key, cell in examples]
        lines.append(
            say(
                "Found in {place}: {columns}.",
                place=sheet.place(table.start),
                columns=listed(shown[:_COLUMNS_NAMED]),
            )
        )
    if hidden := [quoted(name) for name, is_hidden in reader.unread.items() if is_hidden]:
        lines.append(
            say(
                "Hidden sheets are read only if {option} names them: {names}.",
                option=Option("sheet"),
                names=listed(hidden[:20]),
            )
        )
    return lines


def no_amounts(reader: Reader, sheets: Sequence[Sheet], layout: Layout) -> Sentence:
    """Returns the refusal for a file that has none of the layout's optional columns."""
    refusal = say(
        "{file} has none of the columns {known}.",
        file=reader.file.name,
        known=listed(quoted(layout.label(n)) for n in layout.spellings if n not in layout.required),
    )
    return _refusal_with_advice(reader, sheets, layout, refusal)


def _refusal_with_advice(
    reader: Reader, sheets: Sequence[Sheet], layout: Layout, refusal: Sentence | None
) -> Sentence:
    lines = what_is_there(reader, sheets, layout)
    wanted = [layout.label(name) for name in layout.required]
    known = reader.findings.samples[0].meanings if reader.findings.samples else []
    refusal = refusal or say(
        "{file} has no table with the headings {wanted}.",
        file=reader.file.name,
        wanted=", ".join(wanted),
        headings="den Überschriften" if wanted[1:] else "der Überschrift",
        names=listed(map(quoted, wanted)),
    )
    advice = say(
        "Say which column is which with {options}.",
        options=listed((Option("column", f"…={each}") for each in wanted if each not in known), " ")
        or Option("column"),
    )
    on_the_page = Text("Choose below what each column means.")
    return listed([refusal, *lines, on_pages(advice, on_the_page)], "\n")
