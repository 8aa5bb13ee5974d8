"""Takes a trial balance's accounts to their positions, and shares them out among the activities."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from regledger import events
from regledger.errors import MissingInput
from regledger.events.review import LedgerAccount, MappingRule, account_key
from regledger.figures import Figure, Kind, Named, Note, Wording, tag
from regledger.law.capital import review as law
from regledger.law.capital.positions import NOT_TAKEN
from regledger.projections.facts import Facts
from regledger.projections.typed import figure_of
from regledger.words import folded

_KEY_OF_ANOTHER_YEAR = Wording(
    Kind.REMARK, "Allocation keys of {0} also serve these years, which have none: {items}."
)
Chosen = TypeVar("Chosen", events.AccountsMapped, events.AllocationKeySet)


class Allocated(NamedTuple):
    """One account with a balance. Debits are positive."""

    account: LedgerAccount
    balance: Named
    # None if no rule covers it.
    rule: MappingRule | None
    by_activity: dict[str, Figure]

    @property
    def position(self) -> str | None:
        return self.rule.form_position if self.rule else None


def in_force(choices: Iterable[Chosen], year: int) -> Chosen | None:
    """Returns the year's own choice, or else the last before it, or else the first after it."""
    return min(choices, key=lambda each: (each.year > year, abs(each.year - year)), default=None)


def _of_owner(facts: Facts, model: type[Chosen], owner: str) -> list[Chosen]:
    return [entry.fact for entry in facts.all(model) if (entry.fact.owner or "") == owner]


def mapping_for(facts: Facts, year: int, owner: str) -> events.AccountsMapped | None:
    return in_force(_of_owner(facts, events.AccountsMapped, owner), year)


def rules_of(accounts: Sequence[str], rules: Sequence[MappingRule]) -> dict[int | str, MappingRule]:
    """Returns the narrowest rule that covers each account, by the account's key."""
    found = {account_key(rule.account): rule for rule in rules if not rule.span}
    numbers = sorted(key for key in map(account_key, accounts) if isinstance(key, int))
    spans = [(span, rule) for rule in rules if (span := rule.span)]
    for (first, last), rule in sorted(spans, key=lambda each: each[0][0] - each[0][1]):
        covered = numbers[bisect_left(numbers, first) : bisect_right(numbers, last)]
        found.update(dict.fromkeys(covered, rule))
    return found


class Allocation:
    def __init__(self, facts: Facts, report: events.TrialBalanceReported, of: str) -> None:
        self._year, self._of, owner = report.year, of, report.owner or ""
        self._keys = _of_owner(facts, events.AllocationKeySet, owner)
        self._shares: dict[str, dict[str, Figure]] = {}
        self.notes: list[Note] = []
        mapping = mapping_for(facts, report.year, owner)
        rules = rules_of(
            [each.account for each in report.accounts], mapping.rules if mapping else ()
        )
        self.rows = list(self._allocated(report, rules))

    def _allocated(
        self, report: events.TrialBalanceReported, rules: dict[int | str, MappingRule]
    ) -> Iterator[Allocated]:
        for account in (each for each in report.accounts if each.account_balance):
            name = tag(self._of, " ".join(filter(None, (account.account, account.name))))
            balance = figure_of(law.ACCOUNT_BALANCE, account.account_balance, of=name)
            rule, parts = rules.get(account_key(account.account)), dict[str, Figure]()
            if rule and rule.form_position != NOT_TAKEN and rule.allocation_key:
                shared = law.shared_out(balance, self._shares_of(rule.allocation_key))
                parts = {a: law.KEYED(part, self._year, tag(name, a)) for a, part in shared.items()}
            elif rule and rule.form_position != NOT_TAKEN and rule.activity:
                parts = {rule.activity: balance}
            yield Allocated(account, balance, rule, parts)

    def _shares_of(self, label: str) -> dict[str, Figure]:
        if label in self._shares:
            return self._shares[label]
        key = in_force((e for e in self._keys if folded(e.label) == folded(label)), self._year)
        if not key:
            raise MissingInput(
                events.AllocationKeySet.type,
                "the mapping names the allocation key {label!r}, which has no shares",
                label=label,
            )
        if key.year != self._year:
            self.notes.append(_KEY_OF_ANOTHER_YEAR(key.year, item=self._year))
        self._shares[label] = {
            activity: figure_of(law.KEY_SHARE, share, of=tag(self._of, key.label, activity))
            for activity in law.ACTIVITIES
            if (share := key.activity_shares.get(activity))
        }
        return self._shares[label]
