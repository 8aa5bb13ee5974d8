"""The booking lines of a year-end closing, as a table that an accounting system can read in."""

from datetime import date

from regledger.answers import Closing
from regledger.errors import InvalidQuestion, MissingInput
from regledger.events import BookingAccountsSet
from regledger.questions.table import Cell, Number
from regledger.reports.csv_file import rows_as_csv
from regledger.reports.model import Words
from regledger.words import Language


def booking_lines(closing: Closing, language: Language) -> bytes:
    """Returns a CSV file with one heading row. Its last column says how firm the amounts are."""
    if closing.assumed or closing.scenario:
        raise InvalidQuestion("Booking lines hold recorded figures only, and no assumed ones.")
    if any(each.debit is None for each in closing.bookings):
        raise MissingInput(BookingAccountsSet.type, "the booking lines need the account numbers")
    w, day = Words(language), date(closing.year, 12, 31)
    state = w("closed") if closing.closed_on else w("not closed")
    if closing.is_estimate:
        state = w("{state}, by the outlook", state=state)
    rows: list[list[Cell]] = [[*w.headings("Date | Debit | Credit | Amount | Text | State")]]
    rows += (
        [day, each.debit, each.credit, Number(each.amount), each.text, state]
        for each in closing.bookings
    )
    return rows_as_csv(rows)
