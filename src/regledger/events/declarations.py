"""The terms in which an event type says where it belongs: its subject, networks and grid rows."""

from enum import Enum, auto
from typing import Literal, NamedTuple

from regledger.law.periods import Role, Sector
from regledger.words import Text

# An amount that is added to a year's cap, an input from which a term of the cap is worked out, or
# an entry on a year's account.
Effect = Literal["cap amount", "cap input", "account"]


class Subject(Enum):
    """A heading in the list of forms. The list shows the headings in this order."""

    CAP = Text("The cap")
    ACCOUNT = Text("The account")
    CLOSING = Text("The year-end closing")
    CAPITAL = Text("Assets and costs")
    REVIEW = Text("The cost review")
    KANU = Text("Faster depreciation (KANU)")
    CHARGES = Text("Network charges")
    CUSTOMERS = Text("Single connections")
    INSTRUMENTS = Text("Further instruments and transfers")
    PLAN = Text("The plan")
    PROCEDURES = Text("Hearings and appeals")
    RECORDS = Text("Duties and files")
    TRANSMISSION = Text("Transmission")
    UNIFORM_CHARGES = Text("Uniform charges")
    PUBLIC = Text("Public figures")


class Networks(NamedTuple):
    """The networks that can have an event. `Networks(sector="gas")` means every gas network."""

    sector: Sector | None = None
    role: Role | None = None
    without: tuple[Sector, Role] | None = None

    def include(self, sector: str, role: str) -> bool:
        fits = self.sector in (None, sector) and self.role in (None, role)
        return fits and (sector, role) != self.without


class Grid(Enum):
    """A table on the pages, in which users type one figure for each year or period."""

    APPLICATIONS = auto()
    APPROVALS = auto()
    ACCOUNT = auto()
    BALANCES = auto()
    PUBLIC_BY_YEAR = auto()
    PUBLIC_BY_PERIOD = auto()


class GridRow(NamedTuple):
    """A row of a grid, whose cells hold one field of an event."""

    grid: Grid
    # Without a label of its own, the row takes that of its field.
    label: Text | None = None
    field: str = "amount"
    # A network in the simplified procedure (§ 24 ARegV) does not see the row.
    needs_regular_procedure: bool = False
    # With these, the user adds rows, and gives each one of the kinds and a label.
    kinds: tuple[str, ...] = ()

    @property
    def filled_fields(self) -> set[str]:
        """Returns the fields that get a value when a user types into one of the row's cells."""
        if self.grid is Grid.PUBLIC_BY_PERIOD:
            return {self.field, "period", "sector"}
        if self.kinds:
            return {self.field, "year", "kind", "label"}
        return {self.field, "year"}
