"""The mapping of accounts as a table, to be edited in a spreadsheet and imported again."""

from collections.abc import Iterator

from regledger import events
from regledger.calculations.capital.allocation import mapping_for, rules_of
from regledger.calculations.network import Network
from regledger.events.labels import CHOICES
from regledger.events.review import account_key
from regledger.files.importers.account_mapping import LAYOUT


def as_rows(network: Network, year: int, owner: str | None) -> Iterator[list[str]]:
    """Yields the headings, the rules, and then each account with a balance that none covers."""
    facts = network.facts
    mapping = mapping_for(facts, year, facts.spelling_of(owner) if owner else "")
    trial = facts.find(events.TrialBalanceReported, year, owner)
    rules, accounts = mapping.rules if mapping else [], trial.accounts if trial else []
    names = {account_key(each.account): each.name for each in accounts}
    yield list(map(LAYOUT.label, LAYOUT.spellings))
    for rule in rules:
        name = None if rule.last_account else names.get(account_key(rule.account))
        where = CHOICES[rule.form_position], CHOICES.get(rule.activity or ""), rule.allocation_key
        yield [each or "" for each in (rule.account, rule.last_account, *where, name)]
    covered = rules_of([each.account for each in accounts], rules)
    for each in accounts:
        if each.account_balance and account_key(each.account) not in covered:
            yield [each.account, "", "", "", "", each.name or ""]
