"""One owner's books for a year's costs: its assets, stated book values and balance sheets."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeVar

from regledger import events
from regledger.calculations.capital.accounts import Accounts, accounts_of, owners_with_accounts
from regledger.calculations.capital.register import PLANNED, Additions, Holding, register_of
from regledger.calculations.capital.stated import Stated
from regledger.calculations.network import Network, Reporter, replaceable
from regledger.events.capital import BOOKED_KINDS, IMPUTED_KINDS, ScopedEvent
from regledger.events.labels import choice
from regledger.figures import ZERO, Asked, Figure, Kind, Note, Wording, tag, total
from regledger.law.capital import depreciation
from regledger.law.capital import network_costs as law
from regledger.law.capital.depreciation import InYear
from regledger.law.capital.positions import BALANCE_SHEET, PROFIT_AND_LOSS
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
    Asked(events.InvestmentsReported.type),
)
PROVIDERS_ASSETS = Wording(
    Kind.REMARK,
    "The assets of the service provider {items} count only within its fee, and have no deduction. "
    "If it also leases assets to the network, record those under another owner.",
)
NETWORK_LEFT_OUT = Wording(
    Kind.MISSING,
    "Neither assets nor costs of {0} are recorded for {items}, which has passed here.",
    Asked(events.InvestmentsReported.type),
)
_TYPED_LINES = Wording(
    Kind.NO_EFFECT,
    "The books of {0} count in place of the lines that were typed (expense_reported): {items}.",
)
_TYPED_STOCKS = Wording(
    Kind.NO_EFFECT,
    "The books count in place of the stocks that were typed (balance_sheet_reported) for: {items}.",
)
_STOCKS = ("financial_assets", "current_assets", "special_items_tax", "deductible_capital", "loans")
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
    is_typed = any(reported(reporter, model, year, scope) for model in _ACCOUNTS)
    return is_typed or bool(_booked_by(reporter, year, scope))


def _booked_by(reporter: Reporter, year: int, scope: str) -> set[str]:
    return owners_with_accounts(reporter.facts, year) if scope == "network" else set()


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
        *_booked_by(keeper, year, scope),
    ]
    names = {owner or "" for owner in owners}
    for name in sorted(names):
        own = Books(network, period, year, scope, kept, name)
        if own.fee and (own.holdings or own.stated_assets):
            notes.append(PROVIDERS_ASSETS(item=own.name))
        yield own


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
        self.additions = [each for each in kept.additions if each.owner == owner]
        is_base = year == period.base_year
        for plan in [each for each in self.additions if each.is_planned]:
            self.notes.append((_PLAN_LEFT_OUT if is_base else PLANNED)(item=plan.year))
            if is_base:
                self.additions.remove(plan)
        self.holdings = list(self._holdings())
        self.stated = [Stated(row, self.of) for row in self._own(events.BookValuesReported)]
        self.stated_assets = [row for row in self.stated if row.kind in _ASSET_KINDS]
        replaced = {row.kind for row in self.stated}
        # The register's assets of the kinds for which no book values are stated.
        self.counted = [holding for holding in self.holdings if holding.kind not in replaced]
        in_register = {holding.kind for holding in self.holdings}
        for each in self.additions:
            in_register.update(kind for kind in BOOKED_KINDS[3:] if getattr(each, kind))
        for kind in replaced & in_register:
            self.notes.append(_REPLACED(item=choice(kind)))
        fees = self._own(events.ServiceFeeReported)
        self.fee = figure_of(law.SERVICE_FEE, fees[0].amount, of=self.of) if fees else None
        self.has_intangibles = "intangibles" in replaced | in_register
        self.accounts = self._accounts(keeper, year, PROFIT_AND_LOSS)
        if self.accounts:
            typed = (e for e in self._own(events.ExpenseReported) if e.kind not in IMPUTED_KINDS)
            self.notes += (_TYPED_LINES(year, item=each.label) for each in typed)
        self.has_costs = bool(self.accounts or self._own(events.ExpenseReported))

        self._opening = [s for each in kept.opened_by if (s := self._stocks(each, year - 1))]
        self._closing = [stocks] if (stocks := self._stocks(keeper, year)) else []
        who = self.name or network.id
        if not self._closing:
            self.notes.append(_NO_SHEET(year, item=who))
        elif not self._opening:
            self.notes.append(_NO_OPENING_SHEET(year - 1, item=who))
        if not (self.holdings or self.stated or self.fee):
            self.notes.append(_NO_ASSETS(item=who))

    def _holdings(self) -> Iterator[Holding]:
        register, first = self.register, self.period.years[0]
        # A base year leaves out what the coming period pays for as a measure.
        when = first if self.year == self.period.base_year else self.year
        for each in self.additions:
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

    def _accounts(self, reporter: Reporter, year: int, statement: str) -> Accounts | None:
        """Returns the owner's accounts of a year, if anything is booked in that statement."""
        if self.owner not in _booked_by(reporter, year, self.scope):
            return None
        accounts = accounts_of(reporter, year, self.owner)
        self.notes += accounts.notes
        return accounts if accounts.has(statement) else None

    def _stocks(self, reporter: Reporter, year: int) -> dict[str, Figure]:
        """Returns the stocks at a year's end: from the books, or else as they were typed."""
        sheets = self._own(events.BalanceSheetReported, reporter, year)
        of = tag(unless_default(self.scope), reporter.whose(self.owner))
        if accounts := self._accounts(reporter, year, BALANCE_SHEET):
            if any(getattr(sheet, field) for sheet in sheets for field in _STOCKS):
                self.notes.append(_TYPED_STOCKS(item=year))
            names = {field: [each.id for each in accounts.counting_as(field)] for field in _STOCKS}
            return {
                field: law.BALANCE_ITEM(accounts.sum_of(*names[field]), year, tag(of, field))
                for field in _STOCKS
            }
        return {
            field: figure_if_given(law.BALANCE_ITEM, getattr(sheet, field), of=tag(of, field))
            or ZERO
            for sheet in sheets
            for field in _STOCKS
        }

    def expenses(self, kind: str) -> list[events.ExpenseReported]:
        """Returns the typed lines of a kind, unless the books count in their place."""
        if self.accounts and kind not in IMPUTED_KINDS:
            return []
        return [expense for expense in self._own(events.ExpenseReported) if expense.kind == kind]

    def in_year(self, holding: Holding, year: int) -> InYear:
        return holding.asset.in_review(year, self.year, opens_empty=holding.kind == "intangibles")

    def of_kind(self, kind: str) -> InYear:
        """Returns the depreciation and mean value of one kind in the year of the books, at cost."""
        values = [self.in_year(h, self.year) for h in self.counted if h.kind == kind]
        values += (row.in_year(self.year) for row in self.stated if row.kind == kind)
        return InYear(total(v.depreciation for v in values), total(v.mean for v in values))

    def mean(self, field: str) -> Figure:
        opening = total(each[field] for each in self._opening)
        closing = total(each[field] for each in self._closing)
        return (opening + closing) / 2 if self._opening and self._closing else closing

    @cached_property
    def under_construction(self) -> Figure:
        if any(row.kind == "under_construction" for row in self.stated):
            return self.of_kind("under_construction").mean
        return total(map(self.under_construction_in, (self.year - 1, self.year))) / 2

    def under_construction_in(self, year: int) -> Figure:
        """Returns the register's stock under construction at a year's end."""
        when = max(self.year, self.period.years[0])
        reports = (each for each in self.additions if each.year == year)
        return total(s for each in reports for s in self.register.under_construction(each, when))

    def contributions(self, year: int, exempt: range) -> Figure:
        def when(received: int) -> int:
            return self.year if received in exempt else year

        if stated := [row for row in self.stated if row.kind == "contributions"]:
            return total(row.in_year(when(row.acquired)).mean for row in stated)
        return total(
            depreciation.mean_contribution(amount, each.year, when(each.year))
            for each in self.additions
            if (amount := self.register.contributions(each, self.year))
        )
