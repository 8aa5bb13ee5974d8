"""§ 24 ARegV: the simplified procedure, in which a flat share replaces most itemised costs."""

from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from regledger.figures import Figure, Quantity, total
from regledger.law.periods import Period

FLAT_SHARE = Quantity(
    "flat_share",
    "Flat non-controllable share",
    "Pauschaler Anteil",
    "§ 24 Abs. 2 ARegV",
    "fraction",
)

ADJUSTED_ITEMS = ("upstream_network", "inverter_retrofit", "avoided_charges")  # Abs. 3
LARGE_ITEMS = ("upstream_network", "avoided_charges")


class _Rule(NamedTuple):
    share: Decimal
    on_top: tuple[str, ...]


# Abs. 2 Satz 3 in the text of 2012, and since the amendment of 2016.
_EARLY, _LATE = _Rule(Decimal("0.45"), ()), _Rule(Decimal("0.05"), LARGE_ITEMS)
_RULES = {1: _EARLY, 2: _EARLY, 3: _LATE, 4: _LATE}


def flat_non_controllable(
    period: int, total_costs: Figure, items: Mapping[str, Figure], share: Figure | None
) -> Figure:
    rule = _RULES[period]
    flat = total_costs * (share or FLAT_SHARE(rule.share))
    return total([flat, *(items[name] for name in rule.on_top if name in items)])


def hides_base(period: Period, item: str) -> bool:
    """Says whether the flat share holds a large item.

    If it does, a base amount that the decision does not name cannot be taken as zero.
    """
    return item in LARGE_ITEMS and item not in _RULES[period.number].on_top
