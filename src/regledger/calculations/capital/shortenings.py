"""Which KANU rule an asset follows in which year."""

from collections.abc import Iterator

from regledger.calculations.network import Member, Network, memoised
from regledger.events import DepreciationShortened
from regledger.law.capital import kanu
from regledger.law.capital.asset_groups import find_group
from regledger.projections.entries import tag


@memoised
def _rules_of(network: Network, of: str) -> list[tuple[str | None, kanu.Shortening]]:
    """Each with its group, by first year. Of two spellings of a group, the later event is last."""
    found, entries = [], network.facts.all(DepreciationShortened)
    for entry in sorted(entries, key=lambda each: (each.data["first_year"], each.rank)):
        group, first = find_group("gas", entry.data.get("group", "")), entry.data["first_year"]
        name = group.name if group else None
        end = entry.figure(kanu.END_YEAR, "end_year", year=first, of=tag(of, name))
        rate = entry.optional(kanu.DEGRESSIVE_RATE, "degressive_rate", year=first, of=end.of)
        found.append((name, kanu.Shortening(first, end, rate)))
    return found


def rules_for(member: Member) -> Iterator[tuple[str | None, kanu.Shortening, int]]:
    """Each with the year from which it holds: a taker's no sooner than the transfer."""
    keeper: Member | None = member
    since = 0
    while keeper:
        for name, rule in _rules_of(keeper.network, keeper.tag):
            yield name, rule, max(rule.first_year, since)
        since, keeper = max(since, keeper.first_year), keeper.taker


def _offered(member: Member, group: str, acquired: int) -> Iterator[tuple[int, kanu.Shortening]]:
    """With how closely each names the asset."""
    for name, rule, first in rules_for(member):
        is_early = rule.first_year < kanu.ALL_ASSETS_FROM and acquired < kanu.NEW_ASSETS_FROM
        if name in (None, group) and not is_early:
            yield bool(name), rule._replace(first_year=first)


def shortenings(
    member: Member, group: str, acquired: int, own: list[kanu.Shortening]
) -> tuple[kanu.Shortening, ...]:
    """The asset's own rule goes before its group's, and that before the one for all groups."""
    offered = [*_offered(member, group, acquired), *((2, rule) for rule in own)]
    rules, closest = [], 0
    for closeness, rule in sorted(offered, key=lambda each: (each[1].first_year, each[0])):
        if closeness >= closest:
            rules.append(rule)
            closest = closeness
    return tuple(rules)
