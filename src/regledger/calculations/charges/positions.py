"""A year's further positions as they are set, and what they leave for the general prices."""

from collections.abc import Iterator
from dataclasses import replace

from regledger import events
from regledger.calculations.charges.module_3 import Bands
from regledger.calculations.network import Network
from regledger.calculations.price_sheets import (
    MODULE_LABELS,
    flat_points,
    general_prices_for,
    position_in,
)
from regledger.calculations.volumes import Volumes
from regledger.errors import Unanswerable
from regledger.events.labels import FIELDS, words
from regledger.figures import ZERO, Asked, Figure, Kind, Named, Note, Wording, tag, total
from regledger.law import positions as law
from regledger.law import tariffs
from regledger.law.positions import General, Position
from regledger.projections.typed import Number, figure_of, figures_in
from regledger.words import Label, Text

FORECAST = Text("The forecast")
NO_VOLUME = Wording(
    Kind.MISSING, "{0} lacks the {1} of {items}, so that is missing from the revenue."
)
_NO_FORECAST_VOLUME = Wording(
    Kind.MISSING,
    "The forecast lacks the {0} of {items}, so that is missing from the revenue.",
    Asked(events.PricePositionSet.type),
)
_METERS_DIFFER = Wording(
    Kind.REMARK,
    "The devices' prices do not cover exactly the metering costs, as § 17 Abs. 7 StromNEV wants. "
    "The general prices make up the difference, at {items}.",
)
_MODULE_3_WAITS = Wording(
    Kind.MISSING,
    "Module 3 is left out, since its open price needs a household's profile "
    "(household_profile_reported).",
)
_NOT_SET_AGAIN = Wording(
    Kind.MISSING, "Set for the year before, and not for this one (price_position_set): {items}."
)


def lacking_volumes(what: Text, known: list[Position], volumes: Volumes) -> Iterator[Note]:
    for position in known:
        for name in law.volumes_for(position):
            if name not in volumes.positions.get(position.label, ()):
                label = Label(name, FIELDS[name].de.partition(",")[0])
                if what is FORECAST:
                    yield _NO_FORECAST_VOLUME(label, item=position.label)
                else:
                    yield NO_VOLUME(what, label, item=position.label)


class Settings:
    def __init__(self, network: Network, year: int, volumes: Volumes) -> None:
        """Reads a year's positions, and adds their volumes to the forecast."""
        self._year, self._volumes = year, volumes
        by_year = network.facts.by_year(events.PricePositionSet)
        self.positions: dict[str, Position] = {}
        for entry in by_year.get(year, ()):
            label = entry.fact.label
            terms = _read(entry.fact, (*law.PRICES, "share", "hours"))
            self.positions[label] = position_in(entry.fact, label, terms)
            volumes.positions[label] = _read(entry.fact, law.VOLUMES)
        self._require_distinct()
        earlier = {entry.fact.label for entry in by_year.get(year - 1, ())}
        self.notes = [_NOT_SET_AGAIN(item=label) for label in earlier - self.positions.keys()]
        self.bands = Bands(network, year, self.positions)
        # The other prices can be shown while module 3 waits for its profile.
        self.lacks_module_3 = self.bands.waits_for_profile
        self.volumes_left_out = {}
        if self.lacks_module_3:
            self.notes.append(_MODULE_3_WAITS())
            for band in filter(None, (self.bands.high, self.bands.low)):
                del self.positions[band.label]
                self.volumes_left_out[band.label] = volumes.positions.pop(band.label)
            self.bands = Bands(network, year, self.positions)

    def _require_distinct(self) -> None:
        first: dict[tuple[str, str], str] = {}
        for each in self.positions.values():
            other = each.label
            if each.kind in (*law.SINGLE, "monthly"):
                other = first.setdefault((each.kind, each.level), each.label)
            has_wrong_name = any(
                each.label == n and each.kind != k for k, n in MODULE_LABELS.items()
            )
            if other != each.label or has_wrong_name:
                raise Unanswerable(
                    "The position {label} clashes with {other}: a sheet has that only once. "
                    "Retract one.",
                    label=each.label,
                    other=other,
                )

    def price_lighting(self, costs: Figure | None) -> None:
        """Gives street lighting that has no price the energy price that covers its cost centre."""
        for each in [p for p in self.positions.values() if p.kind == "street_lighting"]:
            if each.terms.keys() - {"base_price"}:
                continue
            volumes = self._volumes.positions[each.label]
            if not costs or not volumes.get("energy", ZERO).value:
                raise Unanswerable(
                    "The position {label} needs a price, a share or its hours, or else its "
                    "energy and a cost centre for street lighting.",
                    label=each.label,
                )
            rest = costs - each.terms.get("base_price", ZERO) * volumes.get("points", ZERO)
            if rest.value < 0:
                raise Unanswerable(
                    "The base price of {label} brings in more than street lighting costs.",
                    label=each.label,
                )
            price = (rest / volumes["energy"] * 100).round()
            self.positions[each.label] = replace(each, terms={**each.terms, "energy_price": price})

    def metering(self, level: str, costs: Figure | None) -> tuple[Figure | None, Figure | None]:
        """Returns the price for a point without a listed device, and the costs no price covers."""
        devices = [p for p in self.positions.values() if p.kind in law.METERS and p.level == level]
        counts = [(p.terms, self._volumes.positions[p.label].get("points", ZERO)) for p in devices]
        flat = flat_points(self._volumes, level, self.positions)
        weight = total([flat, *(terms["share"] * n for terms, n in counts if "share" in terms)])
        fixed = [terms["base_price"] * n for terms, n in counts if "base_price" in terms]
        rest = (costs or ZERO) - total(fixed) if fixed else costs
        if costs and rest and weight.value and rest.value >= 0:
            return rest / weight, None
        if costs and rest and abs(rest.value) >= 1:
            self.notes.append(_METERS_DIFFER(item=words(level or "unmetered")))
        return None, rest if fixed else None

    def charged(self, general: General, home: str, lowest: str) -> dict[str, Position]:
        """Returns the positions that help to cover a level's costs, with unrounded prices.

        Metering is not among them, since it covers its own costs.
        """
        found = {}
        for each in self.positions.values():
            is_here = each.home == home or (home == lowest and not each.level)
            if is_here and law.KINDS[each.kind].sign and each.kind not in law.METERS:
                with general_prices_for(each):
                    found[each.label] = replace(each, terms=law.terms_of(each, general))
        if home == lowest and (open_band := self.bands.solved(found, general.standard)):
            found[open_band.label] = open_band
        return found

    def revenue(self, general: General, home: str, lowest: str, of: str) -> list[Named]:
        sums = []
        for label, each in self.charged(general, home, lowest).items():
            with general_prices_for(each):
                amount = law.revenue(each, self._volumes.positions[label], general)
            sums.append(tariffs.SIDE_REVENUE(amount, self._year, tag(of, label)))
        return sums


def _read(position: events.PricePositionSet, names: tuple[str, ...]) -> dict[str, Named]:
    quantities = {"share": law.SHARE} | dict.fromkeys(law.VOLUMES, tariffs.VOLUME)

    def figure(name: str, number: Number) -> Named:
        of = tag("forecast", position.label, name)
        return figure_of(quantities.get(name, tariffs.SETTING), number, of=of)

    return figures_in(position, names, figure)
