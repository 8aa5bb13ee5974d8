"""What single customers pay, with the individual charges of § 19 StromNEV."""

from calendar import isleap

from regledger import events
from regledger.calculations.charges.revenue import NOT_FINAL
from regledger.calculations.charges.tariffs import tariffs_of
from regledger.calculations.network import Network
from regledger.calculations.volumes import PriceSheet, load_notes, publication
from regledger.errors import MissingInput
from regledger.events.labels import words
from regledger.figures import ZERO, Figure, Kind, Named, Note, Quantity, Wording
from regledger.law import single_charges as law
from regledger.law import tariffs
from regledger.law.tariffs import Band, Use
from regledger.projections.entries import Entry, tag
from regledger.words import say

_TOO_MANY_HOURS = Wording(
    Kind.REMARK,
    "More hours of use than a year has. Is the peak in kW, and the energy in kWh? See {items}.",
    "Mehr Benutzungsstunden, als ein Jahr hat. Steht die Leistung in kW, die Arbeit in kWh? "
    "Siehe {items}.",
)
_NOT_INTENSIVE = Wording(
    Kind.NO_EFFECT,
    "The agreed charge has no effect below 7,000 hours or up to 10 GWh: {items}.",
    "Das vereinbarte Entgelt bleibt unter 7.000 Stunden oder bis 10 GWh ohne Wirkung: {items}.",
)


def _withdrawal(entry: Entry, sheet: PriceSheet, notes: list[Note]) -> list[Named]:
    year, label, level = (entry.data[name] for name in ("year", "label", "level"))

    def prices_at(name: str) -> tariffs.Prices:
        if name not in sheet.levels:
            raise MissingInput(
                events.PriceSheetPublished.type,
                say(
                    "{label} needs the prices of {level} for {year}",
                    "für {label} werden die Preise {year} der Ebene {level:name} benötigt",
                    label=label,
                    level=name,
                    year=year,
                ),
            )
        return sheet.of(name)

    def read(field: str, quantity: Quantity = tariffs.VOLUME) -> Named | None:
        return entry.optional(quantity, field, of=tag(label, field))

    use, prices = Use(read("peak") or ZERO, read("energy") or ZERO), prices_at(level)
    charges: dict[Quantity, Figure | None] = {law.GENERAL: prices.charge(use)}
    monthly, high = read("monthly_peaks"), read("high_load_peak")
    if monthly and (price := sheet.prices[level].get("monthly_capacity")):
        charges[law.MONTHLY] = Band(price, prices.above.energy).charge(Use(monthly, use.energy))
    if high:
        charges[law.ATYPICAL] = law.atypical(prices, use, high)
    agreed = read("agreed_charge", law.AGREED)
    charges[law.INTENSIVE] = law.intensive(prices, use, agreed)
    notes += [_NOT_INTENSIVE(item=label)] if agreed and not charges[law.INTENSIVE] else []
    if singular := read("singular_costs", law.AGREED):
        charges[law.SINGULAR] = (
            prices_at(tariffs.LEVELS[tariffs.LEVELS.index(level) - 1]).charge(use) + singular
        )
    if lost := read("loss_share", law.LOSS_SHARE):
        charges[law.STORAGE] = law.storage(prices, use, lost, high)
    notes += load_notes(entry, label)
    hours = law.HOURS((use.energy / use.load).round(), year, label)
    notes += [_TOO_MANY_HOURS(item=label)] if hours.value > 24 * (365 + isleap(year)) else []
    return [
        hours,
        *(quantity(amount.round(), year, label) for quantity, amount in charges.items() if amount),
    ]


def customers_of(network: Network, year: int) -> tuple[dict[Entry, list[Named]], list[Note]]:
    """Each customer's hours of use and its charges."""
    entries = network.facts.by_year(events.WithdrawalReported).get(year)
    if not entries:
        raise MissingInput(
            events.WithdrawalReported.type,
            say(
                "no customer is recorded for {year}",
                "für {year} ist keine Entnahmestelle erfasst",
                year=year,
            ),
        )
    published = publication(network.facts, year)
    sheet = PriceSheet.published(published) if published else tariffs_of(network, year).sheet
    status = published.data["status"] if published else "computed"
    notes = [] if status == "final" else [NOT_FINAL(words(status))]
    return {entry: _withdrawal(entry, sheet, notes) for entry in entries}, notes
