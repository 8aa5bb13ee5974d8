"""A year's network costs as claimed, cut and recognised, and the balance outside any cap."""

from typing import TYPE_CHECKING

from regledger import events
from regledger.errors import MissingInput
from regledger.events.assets import EXPENSE_KINDS, IMPUTED_KINDS
from regledger.events.labels import CHOICES
from regledger.figure import ZERO, Figure, Named, total
from regledger.law import network_costs as law
from regledger.law import periods
from regledger.law.cap import TOTAL_COSTS
from regledger.notes import Text, Word
from regledger.projections.capital.owner import Owner
from regledger.projections.entries import Entry, tag
from regledger.projections.worksheet import (
    COMPARISON,
    Line,
    Section,
    Worksheet,
    beside,
    line,
    words,
)

if TYPE_CHECKING:
    from regledger.projections.network import Network

_COLUMNS = [quantity.title for quantity in (law.CLAIMED, law.CUT, law.RECOGNISED)]
Triple = tuple[Named, Named, Named]


def _in_scope(entries: list[Entry], scope: str) -> list[Entry]:
    return [entry for entry in entries if entry.data.get("scope", "network") == scope]


def years_with_costs(network: "Network", scope: str = "network") -> list[int]:
    """A balance sheet that only opens the next year does not make a year of its own."""
    spent, sheets = (
        {
            year
            for year, entries in network.facts.by_year(model).items()
            if _in_scope(entries, scope)
        }
        for model in (events.ExpenseReported, events.BalanceSheetReported)
    )
    return sorted(spent | {year for year in sheets if year + 1 not in sheets})


class YearCosts:
    def __init__(self, network: "Network", year: int, scope: str) -> None:
        self._network, self.year, self.scope = network, year, scope
        self._expenses, sheets = (
            _in_scope(network.facts.by_year(model).get(year, []), scope)
            for model in (events.ExpenseReported, events.BalanceSheetReported)
        )
        if not self._expenses and not sheets:
            raise MissingInput(
                events.BalanceSheetReported.type,
                f"the {scope} costs of {year} need that year's balance sheet or expenses",
            )
        self.period = self._period(sheets)
        names = {entry.data.get("owner", "") for entry in (*self._expenses, *sheets)}
        names |= {each.owner for each in network.register.additions(range(year + 1), scope)}
        self.owners = [
            Owner(
                network,
                self.period,
                year,
                scope,
                name,
                total(row[2] for _, row in self._spent(name, "debt_interest")),
            )
            for name in sorted(names)
        ]
        rows = [
            row
            for owner in self.owners
            for kind in EXPENSE_KINDS
            for row in self._rows(owner, kind)
        ]
        if carried := self._carried():
            rows.append((carried.quantity.title, self._triple(carried, ZERO, "carried_balance")))
        self.lines = [Line(*row) for row in rows]
        claimed, cut, recognised = (
            total(figures[n] for _, figures in rows).round() for n in range(3)
        )
        of = tag(scope)
        self.totals = (
            law.CLAIMED(claimed, year, of),
            law.CUT(cut, year, of),
            law.NETWORK_COSTS(recognised, year, of),
        )

    def _period(self, sheets: list[Entry]) -> periods.Period:
        """Whose rates apply: the period that the year is the base of, else the one it lies in."""
        sector = self._network.kind.sector
        if stated := next(
            (sheet.data["period"] for sheet in sheets if "period" in sheet.data), None
        ):
            return periods.period(sector, stated)
        is_capped = self.scope == "network" and not self._recovery(self.year)
        based = (period for period in periods.PERIODS[sector] if period.base_year == self.year)
        return (next(based, None) if is_capped else None) or periods.period_of(sector, self.year)

    def _triple(self, claimed: Figure, cut: Figure, *of: object) -> Triple:
        name = tag(self.scope, *of)
        both = law.CLAIMED(claimed, self.year, name), law.CUT(cut, self.year, name)
        return *both, law.RECOGNISED(both[0] - both[1], self.year, name)

    def _spent(self, owner: str, kind: str) -> list[tuple[Word, Triple]]:
        rows: list[tuple[Word, Triple]] = []
        for entry in self._expenses:
            if (entry.data.get("owner", ""), entry.data["kind"]) == (owner, kind):
                of = tag(self.scope, owner, kind, entry.data["label"], "reported")
                claimed: Figure = entry.figure(law.CLAIMED, "amount", of=of)
                cut: Figure = entry.optional(law.CUT, "cut", of=of) or ZERO
                signed = (-claimed, -cut) if kind == "income" else (claimed, cut)
                label = words(entry.data["label"], owner and f"({owner})")
                rows.append((label, self._triple(*signed, owner, kind, entry.data["label"])))
        return rows

    def _rows(self, owner: Owner, kind: str) -> list[tuple[Word, Triple]]:
        spent = self._spent(owner.name, kind)
        if kind not in IMPUTED_KINDS:
            return spent
        ours: Named = (
            owner.base.equity.amount if kind == "equity_return" else getattr(owner.base, kind)
        )
        claimed = total(row[0] for _, row in spent) if spent else ours
        label = words(
            Text(kind.replace("_", " ").capitalize(), CHOICES[kind]),
            owner.name and f"({owner.name})",
        )
        return [(label, self._triple(claimed, claimed - ours, owner.name, kind))]

    def _recovery(self, year: int) -> Entry | None:
        scope = None if self.scope == "network" else self.scope
        return self._network.facts.one(events.CostRecoveryReported, year, scope)

    def balance(self, year: int) -> Named | None:
        entry, of = self._recovery(year), tag(self.scope)
        if not entry:
            return None
        costs = (
            entry.optional(law.COSTS_CHARGED, "costs", of=of)
            or self._network.year_costs(year, self.scope).totals[2]
        )
        revenue, rate = (
            entry.figure(law.RECOVERED, "amount", of=of),
            entry.figure(law.RECOVERY_RATE, "rate", of=of),
        )
        return law.recovery_balance(costs, revenue, rate, year, of)

    def _carried(self) -> Named | None:
        count = law.RECOVERY_YEARS[self.scope]
        balances = [b for year in range(self.year - count, self.year) if (b := self.balance(year))]
        if not balances:
            return None
        return law.CARRIED_BALANCE(
            total((b / count).round() for b in balances), self.year, tag(self.scope)
        )


def worksheet(network: "Network", year: int, scope: str = "network") -> Worksheet:
    costs = network.year_costs(year, scope)
    is_base = scope == "network" and costs.period.base_year == year
    entry = network.facts.one(events.CapDetermined, costs.period.number) if is_base else None
    recognised, determined, deviation = beside(
        costs.totals[2], entry and entry.figure(TOTAL_COSTS, "total_costs", year=year)
    )
    balance = costs.balance(year)
    name = law.NETWORK_COSTS.title
    sections = [
        Section(Text("Costs", "Kosten"), _COLUMNS, [*costs.lines, Line(name, costs.totals, True)]),
        Section(
            Text("Against the decision", "Vergleich mit dem Beschluss"),
            COMPARISON,
            [Line(name, [recognised, determined, deviation])] if determined else [],
        ),
        Section(
            Text("To be recovered later", "Später auszugleichen"),
            [year],
            [line(balance, is_total=True)] if balance else [],
        ),
    ]
    for owner in costs.owners:
        whose = owner.name and f"({owner.name})"
        steps = (*owner.base.capital, owner.ratio, *owner.base.equity, owner.base.trade_tax)
        sections.append(
            Section(
                words(Text("Return on equity", "Eigenkapitalverzinsung"), whose),
                [year],
                [line(step) for step in steps],
            )
        )
        columns = [law.GROUP_DEPRECIATION.title, law.GROUP_RESIDUAL.title]
        sections.append(
            Section(words(Text("Assets", "Anlagen"), whose), columns, owner.valued.lines, True)
        )
    headline = {
        "year": year,
        "scope": scope,
        "depreciation": total(owner.base.depreciation for owner in costs.owners),
        "equity_return": total(owner.base.equity.amount for owner in costs.owners),
        "trade_tax": total(owner.base.trade_tax for owner in costs.owners),
        **dict(zip(("claimed", "cut", "recognised"), costs.totals, strict=True)),
        "determined": determined,
        "deviation": deviation,
        "balance": balance,
    }
    return Worksheet(words(name, tag(scope), year), sections, headline=headline)
