"""A year's network costs as claimed, cut and recognised, and the balance outside any cap."""

from collections.abc import Iterator
from contextlib import suppress

from regledger import events
from regledger.calculations.capital import books, overlaps
from regledger.calculations.capital.accounts import (
    has_booked_costs,
    without_books,
    years_with_accounts,
)
from regledger.calculations.capital.owner import Owner
from regledger.calculations.network import Network, memoised, replaceable
from regledger.errors import MissingInput, Unanswerable
from regledger.events.capital import EXPENSE_KINDS, IMPUTED_KINDS
from regledger.events.labels import CHOICES, choice, words
from regledger.figures import (
    ZERO,
    Figure,
    Kind,
    Named,
    Note,
    Wording,
    larger,
    rounded,
    smaller,
    tag,
    total,
)
from regledger.law import periods
from regledger.law.capital import network_costs as law
from regledger.law.capital.positions import LEASE, POSITIONS, SERVICES
from regledger.projections.entries import unless_default
from regledger.projections.facts import Facts
from regledger.projections.typed import figure_if_given, figure_of
from regledger.words import Label, Text, Word, formatted

_DISPOSALS_UNCLAIMED = Wording(
    Kind.REMARK,
    "The register has disposals that leave a residual value. A fifth of it counts once an expense "
    "of the kind disposals is recorded.",
)
_IMPUTED_INSTEAD = Wording(
    Kind.NO_EFFECT,
    "In period 5 the imputed amount counts in place of the recorded {0} euros: {items}.",
)
_NO_DISPOSALS = Wording(
    Kind.MISSING,
    "The register has no disposals since the base year before, so that expense counts as recorded.",
)
_FEE_UNCHECKED = Wording(
    Kind.MISSING, "No costs are recorded (expense_reported) for {items}, so the whole fee counts."
)
_DRAFT_UNUSED = Wording(
    Kind.NO_EFFECT,
    "These lines of the draft (position_drafted) have no effect, since they do not count: {items}.",
)
_DRAFT_OF_IMPUTED = Wording(
    Kind.REMARK,
    "The draft's amount counts for {items}. The deduction still starts from the ledger's own.",
)
_FEE_CUT_TWICE = Wording(
    Kind.DOUBTFUL,
    "A service provider's fee is cut to its costs by itself. If the draft of these positions holds "
    "that cut too, it counts twice; enter it only in the provider's own books: {items}.",
)
_LEASE_IS_LOWER = Wording(
    Kind.MISSING,
    "The lessors' costs are {0} euros above the booked lease. The regulator recognises no more "
    "than is paid.",
)
Triple = tuple[Named, Named, Named]


def years_with_costs(network: Network, scope: str = "network") -> list[int]:
    """Returns the years with expenses, or with a balance sheet that does not only open the next."""
    spent, sheets = set(), set()
    for year in years_with_books(network):
        for reporter in books.reporters_in(network, _period(network, year, scope), year):
            if books.reported(reporter, events.ExpenseReported, year, scope):
                spent.add(year)
            if books.reported(reporter, events.BalanceSheetReported, year, scope):
                sheets.add(year)
            # The books of the years before a base year serve only to compare.
            is_base = scope == "network" and periods.based_on(network.kind.sector, year)
            if is_base and has_booked_costs(reporter, year, ""):
                spent.add(year)
    return sorted(spent | {year for year in sheets if year + 1 not in sheets})


@replaceable
def years_with_books(network: Network) -> set[int]:
    return years_booked_in(network.facts)


def years_booked_in(facts: Facts) -> set[int]:
    typed = {*facts.by_year(events.ExpenseReported), *facts.by_year(events.BalanceSheetReported)}
    return typed | years_with_accounts(facts)


def _recovery(network: Network, year: int, scope: str) -> events.CostRecoveryReported | None:
    return network.facts.find(events.CostRecoveryReported, year, unless_default(scope))


def _period(network: Network, year: int, scope: str) -> periods.Period | None:
    """Returns the period whose rates apply: that which the year is the base of, else its own."""
    sector = network.kind.sector
    for sheet in network.facts.of_year(events.BalanceSheetReported, year):
        if sheet.scope == scope and sheet.period:
            return periods.period(sector, sheet.period)
    is_capped = scope == "network" and not _recovery(network, year, scope)
    based = periods.based_on(sector, year) if is_capped else None
    return based or next((p for p in periods.PERIODS[sector] if year in p.years), None)


class YearCosts:
    def __init__(self, network: Network, year: int, scope: str) -> None:
        self._network, self.year, self.scope = network, year, scope
        period = _period(network, year, scope)
        reporters = books.reporters_in(network, period, year)
        if not any(books.are_kept_by(each, year, scope) for each in reporters):
            raise MissingInput(
                events.BalanceSheetReported.type,
                "the {scope} costs of {year} need that year's balance sheet or expenses",
                scope=scope,
                year=year,
            )
        self.period = period or periods.period_of(network.kind.sector, year)
        self.notes = [note for each in reporters for note in without_books(each.facts, year)]
        kept = books.of_owners(network, self.period, year, scope, self.notes)
        self._lessors = [each for each in kept if each.owner and not each.fee]
        everyone = [Owner(each, self._debt_interest(each)) for each in kept]
        # A service provider has no deduction, and its assets are not the network's.
        self.owners = [owner for owner in everyone if not owner.books.fee]
        # Each owner's rows by their kind.
        self.by_owner = {
            owner: {kind: self._rows(owner, kind) for kind in EXPENSE_KINDS} for owner in everyone
        }
        self.providers = {owner: self._all_rows(owner) for owner in everyone if owner.books.fee}
        rows = [row for owner in self.owners for row in self._all_rows(owner)]
        rows += (self._provider(*each) for each in self.providers.items())
        for owner in everyone:
            rows += self._booked_fees(owner.books)
            self.notes += overlaps.doubts(owner.books, bool({*self._lessors} - {owner.books}))
            self.notes += self._doubt_about_lease(owner.books)
            self.notes += owner.books.accounts.notes if owner.books.accounts else ()
        if carried := self._carried():
            rows.append((carried.quantity.title, self._triple(carried, ZERO, "carried_balance")))
        self.rows = rows
        claimed, cut, recognised = (
            total(figures[n] for _, figures in rows).round() for n in range(3)
        )
        of = tag(unless_default(scope))
        self.totals = (
            law.CLAIMED(claimed, year, of),
            law.CUT(cut, year, of),
            law.NETWORK_COSTS(recognised.noting(*self.notes), year, of),
        )

    def _triple(self, claimed: Figure, cut: Figure, *of: object) -> Triple:
        name = tag(unless_default(self.scope), *of)
        both = law.CLAIMED(claimed, self.year, name), law.CUT(cut, self.year, name)
        return *both, law.RECOGNISED(both[0] - both[1], self.year, name)

    def _spent(self, own: books.Books, kind: str) -> list[tuple[Word, Triple]]:
        rows: list[tuple[Word, Triple]] = []
        for expense in own.expenses(kind):
            of = tag(own.of, kind, expense.label, "reported")
            claimed: Figure = figure_of(law.CLAIMED, expense.amount, of=of)
            cut: Figure = figure_if_given(law.CUT, expense.cut, of=of) or ZERO
            signed = (-claimed, -cut) if kind == "income" else (claimed, cut)
            label = words(expense.label, own.name and f"({own.name})")
            rows.append((label, self._triple(*signed, own.name, kind, expense.label)))
        return rows + list(self._booked(own, kind))

    def counted_otherwise(self, own: books.Books) -> dict[str, Note]:
        has_lessors = any(each.keeper is own.keeper for each in self._lessors)
        return overlaps.counted_otherwise(own, has_lessors)

    def _booked(self, own: books.Books, kind: str) -> Iterator[tuple[Word, Triple]]:
        """Yields a row for each position of the books. The regulator's draft gives its cut."""
        accounts, replaced = own.accounts, self.counted_otherwise(own)
        for position in accounts.counting_as(kind) if accounts else ():
            assert accounts
            claimed, drafted = accounts.adjusted[position.id], accounts.drafted.get(position.id)
            if position.id in replaced:
                self.notes.append(replaced[position.id])
                self.notes += [_DRAFT_UNUSED(item=position.title)] if drafted else []
                continue
            cut = claimed - drafted if drafted else ZERO
            signed = (-claimed, -cut) if kind == "income" else (claimed, cut)
            label = words(position.title, own.name and f"({own.name})")
            yield label, self._triple(*signed, own.name, position.id)

    def _booked_fees(self, own: books.Books) -> Iterator[tuple[Word, Triple]]:
        """Takes the providers' fees out of the operator's books, since each has its own row."""
        providers = (each.books for each in self.providers if each.books.keeper is own.keeper)
        fees = [each.fee for each in providers if each.fee]
        if fees and own.accounts and not own.owner:
            label = Text("Less the service providers' fees in the booked expenses")
            for name in own.accounts.drafted.keys() & SERVICES:
                self.notes.append(_FEE_CUT_TWICE(item=POSITIONS[name].title))
            yield label, self._triple(-total(fees), ZERO, own.name, "booked_fees")

    def claimed_by(self, owner: Owner, *kinds: str) -> Figure:
        rows = (row for kind in kinds or EXPENSE_KINDS for _, row in self.by_owner[owner][kind])
        return total(row[0] for row in rows)

    def claimed_by_lessors(self, own: books.Books) -> Figure:
        lessors = (o for o in self.owners if o.books.owner and o.books.keeper is own.keeper)
        return total(map(self.claimed_by, lessors))

    def _doubt_about_lease(self, own: books.Books) -> Iterator[Note]:
        if own.accounts and LEASE in self.counted_otherwise(own):
            excess = (self.claimed_by_lessors(own) - own.accounts.sum_of(LEASE)).round()
            if excess.value > 0:
                yield _LEASE_IS_LOWER(formatted(excess.value, ",f"))

    def _debt_interest(self, own: books.Books) -> Figure:
        """Returns the interest on debt as a capital cost: without its non-controllable part."""
        recognised = total(row[2] for _, row in self._spent(own, "debt_interest"))
        parts = [
            figure_of(
                law.NON_CONTROLLABLE_PART, each.non_controllable_part, of=tag(own.of, each.label)
            )
            for each in own.expenses("debt_interest")
            if each.non_controllable_part
        ]
        return recognised - total(parts) if parts else recognised

    def _all_rows(self, owner: Owner) -> list[tuple[Word, Triple]]:
        return [row for kind in EXPENSE_KINDS for row in self.by_owner[owner][kind]]

    def _rows(self, owner: Owner, kind: str) -> list[tuple[Word, Triple]]:
        spent, base = self._spent(owner.books, kind), owner.base
        drafted = owner.books.accounts.drafted.get(kind) if owner.books.accounts else None
        if kind == "disposals" and not spent:
            # Another line of the accounts may hold them, so they count only where claimed.
            is_gone = any(holding.asset.disposed_in for holding in owner.books.holdings)
            with suppress(Unanswerable):
                if is_gone and (left := owner.disposals) and left.value:
                    self.notes.append(_DISPOSALS_UNCLAIMED())
            return []
        if kind not in IMPUTED_KINDS and not (kind == "debt_interest" and self.period.is_assumed):
            self.notes += [_DRAFT_UNUSED(item=choice(kind))] if drafted else []
            return spent
        imputed = {
            "equity_return": base.equity.amount,
            "trade_tax": base.trade_tax,
            "debt_interest": base.debt_interest,
        }
        ours = owner.disposals if kind == "disposals" else imputed.get(kind, base.depreciation)
        if not ours:
            self.notes.append(_NO_DISPOSALS())
            return spent
        claimed = total(row[0] for _, row in spent) if spent else ours
        if spent and self.period.is_assumed and kind != "disposals":
            claimed = self._claimed_in_period_5(kind, claimed, ours)
        # Disposals are an expense, which counts only as far as it is claimed and not cut.
        counted = smaller(ours, total(row[2] for _, row in spent)) if kind == "disposals" else ours
        if drafted:
            counted = drafted.noting(_DRAFT_OF_IMPUTED(item=choice(kind)))
        label = words(
            Label(kind.replace("_", " ").capitalize(), CHOICES[kind]),
            owner.name and f"({owner.name})",
        )
        return [(label, self._triple(claimed, claimed - counted, owner.name, kind))]

    def _claimed_in_period_5(self, kind: str, booked: Figure, imputed: Figure) -> Figure:
        """Returns the claim for an imputed cost, so that our own rates never look like a cut.

        Debt earns the imputed rate, whatever interest is booked. And a claim that was worked out at
        other rates than ours may well be the lower.
        """
        if kind != "debt_interest" and booked.value >= imputed.value:
            return booked
        if booked.value != imputed.value:
            amount = formatted(rounded(booked.value), ",f")
            self.notes.append(_IMPUTED_INSTEAD(amount, item=choice(kind)))
        return imputed

    def _provider(self, owner: Owner, rows: list[tuple[Word, Triple]]) -> tuple[Word, Triple]:
        fee = owner.books.fee
        assert fee
        label = words(Text("Service provider"), f"({owner.name})")
        if owner.books.has_costs:
            costs = law.PROVIDERS_COSTS(total(row[2] for _, row in rows), self.year, owner.of)
            cut = larger(fee - costs, 0)
        else:
            cut = ZERO.noting(_FEE_UNCHECKED(item=owner.name))
        return label, self._triple(fee, cut, owner.name, "fee")

    def balance(self, year: int) -> Named | None:
        report, of = _recovery(self._network, year, self.scope), tag(unless_default(self.scope))
        if not report:
            return None
        costs = (
            figure_if_given(law.COSTS_CHARGED, report.costs, of=of)
            or costs_of(self._network, year, self.scope).totals[2]
        )
        revenue = figure_of(law.RECOVERED, report.amount, of=of)
        rate = figure_of(law.RECOVERY_RATE, report.rate, of=of)
        return law.recovery_balance(costs, revenue, rate, year, of)

    def _carried(self) -> Named | None:
        count = law.RECOVERY_YEARS[self.scope]
        balances = [b for year in range(self.year - count, self.year) if (b := self.balance(year))]
        if not balances:
            return None
        return law.CARRIED_BALANCE(
            total((b / count).round() for b in balances), self.year, tag(unless_default(self.scope))
        )


costs_of = memoised(YearCosts)
