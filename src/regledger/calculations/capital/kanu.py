"""KANU: which rule shortens a gas asset's depreciation in which year."""

from typing import NamedTuple

from regledger import events
from regledger.calculations.network import Network, memoised
from regledger.figures import tag
from regledger.law.capital import kanu as law
from regledger.law.capital.asset_groups import find_group
from regledger.projections.typed import figure_if_given, figure_of


class Rule(NamedTuple):
    # None for a rule that covers all asset groups.
    group: str | None
    shortening: law.Shortening
    # The year from which it holds for the assets in question. That may be after its first year.
    holds_from: int
    is_of_scenario: bool


@memoised
def own_rules(network: Network, of: str) -> list[Rule]:
    """Returns the rules by first year. Of two spellings of a group, the later event is last."""
    rules, entries = [], network.facts.all(events.DepreciationShortened)
    for entry in sorted(entries, key=lambda each: (each.fact.first_year, each.rank)):
        stated, first = entry.fact, entry.fact.first_year
        group = find_group("gas", stated.group or "")
        name = group.name if group else None
        end = figure_of(law.END_YEAR, stated.end_year, first, tag(of, name))
        rate = figure_if_given(law.DEGRESSIVE_RATE, stated.degressive_rate, first, end.of)
        rules.append(Rule(name, law.Shortening(first, end, rate), first, entry.is_of_scenario))
    return rules


def shortenings(
    rules: list[Rule], group: str, acquired: int, own: law.Shortening | None
) -> tuple[tuple[law.Shortening, ...], list[law.Shortening]]:
    """Returns the rules that one asset follows, in order, and the later ones that it ignores.

    The asset's own rule goes before its group's, and that before the one for all groups. A
    scenario's rule goes before them all.
    """
    # Each with whether it is a scenario's, and how closely it names the asset.
    offered = [((False, 2), own)] if own else []
    for rule in rules:
        is_for_new_assets = rule.shortening.first_year < law.ALL_ASSETS_FROM
        if rule.group in (None, group) and not (
            is_for_new_assets and acquired < law.NEW_ASSETS_FROM
        ):
            strength = rule.is_of_scenario, 1 if rule.group else 0
            offered.append((strength, rule.shortening._replace(first_year=rule.holds_from)))
    followed, passed_over, strongest = [], [], (False, 0)
    for strength, shortening in sorted(offered, key=lambda each: (each[1].first_year, each[0])):
        if strength >= strongest:
            followed.append(shortening)
            strongest = strength
        elif strength[0] == strongest[0]:
            passed_over.append(shortening)
    return tuple(followed), passed_over


def has_rules(network: Network, rules: list[Rule]) -> bool:
    return bool(rules or _named_by_assets(network))


def starts(network: Network, rules: list[Rule]) -> set[int]:
    """Returns the years in which a rule for the network's existing assets begins."""
    if network.kind.sector != "gas":
        return set()
    found = {rule.holds_from for rule in rules if rule.shortening.first_year >= law.ALL_ASSETS_FROM}
    found |= {first for first, acquired in _named_by_assets(network) if first > acquired}
    return {first for first in found if first >= law.ALL_ASSETS_FROM}


@memoised
def _named_by_assets(network: Network) -> set[tuple[int, int]]:
    """Returns the first year of each asset's own rule, with the year of the asset."""
    return {
        (asset.kanu_from, entry.fact.year)
        for entry in network.facts.all(events.InvestmentsReported)
        for asset in entry.fact.assets
        if asset.kanu_from
    }
