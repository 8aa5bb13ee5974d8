"""KANU for the assets of a base year. Later assets get theirs through the surcharge."""

from collections.abc import Iterator
from typing import NamedTuple

from regledger import events
from regledger.calculations.capital.register import Additions, register_of
from regledger.calculations.capital.shortenings import rules_for
from regledger.calculations.network import Member, Network, memoised, succession
from regledger.figures import Kind, Named, Note, Wording
from regledger.law.capital import kanu as law
from regledger.law.capital.depreciation import InYear
from regledger.law.periods import Period

_NO_ELEMENT = Wording(
    Kind.MISSING,
    "Depreciation is shortened, and no transformation element is recorded "
    "(transformation_element_set); it counts as 0.",
    "Die Abschreibung ist verkürzt, aber kein Transformationselement erfasst; es zählt als 0.",
)


class Shortened(NamedTuple):
    source: Additions
    group: str
    usual: InYear
    now: InYear


def element(member: Member, year: int) -> Named | None:
    entry = member.facts.one(events.TransformationElementSet, year)
    return entry and entry.figure(law.TRANSFORMATION_ELEMENT, "amount")


@memoised
def _named_by_assets(network: Network) -> set[tuple[int, int]]:
    """The first year of each asset's own rule, with the year of the asset."""
    return {
        (asset["kanu_from"], entry.data["year"])
        for entry in network.facts.all(events.InvestmentsReported)
        for asset in entry.data["assets"]
        if "kanu_from" in asset
    }


def has_rules(member: Member) -> bool:
    return any(rules_for(member)) or bool(_named_by_assets(member.network))


def starts(member: Member) -> set[int]:
    """The years in which a rule for its existing assets begins."""
    if member.network.kind.sector != "gas":
        return set()
    found = {
        first for _, rule, first in rules_for(member) if rule.first_year >= law.ALL_ASSETS_FROM
    }
    found |= {first for first, year in _named_by_assets(member.network) if first > year}
    return {first for first in found if first >= law.ALL_ASSETS_FROM}


def lacking_elements(network: Network, period: Period, year: int) -> Iterator[Note]:
    if network.kind.sector == "gas" and year >= law.ALL_ASSETS_FROM:
        held = network.held(year)
        for member in succession.covered(held, year, lambda m: element(m, year)).lacking:
            has_others = any(element(member, each) for each in period.years if each < year)
            if has_others or any(period.base_year < y <= year for y in starts(member)):
                yield from member.notes([_NO_ELEMENT()])


def shortened(network: Network, year: int, acquired: range, known_in: int) -> Iterator[Shortened]:
    """The assets of those years, with all rules and with those that had begun by `known_in`."""
    register = register_of(network)
    for each in register.additions(acquired, network.held(year)):
        for holding in each.holdings:
            asset = holding.asset
            if (
                isinstance(asset, law.ShortenedAsset)
                and register.has_part(each.member, holding.part, year)
                and not register.is_under_measure(each.member, holding.measure, year)
            ):
                usual = asset.as_known_in(known_in).in_year(year)
                yield Shortened(each, holding.group.name, usual, asset.in_year(year))
