"""What prices come to: the year's revenue, single customers' charges, and avoided charges."""

from calendar import isleap
from dataclasses import dataclass
from typing import TYPE_CHECKING

from regledger import events
from regledger.errors import MissingInput
from regledger.figures.figure import ZERO, Figure, Named, Quantity, larger, total
from regledger.figures.notes import Kind, Note, Wording
from regledger.law import single_charges as law
from regledger.law import tariffs
from regledger.law.capital.network_costs import share
from regledger.law.tariffs import Band, Use
from regledger.projections.charges.revenue import NOT_FINAL
from regledger.projections.charges.volumes import PriceSheet, publication
from regledger.projections.entries import Entry, tag
from regledger.projections.worksheet import Line, Section, Worksheet, line, words
from regledger.words import Text

if TYPE_CHECKING:
    from regledger.projections.network import Network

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
_NO_AVOIDANCE = Wording(
    Kind.MISSING,
    "No avoidance_reported is recorded, so the plants get nothing, at {items}.",
    "Für {items} fehlen Vermeidungsarbeit und -leistung; die Anlagen erhalten nichts.",
)
_PLANTS_LACKING = Wording(
    Kind.MISSING,
    "More is avoided than the recorded plants feed in, so each gets only its own feed-in, at "
    "{items}. Record the other plants.",
    "In {items} wird mehr vermieden, als die erfassten Anlagen einspeisen; jede erhält nur ihre "
    "eigene Einspeisung. Es fehlen Anlagen.",
)
_NOT_SMOOTHED = Wording(
    Kind.NO_EFFECT,
    "A plant with most of its level's load cannot be smoothed (§ 18 Abs. 3 StromNEV): {items}.",
    "Bei überwiegendem Anteil an der Vermeidungsleistung wird nicht verstetigt (§ 18 Abs. 3 "
    "StromNEV): {items}.",
)
_REPORTED_BINDS = Wording(
    Kind.NO_EFFECT,
    "The account uses the reported actual of avoided_charges, not this total.",
    "Das Konto verwendet die gemeldeten Ist-Kosten, nicht diese Summe.",
)


def _withdrawal(entry: Entry, sheet: PriceSheet, notes: list[Note]) -> list[Named]:
    year, label, level = (entry.data[name] for name in ("year", "label", "level"))

    def prices_at(name: str) -> tariffs.Prices:
        if name not in sheet.levels:
            raise MissingInput(
                events.PriceSheetPublished.type, f"{label} needs the prices of {name} for {year}"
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
    hours = law.HOURS((use.energy / use.load).round(), year, label)
    notes += [_TOO_MANY_HOURS(item=label)] if hours.value > 24 * (365 + isleap(year)) else []
    return [
        hours,
        *(quantity(amount.round(), year, label) for quantity, amount in charges.items() if amount),
    ]


def charges(network: "Network", year: int) -> Worksheet:
    entries = network.facts.by_year(events.WithdrawalReported).get(year)
    if not entries:
        raise MissingInput(events.WithdrawalReported.type, f"no customer is recorded for {year}")
    published = publication(network.facts, year)
    sheet = PriceSheet.published(published) if published else network.tariffs(year).sheet
    status = published.data["status"] if published else "computed"
    notes = [] if status == "final" else [NOT_FINAL(words(status))]
    figures = {entry.data["label"]: _withdrawal(entry, sheet, notes) for entry in entries}
    sections = [
        Section(
            f"{e.data['label']} ({e.data['level']})",
            [year],
            list(map(line, figures[e.data["label"]])),
        )
        for e in entries
    ]
    customers = {label: {f.quantity.name: f for f in listed} for label, listed in figures.items()}
    title = words(Text("Charges of single customers", "Entgelte einzelner Entnahmestellen"), year)
    return Worksheet(title, sections, notes, {"year": year, "customers": customers})


@dataclass(frozen=True)
class Avoided:
    total: Named
    # Each plant's avoided charges, and what of them it is paid.
    plants: dict[str, tuple[Named, Named]]


def avoided(network: "Network", year: int) -> Avoided | None:
    entries = network.facts.by_year(events.GenerationReported).get(year)
    if not entries:
        return None
    plants: dict[str, tuple[Named, Named]] = {}
    notes: list[Note] = []
    for level in tariffs.LEVELS:
        here = [entry for entry in entries if entry.data["level"] == level]
        if figures := network.facts.one(events.AvoidanceReported, year, level):
            plants |= _avoided_at(figures, here, notes)
        elif here:
            notes.append(_NO_AVOIDANCE(item=level))
    return Avoided(
        law.AVOIDED(total(pair[0] for pair in plants.values()).noting(*notes), year), plants
    )


def _avoided_at(
    figures: Entry, entries: list[Entry], notes: list[Note]
) -> dict[str, tuple[Named, Named]]:
    """The level's avoided energy and load are shared among all its plants, entitled or not."""
    year, level = figures.about
    at = {
        f: figures.figure(law.AVOIDANCE, f, of=tag(level, f))
        for f in figures.data
        if f not in ("year", "level")
    }
    saved = Use(
        larger(at["peak"] - at["draw_load"], 0), larger(at["energy"] - at["draw_energy"], 0)
    )
    uses = {
        e: Use(
            *(
                e.optional(law.AVOIDANCE, f, of=tag(e.data["label"], f)) or ZERO
                for f in ("load", "energy")
            )
        )
        for e in entries
    }

    def summed(listed: list[Use], of: str) -> Use:
        return Use(
            *(
                law.AVOIDANCE(total(use[n] for use in listed), year, tag(level, of, f))
                for n, f in enumerate(Use._fields)
            )
        )

    whole = summed(list(uses.values()), "total")
    if any(ours.value < all_.value for ours, all_ in zip(whole, saved, strict=True)):
        notes.append(_PLANTS_LACKING(item=level))
    # No plant avoids more than it feeds in.
    whole = Use(*map(larger, whole, saved))
    smoothed = {e: use for e, use in uses.items() if e.data.get("smoothed") and "load" in e.data}
    for entry in [e for e, use in smoothed.items() if (2 * use.load).value > whole.load.value]:
        notes.append(_NOT_SMOOTHED(item=entry.data["label"]))
        del smoothed[entry]
    pooled = summed(list(smoothed.values()), "smoothed")
    plants = {}
    for entry, use in uses.items():
        data, support = entry.data, entry.data.get("support")
        load = pooled.load * share(use.energy, pooled.energy) if entry in smoothed else use.load
        own = Use(
            saved.load * share(load, whole.load), saved.energy * share(use.energy, whole.energy)
        )
        entitled = law.entitlement(data["commissioned"], data.get("volatile", False), year)
        amount = Band(at["capacity_price"], at["energy_price"]).charge(own) * (
            ZERO if support == "tendered" else entitled
        )
        earned = law.AVOIDED(amount.round(), year, data["label"])
        plants[data["label"]] = (
            earned,
            law.PAID_TO_PLANT(ZERO if support else earned, year, data["label"]),
        )
    return plants


def avoided_charges(network: "Network", year: int) -> Worksheet:
    result = network.avoided(year)
    if not result:
        raise MissingInput(events.GenerationReported.type, f"no plant is recorded for {year}")
    lines = [
        *(Line(*plant) for plant in result.plants.items()),
        Line(Text("Total", "Summe"), [result.total, None], True),
    ]
    section = Section(
        Text("By plant", "Nach Anlagen"), [law.AVOIDED.title, law.PAID_TO_PLANT.title], lines
    )
    headline = {
        "year": year,
        "amount": result.total,
        "plants": {label: pair[1] for label, pair in result.plants.items()},
    }
    reported = network.facts.one(
        events.NonControllableCostReported, year, "avoided_charges", "actual"
    )
    notes = [_REPORTED_BINDS()] if reported else []
    return Worksheet(words(law.AVOIDED.title, year), [section], notes, headline)
