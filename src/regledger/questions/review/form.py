"""Fills one owner's figures into a blank copy of the regulator's cost form."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from regledger import events
from regledger.answers.review import FilledForm
from regledger.calculations.capital.accounts import Accounts, accounts_of, owners_with_accounts
from regledger.calculations.capital.owner import Owner
from regledger.calculations.capital.year_costs import YearCosts, costs_of
from regledger.calculations.view import View
from regledger.errors import InvalidQuestion, MissingInput, NotFound
from regledger.events.review import IMPUTED_LINES
from regledger.figures import (
    ZERO,
    Asked,
    Figure,
    Kind,
    Note,
    Wording,
    rounded,
    spell,
    total,
    trimmed,
)
from regledger.files.cost_form import layout as layouts
from regledger.files.cost_form.layout import FormLayout
from regledger.files.source import File
from regledger.law.capital import positions
from regledger.law.capital.positions import BALANCE_SHEET, POSITIONS, PROFIT_AND_LOSS
from regledger.law.capital.surcharge import trade_tax
from regledger.questions.amounts import heading
from regledger.questions.review import form_assets
from regledger.questions.review.form_cells import FormCells, Row
from regledger.words import folded, formatted

_YEAR_LACKS = Wording(
    Kind.MISSING,
    "No books are recorded for these years of the form: {items}.",
    Asked(events.TrialBalanceReported.type),
)
_NOT_IN_LAYOUT = Wording(
    Kind.MISSING, "The layout has no place for these positions, so the form lacks them: {items}."
)
_OTHER_TOTAL = Wording(
    Kind.MISSING,
    "The form's network costs are {0} euros, and the ledger's are {1}. The ledger also holds what "
    "is not in this owner's books, such as a network that joins it or a balance carried over.",
)
_OF_PROVIDER = Wording(
    Kind.REMARK, "All services stand as not specific to energy. Move those that are by hand."
)
_PARTLY = Wording(
    Kind.REMARK,
    "These sheets hold what the ledger knows. Complete them by hand, as with addresses, "
    "breakdowns and further residual values: {items}.",
)
# The reasons of the adjustments that make the form count as the ledger does.
_BY_LESSORS = "Ansatz der Kosten der Verpächter (§ 4 Abs. 5 StromNEV)"
_BY_REGISTER = "Ansatz der Abschreibungen laut Blatt B2.d"
_DISPOSALS = "Kalkulatorische Verluste aus Anlagenabgängen"
_IMPUTED_INTEREST = "Ansatz der kalkulatorischen Fremdkapitalzinsen"


def cost_form(
    view: View, name: str, year: int, blank: File, owner: str | None, layout: File | None
) -> FilledForm:
    network, places = view.network(name), layouts.read(layout) if layout else layouts.usual()
    if (places.base_year, places.sector, "distribution") != (year, *network.kind):
        raise InvalidQuestion(
            "The layout is that of the form for {sector:name} distribution in the base year "
            "{known}. Another form needs a layout of its own.",
            sector=places.sector,
            known=places.base_year,
        )
    costs = costs_of(network, year, "network")
    own = (each for each in costs.by_owner if each.books.keeper.network.id == network.id)
    owners = {folded(each.books.owner): each for each in own}
    if owner and folded(owner) not in owners:
        raise NotFound.among((each.books.owner for each in owners.values()), "owner", owner)
    chosen = owners.get(folded(owner or ""))
    if not chosen or not (owner or chosen.books.accounts):
        raise MissingInput(
            events.TrialBalanceReported.type, "the cost review of {year} begins with it", year=year
        )
    filling = _Filling(FormCells(blank, places), places, costs, chosen)
    filling.fill(network.facts.find(events.OperatorDetailsSet))
    return FilledForm(
        **heading(view, network),
        year=year,
        owner=chosen.books.owner or None,
        total=rounded(filling.total.value),
        further_forms=sorted(e.books.owner for e in owners.values() if e.books.owner and not owner),
        by_hand=filling.form.untouched(),
        notes=spell(filling.notes, view.language),
        content=filling.form.saved(),
    )


class _Filling:
    def __init__(self, form: FormCells, layout: FormLayout, costs: YearCosts, owner: Owner) -> None:
        self.form, self._layout, self._costs, self._owner = form, layout, costs, owner
        self._books = books = owner.books
        self._accounts = {
            year: accounts_of(books.keeper, year, books.owner)
            for year in layout.statements["GuV"].years
            if books.owner in owners_with_accounts(books.keeper.facts, year)
        }
        self.notes: list[Note] = [*costs.totals[2].notes]
        # The form's text for each year's position, such as "6.1. Löhne und Gehälter".
        self._texts: dict[tuple[int, str], str] = {}
        self._intangibles = books.of_kind("intangibles").depreciation
        self._own_adjustments = [each for each in self._to_count_alike() if rounded(each[2].value)]
        self.total: Figure = ZERO

    def fill(self, details: events.OperatorDetailsSet | None) -> None:
        books, layout = self._books, self._layout
        words = layout.words
        role = words.provider if books.fee else words.lessor if books.owner else words.operator
        general = {"role": role, "owner": books.owner}
        if details:
            general |= {
                "company": details.company,
                "operator_number": details.operator_number or "",
            }
        self.form.put_named(layout.general, general)
        self.notes += [_OF_PROVIDER()] if books.fee else []
        for statement in layout.statements:
            self._statement(statement)
            self.form.put_rows(layout.lists[statement], self._adjustments(statement))
        self._equity()
        self.notes += form_assets.fill(self.form, layout, self._owner)
        if not books.owner:
            self.form.put_rows(layout.lists["accounts"], self._accounts_list())
        self._add_up()
        partly = layout.general, layout.equity, layout.lists["assets"]
        self.notes += (_PARTLY(item=self.form.sheet(part).name) for part in partly)

    def _statement(self, statement: Any) -> None:
        part = self._layout.statements[statement]
        sheet = self.form.sheet(part)
        amounts = {year: self._by_column(each) for year, each in self._accounts.items()}
        columns = self._layout.providers_columns if self._books.fee else self._layout.columns
        for year, position, row in layouts.rows_of(self._layout, statement, sheet):
            self._texts[year, position] = self.form.text(part, row, part.number, part.label)
            for column in {*self._layout.columns.all, *columns.all, *columns.keyed}:
                amount = amounts.get(year, {}).get((position, column))
                self.form.put(part, f"{column}{row}", amount)
        for year in part.years:
            accounts = self._accounts.get(year)
            if not (accounts and accounts.has(statement)):
                self.notes.append(_YEAR_LACKS(item=f"{statement} {year}"))
                continue
            self.notes += accounts.notes
            lacking = (POSITIONS[n] for n in accounts.adjusted if (year, n) not in self._texts)
            self.notes += (
                _NOT_IN_LAYOUT(item=p.title) for p in lacking if p.statement == statement
            )

    def _by_column(self, accounts: Accounts) -> dict[tuple[str, str], Decimal]:
        """Returns a year's amounts by position and column, with the year's result in equity."""
        columns = self._layout.providers_columns if self._books.fee else self._layout.columns
        amounts: defaultdict[tuple[str, str], Decimal] = defaultdict(Decimal)
        for name, booked in accounts.booked.items() if not accounts.rows else ():
            amounts[name, columns.network] = booked.value
        for row in (each for each in accounts.rows if each.rule and each.by_activity):
            assert row.rule
            position = POSITIONS[row.rule.form_position]
            wanted = columns.all | (columns.keyed if row.rule.allocation_key else {})
            for column, activities in wanted.items():
                debit = sum(part.value for a, part in row.by_activity.items() if a in activities)
                amounts[position.id, column] += -debit if position.is_credit else debit
                if position.statement == PROFIT_AND_LOSS and accounts.has(BALANCE_SHEET):
                    amounts[positions.RESULT, column] -= debit
        return {place: amount for place, amount in amounts.items() if amount}

    def _to_count_alike(self) -> Iterator[tuple[str, str, Figure]]:
        """Yields the position, reason and amount of each adjustment of the ledger's own."""
        costs, books = self._costs, self._books
        accounts = self._accounts.get(books.year)

        def booked(*names: str) -> Figure:
            return accounts.sum_of(*names) if accounts else ZERO

        replaced = costs.counted_otherwise(books)
        if positions.LEASE in replaced:
            lessors = costs.claimed_by_lessors(books)
            yield positions.LEASE, _BY_LESSORS, lessors - booked(positions.LEASE)
        first, second = positions.INTANGIBLES_WRITTEN_OFF
        if first in replaced:
            yield first, _BY_REGISTER, self._intangibles - booked(first)
            yield second, _BY_REGISTER, -booked(second)
        yield positions.DISPOSALS, _DISPOSALS, costs.claimed_by(self._owner, "disposals")
        interest = (each.id for each in accounts.counting_as("debt_interest")) if accounts else ()
        imputed = costs.claimed_by(self._owner, "debt_interest") - booked(*interest)
        yield positions.OTHER_INTEREST, _IMPUTED_INTEREST, imputed

    def _adjustments(self, statement: str) -> Iterator[Row]:
        in_equity = {name for names in self._layout.equity.stocks.values() for name in names}
        listed = [
            (year, name, reason, amount)
            for year, accounts in self._accounts.items()
            for name in accounts.adjusted
            for reason, amount in accounts.adjustments.get(name, ())
        ]
        words = self._layout.words
        own = ((self._books.year, *each) for each in self._own_adjustments)
        for year, name, reason, amount in (*listed, *own):
            is_here = POSITIONS[name].statement == statement and (year, name) in self._texts
            if is_here and name not in in_equity:
                yield {
                    "year": year,
                    "position": self._texts[year, name],
                    "amount": abs(trimmed(amount.value, 6)),
                    "direction": words.addition if amount.value > 0 else words.reduction,
                    "reason": reason,
                }

    def _equity(self) -> None:
        part, owner, year = self._layout.equity, self._owner, self._books.year
        imputed = {
            "equity_return": self._costs.claimed_by(owner, "equity_return"),
            "multiplier": owner.multiplier,
            "equity_ratio": owner.ratio,
        }
        self.form.put_named(part, {name: trimmed(each.value, 6) for name, each in imputed.items()})
        depreciation = self._costs.claimed_by(owner, "depreciation") - self._intangibles
        assets = self._layout.lists["assets"]
        self.form.put_named(assets, {"depreciation": trimmed(depreciation.value, 6)})
        for when, column in ((year - 1, part.opening), (year, part.closing)):
            accounts = self._accounts.get(when)
            for row, names in part.stocks.items():
                if accounts and not accounts.adjusted.keys().isdisjoint(names):
                    self.form.put(part, f"{column}{row}", accounts.sum_of(*names).value)

    def _accounts_list(self) -> Iterator[Row]:
        accounts = self._accounts[self._books.year]
        for row in accounts.rows:
            position = POSITIONS.get(row.position or "")
            text = self._texts.get((accounts.year, row.position or ""))
            if not (row.rule and position and text and position.statement == PROFIT_AND_LOSS):
                continue
            sign, key = -1 if position.is_credit else 1, row.rule.allocation_key
            balance = row.balance.value * sign
            own = row.by_activity.get(accounts.activity, ZERO).value * sign
            cells: Row = {
                "account": row.account.account,
                "name": row.account.name,
                "position": text,
            }
            cells |= {"balance": balance, "whole": balance, "network": own}
            yield cells | ({"keyed": own, "by_key": own, "key": key} if key else {})

    def _add_up(self) -> None:
        """Works out the total that the form's formulas give, and compares it with the ledger's."""
        costs, owner, year = self._costs, self._owner, self._books.year
        accounts = self._accounts.get(year)
        lines: list[Figure] = [amount for _, _, amount in self._own_adjustments]
        for name, amount in accounts.adjusted.items() if accounts else ():
            position = POSITIONS[name]
            is_in_form = position.statement == PROFIT_AND_LOSS and (year, name) in self._texts
            if is_in_form and position.counts_as:
                lines.append(-amount if position.is_credit else amount)
        imputed = costs.claimed_by(owner, *IMPUTED_LINES[:2]) - self._intangibles
        tax = trade_tax(costs.claimed_by(owner, "equity_return"), owner.multiplier)
        self.total = total([*lines, imputed, tax])
        ours = costs.claimed_by(owner) if owner.books.owner else costs.totals[0]
        if abs((self.total - ours).value) > Decimal("0.01"):
            both = (formatted(rounded(each.value), ",f") for each in (self.total, ours))
            self.notes.append(_OTHER_TOTAL(*both))
