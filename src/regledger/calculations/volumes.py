"""Forecasts and actual volumes as figures."""

from collections.abc import Iterable

from regledger.figures import ZERO, Figure, Kind, Named, Note, Wording, total
from regledger.law import tariffs as law
from regledger.law.tariffs import Demand, Use
from regledger.projections.entries import Entry, tag
from regledger.words import Text, Word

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
        # By label. A forecast's stand in events of their own.
        self.positions: dict[str, dict[str, Named]] = {
            label: {
                name: entry.figure(law.VOLUME, "positions", label, name, of=tag(of, label, name))
                for name in given
            }
            for label, given in sorted(entry.data.get("positions", {}).items())
        }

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


def load_notes(entry: Entry, name: Word) -> list[Note]:
    """For a peak that was taken from a load series."""
    days = entry.data.get("load_days")
    return [_NOT_A_YEAR(name, Text(days, days.replace(".", ",")))] if days else []
