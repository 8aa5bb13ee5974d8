"""One owner's books for a year's costs: its assets, stated book values and balance sheets."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple, TypeVar

from regledger import events
from regledger.calculations.capital.register import PLANNED, Additions, Holding, register_of
from regledger.calculations.network import Network, Reporter, replaceable
from regledger.errors import MissingInput
from regledger.events.capital import BOOKED_KINDS, ScopedEvent
from regledger.events.labels import choice
from regledger.figures import ZERO, Figure, Kind, Named, Note, Quantity, Wording, tag, total
from regledger.law.capital import depreciation
from regledger.law.capital import network_costs as law
from regledger.law.capital.depreciation import BOOK_DEPRECIATION, BOOK_VALUE, InYear
from regledger.law.cost_items import Basis
from regledger.law.periods import Period
from regledger.projections.entries import unless_default
from regledger.projections.typed import figure_if_given, figure_of
from regledger.runtime.lazy import cached_property

_NO_SHEET = Wording(
    Kind.MISSING,
    "No balance sheet is recorded for {0} (balance_sheet_reported); {items} has no stocks "
    "but its assets.",
)
_NO_OPENING_SHEET = Wording(
    Kind.MISSING,
    "No balance sheet is recorded for {0} (balance_sheet_reported); the closing one stands "
    "in for {items}.",
)
_NO_ASSETS = Wording(
    Kind.MISSING,
    "No fixed assets are recorded (investments_reported or book_values_reported) for {items}.",
)
_REPLACED = Wording(Kind.REMARK, "Stated book values count in place of the register for: {items}.")
_PLAN_LEFT_OUT = Wording(
    Kind.MISSING,
    "A base year takes no planned investments (§ 6 Abs. 2 ARegV), and no actual ones are recorded "
    "for: {items}.",
)
PROVIDERS_ASSETS = Wording(
    Kind.REMARK,
    "The assets of the service provider {items} count only within its fee, and have no deduction. "
    "If it also leases assets to the network, record those under another owner.",
)
NETWORK_LEFT_OUT = Wording(
    Kind.MISSING, "Neither assets nor costs of {0} are recorded for {items}, which has passed here."
)
_ACCOUNTS = (events.ExpenseReported, events.BalanceSheetReported)
_ASSET_KINDS = ("fixed_assets", "intangibles", "land")


Scoped = TypeVar("Scoped", bound=ScopedEvent)
Owned = TypeVar(
    "Owned",
    events.ExpenseReported,
    events.BalanceSheetReported,
    events.BookValuesReported,
    events.ServiceFeeReported,
)


def reported(reporter: Reporter, model: type[Scoped], year: int, scope: str) -> list[Scoped]:
    return [each for each in reporter.facts.of_year(model, year) if each.scope == scope]


def are_kept_by(reporter: Reporter, year: int, scope: str) -> bool:
    """Says whether expenses or a balance sheet of that year stand in the stream."""
    return any(reported(reporter, model, year, scope) for model in _ACCOUNTS)


@replaceable
def reporters_in(network: Network, period: Period | None, year: int) -> Sequence[Reporter]:
    """Returns those whose entries make up the network's costs of a year."""
    return [network.own]


@replaceable
def of_owners(
    network: Network, period: Period, year: int, scope: str, notes: list[Note]
) -> list["Books"]:
    """Returns the books of the operator, of each lessor and of each service provider."""
    additions = register_of(network).additions(range(year + 1), scope, basis_for(period, year))
    kept = Kept(network.own, additions, opened_by=[network.own])
    return list(by_owner(network, period, year, scope, kept, notes))


def basis_for(period: Period, year: int) -> Basis | None:
    """Returns the basis that a year's costs need. A base year has no plans (§ 6 Abs. 2 ARegV)."""
    return "actual" if year == period.base_year else None


class Kept(NamedTuple):
    """One set of accounts."""

    keeper: Reporter
    # The investments that it covers.
    additions: list[Additions]
    # Those whose balance sheets of the year before give its opening stocks.
    opened_by: Sequence[Reporter]


def by_owner(
    network: Network, period: Period, year: int, scope: str, kept: Kept, notes: list[Note]
) -> Iterator["Books"]:
    keeper = kept.keeper
    owners = [
        *(each.owner for each in reported(keeper, events.ExpenseReported, year, scope)),
        *(each.owner for each in reported(keeper, events.BalanceSheetReported, year, scope)),
        *(each.owner for each in reported(keeper, events.BookValuesReported, year, scope)),
        *(each.owner for each in reported(keeper, events.ServiceFeeReported, year, scope)),
        *(each.owner for each in kept.additions),
    ]
    names = {owner or "" for owner in owners}
    for name in sorted(names):
        own = Books(network, period, year, scope, kept, name)
        if own.fee and (own.holdings or own.stated_assets):
            notes.append(PROVIDERS_ASSETS(item=own.name))
        yield own


class Stated:
    """A row of book values. A year that it lacks is asked for, unless nothing was left by then."""

    def __init__(self, row: events.BookValuesReported, of: str) -> None:
        self._row = row
        self.kind, self.label, self.acquired = row.kind, row.label, row.acquisition_year
        self._of = tag(of, self.kind, self.label, self.acquired)

    def in_year(self, year: int) -> InYear:
        return self._in_year(year, "residual_values", "depreciation", "")

    def revalued(self, year: int) -> InYear:
        if not self._row.replacement_values:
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
        amounts: dict[int, Decimal] = getattr(self._row, field)
        return amounts

    def _lacks(self, field: str, year: int) -> MissingInput:
        return MissingInput(
            self._row.type,
            "the row {label!r} lacks {field:name} for {year}",
            label=self.label,
            field=field,
            year=year,
        )


class Books:
    """One owner's books of one year."""

    def __init__(
        self,
        network: Network,
        period: Period,
        year: int,
        scope: str,
        kept: Kept,
        owner: str,
    ) -> None:
        keeper = kept.keeper
        self.period, self.year, self.scope = period, year, scope
        self.keeper, self.owner = keeper, owner
        self.name = keeper.whose(owner)
        self.of = tag(unless_default(scope), self.name)
        self.register = register_of(network)
        self.notes: list[Note] = []
        self._additions = [each for each in kept.additions if each.owner == owner]
        is_base = year == period.base_year
        for plan in [each for each in self._additions if each.is_planned]:
            self.notes.append((_PLAN_LEFT_OUT if is_base else PLANNED)(item=plan.year))
            if is_base:
                self._additions.remove(plan)
        self.holdings = list(self._holdings())
        self._stated = [Stated(row, self.of) for row in self._own(events.BookValuesReported)]
        self.stated_assets = [row for row in self._stated if row.kind in _ASSET_KINDS]
        replaced = {row.kind for row in self._stated}
        # The register's assets of the kinds for which no book values are stated.
        self.counted = [holding for holding in self.holdings if holding.kind not in replaced]
        in_register = {holding.kind for holding in self.holdings}
        for each in self._additions:
            in_register.update(kind for kind in BOOKED_KINDS[3:] if getattr(each, kind))
        for kind in replaced & in_register:
            self.notes.append(_REPLACED(item=choice(kind)))
        fees = self._own(events.ServiceFeeReported)
        self.fee = figure_of(law.SERVICE_FEE, fees[0].amount, of=self.of) if fees else None
        self.has_costs = bool(self._own(events.ExpenseReported))

        self._opening = [
            (reporter, sheet)
            for reporter in kept.opened_by
            for sheet in self._own(events.BalanceSheetReported, reporter, year - 1)
        ]
        self._closing = [(keeper, sheet) for sheet in self._own(events.BalanceSheetReported)]
        who = self.name or network.id
        if not self._closing:
            self.notes.append(_NO_SHEET(year, item=who))
        elif not self._opening:
            self.notes.append(_NO_OPENING_SHEET(year - 1, item=who))
        if not (self.holdings or self._stated or self.fee):
            self.notes.append(_NO_ASSETS(item=who))

    def _holdings(self) -> Iterator[Holding]:
        register, first = self.register, self.period.years[0]
        # A base year leaves out what the coming period pays for as a measure.
        when = first if self.year == self.period.base_year else self.year
        for each in self._additions:
            for holding in each.holdings:
                if holding.measure and register.is_under_measure(
                    each.reporter, holding.measure, when
                ):
                    self.notes.append(register.left_out(each.reporter, holding.measure))
                elif register.has_part(each.reporter, holding.part, self.year):
                    yield holding

    def _own(
        self, model: type[Owned], reporter: Reporter | None = None, year: int | None = None
    ) -> list[Owned]:
        found = reported(reporter or self.keeper, model, year or self.year, self.scope)
        return [each for each in found if (each.owner or "") == self.owner]

    def expenses(self, kind: str) -> list[events.ExpenseReported]:
        return [expense for expense in self._own(events.ExpenseReported) if expense.kind == kind]

    def in_year(self, holding: Holding, year: int) -> InYear:
        return holding.asset.in_review(year, self.year, opens_empty=holding.kind == "intangibles")

    def of_kind(self, kind: str) -> InYear:
        """Returns the depreciation and mean value of one kind in the year of the books, at cost."""
        values = [self.in_year(h, self.year) for h in self.counted if h.kind == kind]
        values += (row.in_year(self.year) for row in self._stated if row.kind == kind)
        return InYear(total(v.depreciation for v in values), total(v.mean for v in values))

    def mean(self, field: str) -> Figure:
        def item(reporter: Reporter, sheet: events.BalanceSheetReported) -> Figure:
            of = tag(unless_default(self.scope), reporter.whose(self.owner), field)
            return figure_if_given(law.BALANCE_ITEM, getattr(sheet, field), of=of) or ZERO

        opening = total(item(*each) for each in self._opening)
        closing = total(item(*each) for each in self._closing)
        return (opening + closing) / 2 if self._opening and self._closing else closing

    @cached_property
    def under_construction(self) -> Figure:
        if any(row.kind == "under_construction" for row in self._stated):
            return self.of_kind("under_construction").mean
        when = max(self.year, self.period.years[0])
        recent = (each for each in self._additions if each.year >= self.year - 1)
        return total(s for each in recent for s in self.register.under_construction(each, when)) / 2

    def contributions(self, year: int, exempt: range) -> Figure:
        def when(received: int) -> int:
            return self.year if received in exempt else year

        if stated := [row for row in self._stated if row.kind == "contributions"]:
            return total(row.in_year(when(row.acquired)).mean for row in stated)
        return total(
            depreciation.mean_contribution(amount, each.year, when(each.year))
            for each in self._additions
            if (amount := self.register.contributions(each, self.year))
        )
