"""Module 3 of § 14a EnWG: the price that keeps a household neutral, and the conditions."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from regledger import events
from regledger.calculations.network import Network
from regledger.calculations.price_sheets import PriceSheet
from regledger.errors import MissingInput, Unanswerable
from regledger.figures import Figure, Kind, Named, Note, Wording, total
from regledger.law import controllable as law
from regledger.law.positions import HIGH, LOW, Position
from regledger.projections.typed import figure_of
from regledger.words import Text

BROKEN = Wording(Kind.MISSING, "Module 3 breaks a condition of BK8-22/010-A: {0}.")
_NO_PROFILE = Wording(
    Kind.MISSING,
    "No household profile is recorded (household_profile_reported), so module 3 is not checked "
    "for neutrality.",
)


class Bands:
    """The two bands among a year's positions, on the latest profile up to that year."""

    def __init__(self, network: Network, year: int, known: Mapping[str, Position]) -> None:
        self._year = year
        self.high, self.low = (
            next((each for each in known.values() if each.kind == kind), None)
            for kind in (HIGH, LOW)
        )
        reports = network.facts.by_year(events.HouseholdProfileReported)
        latest = max((each for each in reports if each <= year), default=None)
        self._profile = reports[latest][0].fact.profile if latest else None
        self._energies: dict[str, Named] = {}
        self._read: dict[str, Named] = {}

    @property
    def waits_for_profile(self) -> bool:
        bands = self.high, self.low
        return (
            not self._profile
            and sum(bool(each and each.terms) for each in bands) == 1
            and all(bands)
        )

    def _sum(self, keys: list[str], of: str) -> Named:
        profile = self._profile
        if not profile or (lacking := next((k for k in keys if k not in profile), "")):
            raise MissingInput(
                events.HouseholdProfileReported.type,
                "module 3 needs a household's profile{at} to work out its open price",
                at=f" ({lacking})" if profile else "",
            )
        for key in (key for key in keys if key not in self._read):
            self._read[key] = figure_of(law.PROFILE, profile[key], of=key)
        return law.BAND_ENERGY(total(self._read[key] for key in keys), self._year, of)

    def energy(self, band: Position) -> Named:
        if band.kind not in self._energies:
            times = sorted(law.quarter_hours_in(band.times))
            keys = [law.profile_key(q, n) for q in law.quarters_in(band.quarters) for n in times]
            self._energies[band.kind] = self._sum(keys, band.label)
        return self._energies[band.kind]

    def solved(self, priced: Mapping[str, Position], standard: Figure | None) -> Position | None:
        """Returns the band that has no price in `priced`, with its price worked out.

        That price keeps the module neutral for the household profile. The result is None if no band
        lacks a price.
        """
        bands = [priced[band.label] for band in (self.high, self.low) if band]
        if all(band.terms for band in bands):
            return None
        own, *others = sorted(bands, key=lambda band: bool(band.terms))
        if not (standard and others and others[0].terms):
            raise Unanswerable(
                "Module 3 needs an energy price without load metering, both bands, and the "
                "price or the share of at least one."
            )
        if not self.energy(own).value:
            raise Unanswerable(
                "The household profile has no energy in the band {label}.", label=own.label
            )
        other = others[0].terms["energy_price"]
        price = law.neutral(standard, other, self.energy(others[0]), self.energy(own))
        return replace(own, terms={"energy_price": price})

    def household_gap(self, sheet: PriceSheet) -> Named | None:
        """Returns how much more a household pays with module 3. Rounding leaves a few cents."""
        standard, profile = sheet.prices[""].get("unmetered_price"), self._profile
        is_whole = profile and len(profile) == 4 * law.QUARTER_HOURS
        if not (self.high and self.low and standard and profile and is_whole):
            return None
        whole = self._sum(sorted(profile), "total")
        if not whole.value:
            return None
        more = total(
            (sheet.positions[band.label].terms["energy_price"] - standard) * self.energy(band)
            for band in (self.high, self.low)
        )
        return law.HOUSEHOLD_GAP((more / whole * law.HOUSEHOLD_KWH / 100).round(), self._year)

    def broken(self, sheet: PriceSheet) -> Iterator[Text]:
        high, low, standard = self.high, self.low, sheet.prices[""].get("unmetered_price")
        if not (high and low and standard):
            if high or low:
                yield Text("it needs a high band, a low band and a standard price")
            return
        yield from law.broken_by_times((high.times, high.quarters), (low.times, low.quarters))
        prices = (sheet.positions[band.label].terms["energy_price"].value for band in (high, low))
        yield from law.broken_by_prices(standard.value, *prices)
        # Half of a price's last digit, on all of the household's energy.
        if (gap := self.household_gap(sheet)) and abs(gap.value) * 20_000 > law.HOUSEHOLD_KWH:
            yield Text("a household on the profile must pay the same with and without it")

    def notes(self, sheet: PriceSheet) -> Iterator[Note]:
        yield from map(BROKEN, self.broken(sheet))
        if self.high and self.low and not self.household_gap(sheet):
            yield _NO_PROFILE()
