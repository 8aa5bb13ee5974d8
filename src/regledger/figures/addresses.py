"""Gives every named figure an address of its own."""

from typing import NamedTuple

from regledger.figures.figure import Named


class Address(NamedTuple):
    """The key by which `explain`, a link and a workbook's cell find a figure."""

    name: str
    year: int | None
    of: str = ""
    # Tells apart the rare figures that agree in all the rest, such as the sum of a year's assets
    # and a group that a user has called "total". It is empty for the first of them.
    variant: str = ""


class Addresses:
    """Figures by their address. A figure that finds its address taken gets a numbered variant."""

    def __init__(self) -> None:
        # By name and year, then by `of`, and then by variant.
        self._figures: dict[tuple[str, int | None], dict[str, dict[str, Named]]] = {}

    def add(self, figure: Named) -> bool:
        """Gives a figure its address, and says whether it is new."""
        if self._variant_of(figure) is not None:
            return False
        by_of = self._figures.setdefault((figure.quantity.name, figure.year), {})
        variants = by_of.setdefault(figure.of, {})
        is_taken = figure.variant in variants
        variants[str(len(variants) + 1) if is_taken else figure.variant] = figure
        return True

    def of(self, figure: Named) -> Address:
        """Returns a figure's address. A figure that has none yet is given one."""
        self.add(figure)
        return Address(figure.quantity.name, figure.year, figure.of, self._variant_of(figure) or "")

    def at(self, address: Address) -> Named | None:
        return self.variants(address).get(address.variant)

    def variants(self, address: Address) -> dict[str, Named]:
        """Returns the figures with an address's name, year and `of`, by their variant."""
        return self.named(address.name, address.year).get(address.of, {})

    def named(self, name: str, year: int | None) -> dict[str, dict[str, Named]]:
        """Returns the figures of one name and year, by their `of` and their variant."""
        return self._figures.get((name, year), {})

    def years_of(self, name: str) -> list[int]:
        return sorted(year for each, year in self._figures if each == name and year)

    def _variant_of(self, figure: Named) -> str | None:
        known = self.named(figure.quantity.name, figure.year).get(figure.of, {})
        return next((variant for variant, each in known.items() if _is_same(each, figure)), None)


def _is_same(one: Named, other: Named) -> bool:
    """Recognises a figure that two statements have each worked out, or read from the same event."""
    return (one.value, one.read_at, one.variant) == (other.value, other.read_at, other.variant)
