"""A gas network's customers, as forecast or as they were, and what a price sheet earns on them."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from regledger import events
from regledger.calculations.gas.sheet import GasSheet, Metered
from regledger.errors import Unanswerable
from regledger.events.labels import FIELDS
from regledger.figures import Asked, Figure, Kind, Named, Note, Wording, constant, tag, total
from regledger.law import gas_charges as law
from regledger.law.gas_charges import Curve
from regledger.projections.typed import figure_if_given, figure_of
from regledger.words import folded

METERING = ("meters", "readings")
_HOURS_IN_LEAP_YEAR = 8784
_PEAK_TOO_LOW = Wording(
    Kind.MISSING, "The peak is too low to give that energy in a year. Check the units of: {items}."
)
_NO_CUSTOMERS = Wording(
    Kind.MISSING, "There are prices, but no customers, for {items}. They bring no revenue."
)
_NO_COUNT = Wording(
    Kind.MISSING, "{0}: there is a price, but no number, for {items}. It brings no revenue."
)
_NO_PRICE = Wording(
    Kind.MISSING, "{0}: there is a number, but no price, for {items}. It brings no revenue."
)
_NO_METERING = Wording(
    Kind.MISSING,
    "No meters or readings have prices, so metering brings no revenue.",
    Asked(events.GasPricingChosen.type, field="meters"),
)
_NO_REBATE = Wording(
    Kind.MISSING,
    "No municipal rebate is given, so municipal customers pay the full charge.",
    Asked(events.GasPricingChosen.type, field="municipal_rebate"),
)
_SPLIT_GROUP = Wording(
    Kind.MISSING,
    "The list of customers is kept in groups up to round limits. The steps {items} end within a "
    "group, which is priced by its mean.",
)
_BY_MEAN = Wording(
    Kind.REMARK,
    "Each group without load metering is priced by its mean. That is exact only if all its "
    "customers fall into the same step.",
)
_BASE_LEFT_OUT = Wording(
    Kind.MISSING,
    "Volumes by zone cannot show the printed base amounts, which differ from the zones below. "
    "Report the metered customers singly.",
    Asked(events.SalesReported.type),
)
_PAYS_SPECIAL = Wording(
    Kind.REMARK, "These customers pay their special charge, and so not the general prices: {items}."
)
_NOT_AMONG_GROUPS = Wording(
    Kind.REMARK,
    "No customer is named like the special charge {items}. If that customer stands under another "
    "name, leave it out, or it pays twice.",
)
_PARTS_DISAGREE = Wording(
    Kind.MISSING,
    "Each part of the year must give the whole year's peak and energy, and the parts must add up "
    "to that energy. They do not, so the revenue is wrong, for: {items}.",
)
_MANY_METERED = Wording(
    Kind.REMARK,
    "Metered customers in one group are priced by their mean. That is exact only if they all fall "
    "into the same zones: {items}.",
)


def peak_notes(energy: Figure, peak: Figure | None, label: str) -> list[Note]:
    is_too_low = peak and energy.value > peak.value * _HOURS_IN_LEAP_YEAR
    return [_PEAK_TOO_LOW(item=label)] if is_too_low else []


def contradictions(parts: Sequence[events.SalesReported]) -> Iterator[Note]:
    """Notes each group that all parts of a year report, and on whose year they disagree."""
    for label in parts[0].groups if parts[1:] else ():
        groups = [part.groups[label] for part in parts if label in part.groups]
        if len(groups) < len(parts) or len({group.points for group in groups}) > 1:
            # Customers have come or gone.
            continue
        of_year = {(group.peak, group.yearly_energy) for group in groups}
        summed = total(constant(group.energy) for group in groups)
        # Each part may be rounded to whole kWh for each customer.
        tolerated = len(parts) * groups[0].points
        if len(of_year) > 1 or abs((summed - (groups[0].yearly_energy or 0)).value) > tolerated:
            yield _PARTS_DISAGREE(item=label)


class Time(NamedTuple):
    """The part of a report that one sheet prices, where that is not a whole year."""

    # The sheet's days in the report, as a share of the year and as a share of the report's days.
    of_year: Figure
    of_report: Figure


class Group(NamedTuple):
    """Customers of about the same size. Energy and peak are their sums."""

    label: str
    level: str
    customers: Named
    energy: Named
    yearly_energy: Named
    peak: Named | None
    is_municipal: bool

    @property
    def energy_of_one(self) -> Figure:
        return self.yearly_energy / self.customers

    @property
    def peak_of_one(self) -> Figure | None:
        return self.peak and self.peak / self.customers

    def charge(self, sheet: GasSheet, notes: list[Note], time: Time | None = None) -> Figure:
        """Returns what the group pays before any rebate.

        In any part of a year, the whole year's energy chooses its step or zone.
        """
        bill = sheet.bill(self.level, self.energy_of_one, self.peak_of_one, self.label, notes)
        if not time:
            return self.customers * bill.total
        for_energy = bill.energy * time.of_report
        if self.energy.value != self.yearly_energy.value:
            for_energy = for_energy * self.energy / self.yearly_energy
        return self.customers * (bill.fixed * time.of_year + for_energy)


class Sales:
    """The volumes of one report. `of` tells their figures from those of other reports."""

    def __init__(
        self,
        report: events.GasSalesForecastReported | events.SalesReported,
        of: str,
        special: Iterable[str],
    ) -> None:
        """Leaves out the customers named in `special`, since those pay a charge of their own."""
        self.year, self._report, self._of = report.year, report, of
        names = set(map(folded, special))
        self._special = [label for label in report.groups if folded(label) in names]
        self.groups = sorted(
            (self._group(label) for label in report.groups if label not in self._special),
            key=lambda group: (group.level == law.METERED, group.energy_of_one.value, group.label),
        )
        self.counts = {
            name: {label: self._volume(count, name, label) for label, count in counts.items()}
            for name, counts in zip(METERING, (report.meters, report.readings), strict=True)
        }
        # What fell into each zone, over all metered customers that are in no group.
        self._by_zone: dict[bool, list[Named]] = {}
        if isinstance(report, events.SalesReported) and report.energy_by_zone:
            for is_energy, name in ((True, "energy_by_zone"), (False, "capacity_by_zone")):
                numbered = enumerate(getattr(report, name), 1)
                self._by_zone[is_energy] = [self._volume(x, name, n) for n, x in numbered]

    def _volume(self, number: Decimal, *path: object) -> Named:
        return figure_of(law.VOLUME, number, of=tag(self._of, *path))

    def _group(self, label: str) -> Group:
        stated, of = self._report.groups[label], tag(self._of, "groups", label)
        energy = figure_of(law.VOLUME, stated.energy, of=tag(of, "energy"))
        yearly = figure_if_given(law.VOLUME, stated.yearly_energy, of=tag(of, "yearly_energy"))
        return Group(
            label,
            stated.level,
            figure_of(law.VOLUME, stated.points, of=tag(of, "points")),
            energy,
            yearly or energy,
            figure_if_given(law.VOLUME, stated.peak, of=tag(of, "peak")),
            stated.is_municipal,
        )

    def revenue(
        self, sheet: GasSheet, of: str, notes: list[Note], time: Time | None = None
    ) -> dict[str, Figure]:
        """Returns what a sheet earns, by source. The concession fees are no revenue."""
        found: dict[str, list[Figure]] = {}
        for group in self.groups:
            charge = group.charge(sheet, notes, time)
            named = law.GROUP_REVENUE(charge, self.year, tag(of, group.label))
            found.setdefault(group.level, []).append(named)
            if group.is_municipal and sheet.municipal_rebate:
                found.setdefault("municipal_rebate", []).append(-(named * sheet.municipal_rebate))
        for is_energy, prices in ((True, sheet.energy), (False, sheet.capacity)):
            if is_energy in self._by_zone:
                amount = self._of_zones(prices, is_energy)
                if time:
                    amount = amount * (time.of_report if is_energy else time.of_year)
                found.setdefault(law.METERED, []).append(amount)
        sums = {source: total(amounts) for source, amounts in found.items()}
        for source, amount in self.apart_from_the_tables(sheet).items():
            sums[source] = amount * time.of_year if time else amount
        return sums

    def _of_zones(self, prices: Metered, is_energy: bool) -> Figure:
        volumes = self._by_zone[is_energy]
        if isinstance(prices, Curve) or len(volumes) > len(prices):
            raise Unanswerable(
                "The sales give volumes for {count} zones, and the price sheet has fewer or none. "
                "Report the metered customers singly.",
                count=len(volumes),
            )
        amounts = (zone.price * x for zone, x in zip(prices, volumes, strict=False))
        return law.in_euros(total(amounts), is_energy)

    def apart_from_the_tables(self, sheet: GasSheet) -> dict[str, Figure]:
        """Returns a year's revenue from metering and from special charges."""
        found = {}
        for name in METERING:
            prices, counts = sheet.named[name], self.counts[name]
            if both := [prices[label] * counts[label] for label in prices if label in counts]:
                found[name] = total(both)
        if special := sheet.named["special_charges"]:
            found["special_charges"] = total(special.values())
        return found

    def gaps(self, sheet: GasSheet) -> Iterator[Note]:
        """Notes each price without its volume, and each volume that has no exact price."""
        served = {group.level for group in self.groups} | {law.METERED for _ in self._by_zone}
        for level in law.LEVELS:
            if sheet.has_prices_for(level) and level not in served:
                yield _NO_CUSTOMERS(item=level)
        for name in METERING:
            prices, counts = sheet.named[name].keys(), self.counts[name].keys()
            yield from (_NO_COUNT(FIELDS[name], item=label) for label in prices - counts)
            yield from (_NO_PRICE(FIELDS[name], item=label) for label in counts - prices)
        if not any(sheet.named[name] or self.counts[name] for name in METERING):
            yield _NO_METERING()
        yield from (_PAYS_SPECIAL(item=label) for label in self._special)
        found = set(map(folded, self._special))
        for label in sheet.named["special_charges"]:
            if folded(label) not in found:
                yield _NOT_AMONG_GROUPS(item=label)
        for group in self.groups:
            is_narrow = self._report.is_from_list and group.label.startswith(law.BAND_MARK)
            if group.is_municipal and not sheet.municipal_rebate:
                yield _NO_REBATE()
            if group.level == law.METERED and group.customers.value > 1:
                yield _MANY_METERED(item=group.label)
            elif group.customers.value > 1 and sheet.steps[1:] and not is_narrow:
                yield _BY_MEAN()
            yield from peak_notes(group.yearly_energy, group.peak, group.label)
        if self._by_zone and sheet.has_own_base_amounts:
            yield _BASE_LEFT_OUT()
        for number, step in enumerate(sheet.steps[:-1] if self._report.is_from_list else (), 1):
            if step.up_to and law.band_limit(step.up_to.value) != step.up_to.value:
                yield _SPLIT_GROUP(item=number)
