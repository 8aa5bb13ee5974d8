"""What KANU does to the assets of a base year. Later assets get theirs through the surcharge."""

from collections.abc import Iterator
from typing import NamedTuple

from regledger.calculations.capital.register import Additions, register_of
from regledger.calculations.network import Network
from regledger.law.capital.depreciation import InYear
from regledger.law.capital.kanu import ShortenedAsset


class Shortened(NamedTuple):
    source: Additions
    group: str
    usual: InYear
    now: InYear


def shortened(network: Network, year: int, acquired: range, known_in: int) -> Iterator[Shortened]:
    """Yields the shortened assets of some years, by the rules begun in `known_in` and by all."""
    register = register_of(network)
    for additions in register.additions_in(year, acquired):
        for holding in additions.holdings:
            asset = holding.asset
            if (
                isinstance(asset, ShortenedAsset)
                and register.has_part(additions.reporter, holding.part, year)
                and not register.is_under_measure(additions.reporter, holding.measure, year)
            ):
                usual = asset.as_known_in(known_in).in_year(year)
                yield Shortened(additions, holding.group.name, usual, asset.in_year(year))
