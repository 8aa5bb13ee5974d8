"""The positions of the profit and loss account (GuV) and the balance sheet in a cost review.

They are numbered as in the Bundesnetzagentur's form of period 4, and count as they do there.
"""

import csv
from importlib.resources import files
from typing import NamedTuple

from regledger.words import Label, Text

PROFIT_AND_LOSS, BALANCE_SHEET = "GuV", "Bilanz"


class Position(NamedTuple):
    # Such as "GuV 6.1".
    id: str
    title: Text
    # Whether its usual balance is a credit, as that of income and of liabilities is.
    is_credit: bool
    # A kind of `expense_reported`, a field of `balance_sheet_reported`, or "" if it does not count.
    counts_as: str
    # Whether each year's own amount replaces the base year's in the caps (§ 11 Abs. 2, 5 ARegV).
    passes_through: bool

    @property
    def statement(self) -> str:
        return self.id.partition(" ")[0]


def _read() -> dict[str, Position]:
    text = files(__package__).joinpath("positions.tsv").read_text("utf-8")
    found = {}
    for row in csv.DictReader(text.splitlines(), delimiter="\t"):
        name = row["position"]
        title = Label(f"{name} {row['english']}", f"{name} {row['german']}")
        is_credit, passes = row["side"] == "credit", bool(row["passes_through"])
        found[name] = Position(name, title, is_credit, row["counts_as"], passes)
    return found


POSITIONS = _read()
COUNTING = {name: each for name, each in POSITIONS.items() if each.counts_as}
# Where an account goes that belongs in neither statement, such as one for opening balances.
NOT_TAKEN = "not_taken"

LEASE = "GuV 5.2.3"
OTHER_REVENUE = "GuV 1.20"
INTANGIBLES_WRITTEN_OFF = ("GuV 7.1.1", "GuV 7.1.2")
DISPOSALS = "GuV 8.13"
SERVICES = ("GuV 5.2.4", "GuV 5.2.5", "GuV 5.2.6")
OTHER_INTEREST = "GuV 13.5"
CONTRIBUTIONS = ("Bilanz 9", "Bilanz 10")
RESULT = "Bilanz 7.6"
# The positions that hold a cost which passes through (§ 11 Abs. 2, 5 ARegV), by its name.
OF_COST_ITEMS = {
    "upstream_network": tuple(name for name in POSITIONS if name.startswith("GuV 5.2.1.")),
    "avoided_charges": ("GuV 5.1.2.3",),
    "losses": ("GuV 5.1.1",),
}
