"""What single customers pay, with the individual charges of § 19 StromNEV."""

from calendar import isleap

from regledger import events
from regledger.calculations.charges.revenue import NOT_FINAL
from regledger.calculations.charges.tariffs import tariffs_of
from regledger.calculations.gas import customers as gas
from regledger.calculations.network import Network
from regledger.calculations.price_sheets import BY_MEAN_MONTHS, PriceSheet
from regledger.calculations.sheets_in_force import blended, publications
from regledger.calculations.to_cover import require_charges
from regledger.calculations.volumes import load_notes
from regledger.errors import MissingInput, Unanswerable, quoted
from regledger.events.customers import SLP
from regledger.events.labels import words
from regledger.figures import (
    ZERO,
    Asked,
    Figure,
    Kind,
    Named,
    Note,
    Quantity,
    Wording,
    constant,
    tag,
    total,
    trimmed,
)
from regledger.law import positions, tariffs
from regledger.law import single_charges as law
from regledger.law.tariffs import Use
from regledger.projections.entries import Entry
from regledger.projections.typed import figure_if_given, figure_of
from regledger.words import Text, Word, formatted

_TOO_MANY_HOURS = Wording(
    Kind.REMARK,
    "More hours of use than a year has. Is the peak in kW, and the energy in kWh? See {items}.",
)
_NOT_INTENSIVE = Wording(
    Kind.NO_EFFECT, "The agreed charge has no effect below 7,000 hours or up to 10 GWh: {items}."
)


_THRESHOLDS = Wording(
    Kind.REMARK,
    "By our source, BK4-13-739 wants the load to drop by at least 100 kW and, at medium voltage, "
    "by 20 %. That is checked only against a recorded least_drop and least_drop_share. {0}: it "
    "drops by {1} kW, or {2} %.",
)
_NOT_ATYPICAL = Wording(
    Kind.NO_EFFECT,
    "The load drops by less than the recorded thresholds, so the use is not atypical: {items}.",
)
SINGULAR_ENDS = Wording(
    Kind.MISSING,
    "By our source, BK8-25-003-A ends § 19 Abs. 3 StromNEV with 2025 for network operators, and "
    "with 2028 for others. It is applied as recorded, for: {items}.",
)
_TOO_LARGE = Wording(
    Kind.REMARK,
    "The prices without load metering are for up to 100,000 kWh (§ 17 Abs. 6 StromNEV): {items}.",
)
_NO_BASE_PRICE = Wording(
    Kind.MISSING,
    "The price sheet has no base price, so none is charged to: {items}.",
    Asked(events.PriceSheetPublished.type),
)
_WITH_MODULE_1 = ("NS", "MS/NS", SLP)
_ONE = constant(1)

Charges = dict[Quantity, Figure | None]


def unmetered_charge(sheet: PriceSheet, energy: Figure) -> Figure:
    standard, base = sheet.prices[""]["unmetered_price"], sheet.price("", "base_price")
    return tariffs.unmetered_charge(standard, energy, base, _ONE)


def with_module_1(sheet: PriceSheet, charge: Figure) -> Figure | None:
    module = sheet.first(positions.MODULE_1)
    return law.reduced(charge, module.terms["base_price"]) if module else None


def typical_charges(sheet: PriceSheet, year: int, of: str) -> dict[str, tuple[Word, Named]]:
    """Returns what the three customers of the regulator's monitoring pay, without metering."""
    found: dict[str, tuple[Word, Figure]] = {}
    if "unmetered_price" in sheet.prices[""]:
        for key, label, energy in (
            ("household", Text("Household, 3,500 kWh"), 3500),
            ("business", Text("Business, 50,000 kWh"), 50_000),
        ):
            found[key] = label, unmetered_charge(sheet, constant(energy))
    if "MS" in sheet.levels:
        label = Text("Industry at MS, 24 GWh, 4,000 kW")
        found["industry"] = label, sheet.of("MS").charge(Use(constant(4000), constant(24_000_000)))
    return {
        key: (label, law.TYPICAL(charge.round(), year, tag(of, key)))
        for key, (label, charge) in found.items()
    }


class _Customer:
    def __init__(
        self, customer: events.WithdrawalReported, sheet: PriceSheet, notes: list[Note]
    ) -> None:
        self._customer, self._sheet, self._notes = customer, sheet, notes
        self._year, self._label, self._level = customer.year, customer.label, customer.level
        self._use = Use(self._read("peak") or ZERO, self._read("energy") or ZERO)

    def _read(self, field: str, quantity: Quantity = tariffs.VOLUME) -> Named | None:
        return figure_if_given(quantity, getattr(self._customer, field), of=tag(self._label, field))

    def _lacks(self, what: Word) -> MissingInput:
        return MissingInput(
            events.PriceSheetPublished.type,
            "{label} needs the prices of {kind} for {year}",
            label=self._label,
            kind=what,
            year=self._year,
        )

    def _prices(self, level: str) -> tariffs.Prices:
        if level not in self._sheet.levels:
            raise self._lacks(words(level))
        return self._sheet.of(level)

    def figures(self) -> list[Named]:
        year, label, use = self._year, self._label, self._use
        charges = self._unmetered() if self._level == SLP else self._metered()
        general = charges[law.GENERAL]
        assert general
        if self._level in _WITH_MODULE_1:
            charges[law.MODULE_1] = with_module_1(self._sheet, general)
        charges |= self._by_position(general)
        self._notes += load_notes(self._customer.load_days, label)
        found = [
            quantity(amount.round(), year, label) for quantity, amount in charges.items() if amount
        ]
        if self._level == SLP:
            return found
        places = 0 if "rounds_hours" in self._sheet.rules else 2
        hours = law.HOURS((use.energy / use.load).round(places), year, label)
        if hours.value > 24 * (365 + isleap(year)):
            self._notes.append(_TOO_MANY_HOURS(item=label))
        return [hours, *found]

    def _unmetered(self) -> Charges:
        sheet, energy = self._sheet, self._use.energy
        if not (standard := sheet.prices[""].get("unmetered_price")):
            raise self._lacks(SLP)
        if energy.value > law.UNMETERED_LIMIT:
            self._notes.append(_TOO_LARGE(item=self._label))
        if "base_price" not in sheet.prices[""]:
            self._notes.append(_NO_BASE_PRICE(item=self._label))
        self._notes += sheet.implied_notes
        general, apart = unmetered_charge(sheet, energy), sheet.first(positions.MODULE_2)
        charges: Charges = {law.GENERAL: general, law.MODULE_1: None}
        charges[law.MODULE_2] = apart.terms["energy_price"] * energy / 100 if apart else None
        if (high := self._read("high_energy")) and (low := self._read("low_energy")):
            timed = general
            for kind, part in ((positions.HIGH, high), (positions.LOW, low)):
                if not (band := sheet.first(kind)):
                    raise self._lacks(words(kind))
                timed = timed + (band.terms["energy_price"] - standard) * part / 100
            charges[law.MODULE_3] = with_module_1(sheet, timed)
        return charges | {law.METERING: sheet.prices[""].get("unmetered_metering")}

    def _metered(self) -> Charges:
        use, level, label, notes = self._use, self._level, self._label, self._notes
        prices, read = self._prices(level), self._read
        charges: Charges = {law.GENERAL: prices.charge(use)}
        monthly, high = self._monthly_load(), read("high_load_peak")
        if monthly and (band := self._sheet.monthly(level)):
            charges[law.MONTHLY] = band.charge(Use(monthly, use.energy))
        if high and self._drops_enough(high):
            charges[law.ATYPICAL] = law.atypical(prices, use, high)
        agreed = read("agreed_charge", law.AGREED)
        charges[law.INTENSIVE] = law.intensive(prices, use, agreed)
        notes += [_NOT_INTENSIVE(item=label)] if agreed and not charges[law.INTENSIVE] else []
        if singular := read("singular_costs", law.AGREED):
            above = self._prices(tariffs.LEVELS[tariffs.LEVELS.index(level) - 1])
            charges[law.SINGULAR] = above.charge(use) + singular
            if self._year >= law.SINGULAR_ENDS_FROM:
                notes.append(SINGULAR_ENDS(item=label))
        if lost := read("loss_share", law.LOSS_SHARE):
            charges[law.STORAGE] = law.storage(prices, use, lost, high)
        return charges

    def _monthly_load(self) -> Figure | None:
        """Returns the sum of the monthly peaks, weighted by their days where the sheet says so."""
        peaks = {
            month: figure_of(tariffs.VOLUME, peak, of=tag(self._label, "peaks_by_month", month))
            for month, peak in sorted(self._customer.peaks_by_month.items())
        }
        summed = self._read("monthly_peaks") or (total(peaks.values()) if peaks else None)
        if summed and "bills_months_by_days" in self._sheet.rules:
            if peaks:
                return tariffs.load_by_days(peaks, self._year)
            self._notes.append(BY_MEAN_MONTHS(item=self._label))
        return summed

    def _drops_enough(self, high: Figure) -> bool:
        drop = self._use.load - high
        share = drop / self._use.load
        least, least_share = self._customer.least_drop, self._customer.least_drop_share
        if drop.value < (least or 0) or share.value < (least_share or 0):
            self._notes.append(_NOT_ATYPICAL(item=self._label))
            return False
        if least is None or least_share is None:
            shown = (formatted(trimmed(each.value, 1), "f") for each in (drop, share * 100))
            self._notes.append(_THRESHOLDS(self._label, *shown))
        return True

    def _by_position(self, general: Figure) -> Charges:
        """Applies the customer's position, which is its tariff, a share of its charge, or its
        meter."""
        if not (label := self._customer.position):
            return {}
        if not (position := self._sheet.positions.get(label)):
            raise self._lacks(quoted(label))
        kind, level = positions.KINDS[position.kind], "" if self._level == SLP else self._level
        is_tariff = position.kind in ("interruptible", "street_lighting", "other_position")
        is_for_all = position.kind == "other_position" and not position.level
        is_for_it = position.level == level or is_for_all
        if not is_for_it or not (is_tariff or kind.is_share or position.kind == "meter"):
            raise Unanswerable(
                "The position {position} is no tariff for {label} at the level {level:name}.",
                position=quoted(label),
                label=self._label,
                level=self._level,
            )
        if kind.is_share:
            return {law.BY_POSITION: general + general * position.terms["share"] * kind.sign}
        volumes = {"points": _ONE, "load": self._use.load, "energy": self._use.energy}
        amount = positions.revenue(position, volumes, self._sheet.general(level))
        return {law.BY_POSITION if is_tariff else law.METERING: amount}


def customers_of(
    network: Network, year: int
) -> tuple[dict[Entry[events.WithdrawalReported], list[Named]], list[Note]]:
    """Returns each customer's hours of use and its charges, and the notes on them."""
    require_charges(network)
    entries = network.facts.by_year(events.WithdrawalReported).get(year)
    if not entries:
        raise MissingInput(
            events.WithdrawalReported.type, "no customer is recorded for {year}", year=year
        )
    spans = publications(network.facts, year)
    statuses = {span.entry.fact.status for span in spans} or {"computed"}
    notes = [NOT_FINAL(words(status)) for status in statuses - {"final"}]
    if network.kind.sector == "gas":
        notes += (note for e in entries for note in load_notes(e.fact.load_days, e.fact.label))
        return {entry: gas.charges_of(network, entry.fact, notes) for entry in entries}, notes
    sheet = blended(spans) if spans else tariffs_of(network, year).sheet
    notes += sheet.notes
    return {entry: _Customer(entry.fact, sheet, notes).figures() for entry in entries}, notes
