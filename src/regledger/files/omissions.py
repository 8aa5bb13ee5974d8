"""Tells or asks the user about rows that may not count: totals and hidden rows."""

from collections.abc import Iterable

from regledger.files.options import HIDDEN
from regledger.files.reader import Reader, row_option, some_rows
from regledger.files.sheets import Sheet
from regledger.files.summaries import Verdict
from regledger.words import Option


def to_leave_out(reader: Reader, sheet: Sheet, found: dict[int, Verdict]) -> dict[int, Verdict]:
    """Returns the verdicts of the rows to leave out, apart from those the user wants read.

    A doubtful row also adds a problem, and so does a total that does not add up. An entry that
    happens to equal a sum gets a note.
    """
    entries = reader.named_rows(reader.options.read_rows, sheet)
    verdicts = {n: v for n, v in sorted(found.items()) if n not in entries}
    for number in (n for n, verdict in verdicts.items() if verdict is Verdict.DOUBTFUL):
        reader.complain(
            sheet.place(number),
            "this may be a total of other rows; say {skip} or {read}",
            skip=row_option("skip_rows", sheet, number),
            read=row_option("read_rows", sheet, number),
        )
    for number in (n for n, verdict in verdicts.items() if verdict is Verdict.ODD_TOTAL):
        reader.complain(
            sheet.place(number),
            "this is named like a total, but other rows do not add up to it; say {skip} or {read}",
            skip=row_option("skip_rows", sheet, number),
            read=row_option("read_rows", sheet, number),
        )
    if alike := [n for n, verdict in verdicts.items() if verdict is Verdict.COINCIDENCE]:
        reader.note(
            "Counted, although equal to the sum of the rows next to it: {places}. "
            "A subtotal is left out with {skip}.",
            places=some_rows(sheet, alike),
            skip=row_option("skip_rows", sheet, alike[0]),
        )
    return {n: verdict for n, verdict in verdicts.items() if verdict is not Verdict.COINCIDENCE}


def skips_hidden(reader: Reader, sheet: Sheet, numbers: Iterable[int], is_added: bool) -> bool:
    """Says whether the user wants hidden rows left out. If not, it reports those that are read.

    Where rows are added up, a hidden row is a problem until the user decides, since only the user
    knows whether the filter is meant. Otherwise it gets a note.
    """
    options = reader.options
    if HIDDEN in options.skip_rows:
        return True
    unseen = sheet.hidden | sheet.collapsed
    numbers = [number for number in numbers if number in unseen]
    if is_added and HIDDEN not in options.read_rows and sheet.hidden & {*numbers}:
        reader.complain(
            some_rows(sheet, numbers),
            "hidden, or filtered out; say {read} or {skip}",
            read=Option("read_rows", HIDDEN),
            skip=Option("skip_rows", HIDDEN),
        )
    elif numbers:
        reader.note("Read although hidden: {places}.", places=some_rows(sheet, numbers))
    return False
