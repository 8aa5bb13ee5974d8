"""Forecasts, actual volumes and published prices as figures, and the revenue that they give."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from regledger.events import PriceSheetPublished
from regledger.events.charges import UNMETERED_PRICES
from regledger.events.labels import words
from regledger.figures import ZERO, Figure, Kind, Named, Note, Wording, total
from regledger.law import tariffs as law
from regledger.law.tariffs import Band, Demand, Prices, Use
from regledger.projections.entries import Entry, tag
from regledger.projections.facts import Facts
from regledger.words import Text, Word

_NO_PRICE = Wording(
    Kind.MISSING,
    "The price sheet has no prices for {items}; those volumes bring no revenue.",
    "Das Preisblatt nennt keine Preise für {items}; diese Mengen bringen keine Erlöse.",
)
_NOT_A_YEAR = Wording(
    Kind.MISSING,
    "{0}: the load covers {1} days, which is not one year. It is priced as if it were.",
    "{0}: Der Lastgang umfasst {1} Tage und damit nicht genau ein Jahr. Gerechnet wird, als wäre "
    "es eines.",
)


class Volumes:
    """The volumes in one event. Each is read once, so that all formulas share it."""

    def __init__(self, entry: Entry, of: str) -> None:
        self.entry, self._of = entry, of
        self.levels = [name for name in law.LEVELS if name in entry.data["levels"]]
        self._read: dict[tuple[str, ...], Named | None] = {}

    def given(self, *path: str) -> Named | None:
        if path not in self._read:
            steps = ("levels", *path) if path[1:] else path
            is_setting = path[-1].startswith(("start", "base_price", "reserve"))
            self._read[path] = self.entry.optional(
                law.SETTING if is_setting else law.VOLUME, *steps, of=tag(self._of, *path)
            )
        return self._read[path]

    def __call__(self, *path: str) -> Figure:
        return self.given(*path) or ZERO

    def band(self, level: str, side: str) -> Use:
        return Use(self(level, f"{side}_load"), self(level, f"{side}_energy"))

    def demand(self, is_transmission: bool) -> dict[str, Demand]:
        """Unless told otherwise, a level draws its own peak, and all the energy taken from it."""
        demand: dict[str, Demand] = {}
        passed_down: list[Figure] = []
        for level in reversed(self.levels):
            bands = self.band(level, "below"), self.band(level, "above")
            unmetered = None
            if level == law.LOW_VOLTAGE and self.given("unmetered_energy"):
                unmetered = Use(self("unmetered_load"), self("unmetered_energy"))
            taken = total([*(use.energy for use in (*bands, unmetered) if use), *passed_down])
            draw = Use(
                self.given(level, "draw_load") or self(level, "peak"),
                self.given(level, "draw_energy") or taken,
            )
            start = self.given(level, "start") or law.default_start(level, is_transmission)
            demand[level] = Demand(self(level, "peak"), *bands, start, draw, unmetered)
            passed_down = [draw.energy]
        return demand


def joined(demands: Iterable[Demand], peak: Figure) -> Demand:
    listed = list(demands)

    def summed(side: str) -> Use:
        return Use(*map(total, zip(*(getattr(demand, side) for demand in listed), strict=True)))

    return Demand(peak, summed("below"), summed("above"), listed[0].start, summed("draw"))


@dataclass
class PriceSheet:
    """Prices by level and by the names of `price_sheet_published`. The level "" has the others."""

    prices: dict[str, dict[str, Named]] = field(default_factory=dict)

    @classmethod
    def published(cls, entry: Entry) -> "PriceSheet":
        def read(level: str, names: Iterable[str]) -> dict[str, Named]:
            path = ("levels", level) if level else ()
            return {
                n: entry.figure(
                    law.PUBLISHED_PRICE, *path, n, of=tag(entry.data["status"], level, n)
                )
                for n in names
            }

        levels: Mapping[str, Any] = entry.data["levels"]
        others = [n for n in UNMETERED_PRICES if n in entry.data]
        return cls(
            {level: read(level, levels[level]) for level in law.LEVELS if level in levels}
            | {"": read("", others)}
        )

    @property
    def levels(self) -> list[str]:
        return [level for level in self.prices if level]

    def of(self, level: str) -> Prices:
        a, b, c, d = (self.prices[level][name] for name in law.PRICE_NAMES)
        return Prices(Band(a, b), Band(c, d))

    def price(self, level: str, name: str) -> Figure:
        return self.prices.get(level, {}).get(name) or ZERO

    def charges(self, volumes: Volumes) -> dict[str, Figure]:
        """Revenue by level, and from withdrawals without load metering."""
        sums = {}
        for level in volumes.levels:
            if level not in self.prices:
                sums[level] = ZERO.noting(_NO_PRICE(item=words(level)))
                continue
            below, above = self.of(level)
            sums[level] = below.charge(volumes.band(level, "below")) + above.charge(
                volumes.band(level, "above")
            )
        if volumes.given("unmetered_energy") or volumes.given("unmetered_points"):
            price = self.prices[""].get("unmetered_price") or ZERO.noting(
                _NO_PRICE(item=Text("unmetered", "Entnahmen ohne Leistungsmessung"))
            )
            sums["unmetered"] = law.unmetered_charge(
                price,
                volumes("unmetered_energy"),
                self.price("", "base_price"),
                volumes("unmetered_points"),
            )
        return sums

    def metering(self, volumes: Volumes) -> Figure:
        pairs = [
            (self.prices.get(level, {}).get("metering"), volumes(level, "points"))
            for level in volumes.levels
        ]
        pairs.append((self.prices[""].get("unmetered_metering"), volumes("unmetered_points")))
        return total(price * points for price, points in pairs if price)


def publication(facts: Facts, year: int) -> Entry | None:
    return facts.one(PriceSheetPublished, year, "final") or facts.one(
        PriceSheetPublished, year, "provisional"
    )


def load_notes(entry: Entry, name: Word) -> list[Note]:
    """For a peak that was taken from a load series."""
    days = entry.data.get("load_days")
    return [_NOT_A_YEAR(name, Text(days, days.replace(".", ",")))] if days else []
