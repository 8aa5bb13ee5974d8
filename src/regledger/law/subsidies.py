"""§§ 24b, 24c EnWG: the federal subsidies to the costs of electricity transmission."""

from collections.abc import Mapping

from regledger.figures import Figure, Named, Quantity, larger, total

FEDERAL_SUBSIDY = Quantity(
    "federal_subsidy", "Federal subsidy", "Bundeszuschuss", "§§ 24b, 24c EnWG"
)
CAP_IN_KEY = Quantity(
    "cap_in_key",
    "Cap behind the published charges",
    "Erlösobergrenze der veröffentlichten Entgelte",
    "§ 24b Abs. 2, § 24c Abs. 2 EnWG",
)

# § 24b splits it by each cap's rise over the year before, § 24c by the caps themselves.
SPLIT_BY_RISE = 2023
INSTALMENTS = {2023: 12, 2026: 10}


def instalments(year: int) -> int:
    """Returns the number of a subsidy's instalments. Other years follow the latest statute."""
    return INSTALMENTS.get(year, INSTALMENTS[max(INSTALMENTS)])


def rise(cap: Figure, year_before: Figure) -> Figure:
    """Returns by how much a cap rose. One that fell gives 0, and so gets no share."""
    return larger(cap - year_before, 0)


def split(whole: Figure, keys: Mapping[str, Figure], year: int) -> dict[str, Named]:
    together = total(keys.values())
    return {
        name: FEDERAL_SUBSIDY((whole * key / together).round(), year, name)
        for name, key in keys.items()
    }
