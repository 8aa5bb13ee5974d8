"""The cost review's tables: booked, adjusted, over five years, drafted, and reconciled."""

from collections.abc import Iterator, Sequence

from regledger import answers, events
from regledger.calculations.capital import books
from regledger.calculations.capital.accounts import (
    Accounts,
    accounts_of,
    owners_with_books,
    years_with_accounts,
)
from regledger.calculations.capital.allocation import Allocated
from regledger.calculations.capital.year_costs import costs_of
from regledger.calculations.network import Network, Reporter
from regledger.errors import MissingInput, Unanswerable
from regledger.events.labels import choice, words
from regledger.figures import ZERO, Figure, Named, Note, tag, total
from regledger.law import periods
from regledger.law.capital import network_costs
from regledger.law.capital import review as law
from regledger.law.capital.positions import (
    BALANCE_SHEET,
    NOT_TAKEN,
    POSITIONS,
    PROFIT_AND_LOSS,
    Position,
)
from regledger.questions.question import Question, Subjects
from regledger.questions.review import doubts
from regledger.questions.table import Row, Table
from regledger.questions.worksheet import Worksheet, labelled, section
from regledger.words import Text, Word, joined

TITLE = Text("Cost review")
_BRIDGE = [quantity.title for quantity in (law.BOOKED, law.ADDITIONS, law.REDUCTIONS, law.ADJUSTED)]


def cost_review(network: Network, year: int) -> Worksheet:
    period = periods.based_on(network.kind.sector, year)
    kept = [
        _Review(reporter, year, owner)
        for reporter in books.reporters_in(network, period, year)
        for owner in sorted(owners_with_books(reporter.facts, year))
    ]
    if not kept:
        raise MissingInput(
            events.TrialBalanceReported.type, "the cost review of {year} begins with it", year=year
        )
    sections = [table for review in kept for table in review.tables()]
    notes = [note for review in kept for note in review.notes()]
    headline: dict[str, object] = {"claimed": None, "drafted": None}
    try:
        costs = costs_of(network, year, "network")
    except Unanswerable as error:
        notes.append(doubts.NO_TOTAL(error.message.text))
    else:
        claimed, cut, recognised = costs.totals
        rows = [*costs.rows, (network_costs.NETWORK_COSTS.title, costs.totals)]
        lines = [labelled(label, (first, last, less)) for label, (first, less, last) in rows]
        lines[-1] = lines[-1]._replace(is_total=True)
        columns = [network_costs.CLAIMED.title, law.DRAFTED.title, network_costs.CUT.title]
        sections.insert(0, section(Text("The claim, and the regulator's draft"), columns, lines))
        headline = {"claimed": claimed, "drafted": recognised if cut.value else None}
        notes += doubts.on_procedure(network, period, costs)
    headline |= {
        "year": year,
        "unmapped": [row.account.account for review in kept for row in review.now.unmapped],
        "peculiar": [position.id for review in kept for position in review.peculiar],
    }
    return Worksheet(words(TITLE, year), sections, notes, headline)


class _Review:
    """One owner's books of the year under review, and of the years before it."""

    def __init__(self, reporter: Reporter, year: int, owner: str) -> None:
        self._reporter, self._year = reporter, year
        self.now = accounts_of(reporter, year, owner)
        self._before = [
            accounts_of(reporter, each, owner)
            for each in range(year - law.YEARS_COMPARED + 1, year)
            if owner in owners_with_books(reporter.facts, each)
        ]
        self._compared = [each for each in self._before if each.has(PROFIT_AND_LOSS)]
        self.peculiar: list[Position] = []
        self._over_the_years = list(self._compare()) if self._compared else []

    def _titled(self, title: Word) -> Text:
        return words(title, self.now.of and f"({self.now.of})")

    def notes(self) -> Iterator[Note]:
        for accounts in (*self._before, self.now):
            yield from accounts.notes
        yield from (doubts.PECULIAR(self._year, item=each.title) for each in self.peculiar)
        yield from doubts.on_books(self._reporter, self.now, len(self._compared))

    def tables(self) -> Iterator[Table]:
        now, euros = self.now, [Text("Euros")]
        unmapped = [labelled(_name_of(row), [row.balance]) for row in now.unmapped]
        title = self._titled(Text("Accounts without a position (credits with a minus)"))
        yield section(title, euros, unmapped, is_detail=len(unmapped) > 50)
        title = self._titled(Text("From the books to the claim"))
        yield section(title, _BRIDGE, list(self._bridge(now, PROFIT_AND_LOSS)))
        yield section(
            self._titled(Text("Adjustments and their reasons")), euros, list(self._reasons())
        )
        years: list[Word] = [each.year for each in (*self._compared, now)]
        years += law.EARLIER_MEAN.title, law.ABOVE_MEAN.title
        yield section(self._titled(Text("The years side by side")), years, self._over_the_years)
        for accounts in (each for each in (*self._before, now) if each.year >= self._year - 1):
            title = self._titled(Text("Balance sheet of {year}", year=accounts.year))
            yield section(title, _BRIDGE, list(self._bridge(accounts, BALANCE_SHEET)), True)
        title = self._titled(Text("Reconciliation with the trial balance"))
        yield section(title, [law.DEBITS.title, law.CREDITS.title], list(self._reconciled()))

    def _bridge(self, accounts: Accounts, statement: str) -> Iterator[Row]:
        """Yields a row for each position. One that does not count has only its booked amount."""
        for name, adjusted in accounts.adjusted.items():
            position = POSITIONS[name]
            if position.statement != statement:
                continue
            changes = [amount for _, amount in accounts.adjustments.get(name, ())]
            added, taken = ([c for c in changes if (c.value > 0) == up] for up in (True, False))
            figures = (
                accounts.booked.get(name),
                law.ADDITIONS(total(added), accounts.year, adjusted.of) if added else None,
                law.REDUCTIONS(-total(taken), accounts.year, adjusted.of) if taken else None,
                adjusted if position.counts_as else None,
            )
            yield labelled(position.title, figures)

    def _reasons(self) -> Iterator[Row]:
        for accounts in (self.now, *reversed(self._before)):
            for name in accounts.adjusted:
                for reason, amount in accounts.adjustments.get(name, ()):
                    label = joined([words(accounts.year, POSITIONS[name].title), reason], ": ")
                    yield labelled(label, [amount])

    def _compare(self) -> Iterator[Row]:
        now, years = self.now, (*self._compared, self.now)
        expenses = now.sum_of(*(each.id for each in now.counting_as("expense"))).value
        for name, position in POSITIONS.items():
            amounts = [accounts.adjusted.get(name) for accounts in years]
            if position.statement != PROFIT_AND_LOSS or not (position.counts_as and any(amounts)):
                continue
            of = tag(now.of, name)
            earlier = total(each or ZERO for each in amounts[:-1]) / len(self._compared)
            mean = law.EARLIER_MEAN(earlier, self._year, of)
            above = law.ABOVE_MEAN((amounts[-1] or ZERO) - mean, self._year, of)
            rise = -above.value if position.is_credit else above.value
            is_peculiar = not position.passes_through and law.is_peculiar(
                rise, mean.value, expenses
            )
            self.peculiar += [position] if is_peculiar else []
            yield labelled(words(position.title, "(!)" * is_peculiar), [*amounts, mean, above])

    def _reconciled(self) -> Iterator[Row]:
        rows = self.now.rows
        if not rows:
            return
        parts: dict[str, list[Figure]] = {
            activity: [row.by_activity[activity] for row in rows if activity in row.by_activity]
            for activity in law.ACTIVITIES
        }
        parts[NOT_TAKEN] = [row.balance for row in rows if row.position == NOT_TAKEN]
        parts["unmapped"] = [row.balance for row in self.now.unmapped]
        titles = {**law.ACTIVITIES, NOT_TAKEN: choice(NOT_TAKEN), "unmapped": Text("Not mapped")}
        for name, amounts in parts.items():
            if amounts:
                yield labelled(titles[name], self._by_side(amounts, name))
        whole = self._by_side([row.balance for row in rows], "")
        yield labelled(Text("Trial balance"), whole, is_total=True)

    def _by_side(self, amounts: Sequence[Figure], name: str) -> list[Named]:
        of = tag(self.now.of, name)
        debits, credits = (total(a for a in amounts if (a.value > 0) == up) for up in (True, False))
        return [law.DEBITS(debits, self._year, of), law.CREDITS(-credits, self._year, of)]


def _name_of(row: Allocated) -> str:
    return f"{row.account.account} {row.account.name or ''}".strip()


def _years(network: Network) -> Subjects:
    years = sorted(years_with_accounts(network.facts))
    return {str(year): (year,) for year in years if periods.based_on(network.kind.sector, year)}


REVIEW = Question(cost_review, answers.CostReview, TITLE, _years, [], since=8)
