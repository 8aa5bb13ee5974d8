"""Forecasts and actual volumes as figures."""

from collections.abc import Iterable
from decimal import Decimal

from regledger import events
from regledger.events.positions import PositionVolumes
from regledger.figures import ZERO, Figure, Kind, Named, Note, Wording, tag, total
from regledger.law import tariffs as law
from regledger.law.tariffs import Demand, Use
from regledger.projections.typed import Number, figure_if_given, figure_of, figures_in
from regledger.words import Word, formatted

_NOT_A_YEAR = Wording(
    Kind.MISSING,
    "{0}: the load covers {1} days, which is not one year. It is priced as if it were.",
)

VolumesEvent = (
    events.SalesForecastReported | events.SalesReported | events.TransmissionDataExchanged
)


class Volumes:
    """The volumes in one event. Each is read once, so that all formulas share it."""

    def __init__(self, report: VolumesEvent, of: str) -> None:
        self.report, self._of = report, of
        self.levels = [name for name in law.LEVELS if name in report.levels]
        self._read: dict[tuple[str, ...], Named | None] = {}
        # By label. A forecast's stand in events of their own.
        self.positions: dict[str, dict[str, Named]] = {}
        if isinstance(report, events.SalesReported):
            for label, given in sorted(report.positions.items()):
                self.positions[label] = self._of_position(label, given)

    def _of_position(self, label: str, given: PositionVolumes) -> dict[str, Named]:
        def figure(name: str, number: Number) -> Named:
            return figure_of(law.VOLUME, number, of=tag(self._of, label, name))

        return figures_in(given, sorted(PositionVolumes.model_fields), figure)

    def given(self, *path: str) -> Named | None:
        """Returns the event's own field, or with two steps a level's field, if it is given."""
        if path not in self._read:
            *level, field = path
            part = self.report.levels.get(level[0]) if level else self.report
            is_setting = field.startswith(("start", "base_price", "reserve"))
            quantity = law.SETTING if is_setting else law.VOLUME
            # Forecasts, actual sales and exchanged data each have only some of the fields.
            number = getattr(part, field, None)
            self._read[path] = figure_if_given(quantity, number, of=tag(self._of, *path))
        return self._read[path]

    def __call__(self, *path: str) -> Figure:
        return self.given(*path) or ZERO

    def band(self, level: str, side: str) -> Use:
        return Use(self(level, f"{side}_load"), self(level, f"{side}_energy"))

    def demand(self, is_transmission: bool) -> dict[str, Demand]:
        """Returns the demand on each level.

        Unless the forecast says otherwise, a level draws its own peak, and all the energy taken
        from it.
        """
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


def load_notes(load_days: Decimal | None, name: Word) -> list[Note]:
    """Notes a peak that was taken from a load series which does not cover just one year."""
    if load_days is None:
        return []
    return [_NOT_A_YEAR(name, formatted(load_days, "f"))]
