"""Book values that a decision or a form states, in place of the register's."""

from decimal import Decimal

from regledger import events
from regledger.errors import MissingInput
from regledger.figures import ZERO, Figure, Named, Quantity, tag
from regledger.law.capital.depreciation import BOOK_DEPRECIATION, BOOK_VALUE, InYear
from regledger.projections.typed import figure_if_given


class Stated:
    """A row of book values. A year that it lacks is asked for, unless nothing was left by then."""

    def __init__(self, row: events.BookValuesReported, of: str) -> None:
        self.row = row
        self.kind, self.label, self.acquired = row.kind, row.label, row.acquisition_year
        self._of = tag(of, self.kind, self.label, self.acquired)

    def in_year(self, year: int) -> InYear:
        return self._in_year(year, "residual_values", "depreciation", "")

    def revalued(self, year: int) -> InYear:
        if not self.row.replacement_values:
            return self.in_year(year)
        return self._in_year(year, "replacement_values", "replacement_depreciation", "replacement")

    def _in_year(self, year: int, values: str, written_off: str, of: str) -> InYear:
        def read(quantity: Quantity, field: str, when: int) -> Named | None:
            return figure_if_given(
                quantity, self._by_year(field).get(when), when, tag(self._of, of)
            )

        def residual(when: int) -> Figure:
            if stated := read(BOOK_VALUE, values, when):
                return stated
            known = self._by_year(values)
            opens_empty = self.kind not in ("fixed_assets", "contributions")
            if (when < self.acquired and opens_empty) or (
                when > max(known) and not known[max(known)]
            ):
                return ZERO
            raise self._lacks(values, when)

        opening, closing = residual(year - 1), residual(year)
        amount: Figure | None = read(BOOK_DEPRECIATION, written_off, year)
        if self.kind not in ("fixed_assets", "intangibles"):
            amount = ZERO
        elif not amount:
            is_given = self._by_year(written_off) and opening.value
            if is_given or closing.value > opening.value:
                raise self._lacks(written_off, year)
            amount = opening - closing
        return InYear(amount, (opening + closing) / 2)

    def _by_year(self, field: str) -> dict[int, Decimal]:
        amounts: dict[int, Decimal] = getattr(self.row, field)
        return amounts

    def _lacks(self, field: str, year: int) -> MissingInput:
        return MissingInput(
            self.row.type,
            "the row {label!r} lacks {field:name} for {year}",
            label=self.label,
            field=field,
            year=year,
        )
