"""The charges that decentralised generation avoids (§ 18 StromNEV)."""

from dataclasses import dataclass

from regledger import events
from regledger.calculations.network import Network, memoised
from regledger.events.labels import words
from regledger.figures import ZERO, Figure, Kind, Named, Note, Wording, larger, total
from regledger.law import single_charges as law
from regledger.law import tariffs
from regledger.law.capital.network_costs import share
from regledger.law.tariffs import Band, Use
from regledger.projections.entries import Entry, tag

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

_PHASE_OUT = Wording(
    Kind.MISSING,
    "By our source, GBK-25-02-1#1 cuts avoided charges to 75, 50 and 25 % in 2026 to 2028, and "
    "then ends them. No cut is applied at {items}. Record paid_share, or 100 % if the prices are "
    "cut already.",
    "Nach unserer Quelle senkt GBK-25-02-1#1 die vermiedenen Entgelte 2026 bis 2028 auf 75, 50 und "
    "25 % und beendet sie dann. Für {items} ist nichts gekürzt. Erfassen Sie den noch gezahlten "
    "Anteil, oder 100 %, wenn die Preise schon gekürzt sind.",
)
_NOT_SMOOTHED = Wording(
    Kind.NO_EFFECT,
    "A plant with most of its level's load cannot be smoothed (§ 18 Abs. 3 StromNEV): {items}.",
    "Bei überwiegendem Anteil an der Vermeidungsleistung wird nicht verstetigt (§ 18 Abs. 3 "
    "StromNEV): {items}.",
)


@dataclass(frozen=True)
class Avoided:
    total: Named
    # Each plant's avoided charges, and what of them it is paid.
    plants: dict[str, tuple[Named, Named]]


@memoised
def avoided_in(network: Network, year: int) -> Avoided | None:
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
            notes.append(_NO_AVOIDANCE(item=words(level)))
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
        if f not in ("year", "level", "paid_share")
    }
    paid = figures.optional(law.PAID_SHARE, "paid_share", of=level)
    if year >= law.AVOIDED_FALL_FROM and not paid:
        notes.append(_PHASE_OUT(item=words(level)))
    saved = Use(
        larger(at["peak"] - at["draw_load"], 0), larger(at["energy"] - at["draw_energy"], 0)
    )

    def fed_in(entry: Entry, field: str) -> Figure:
        return entry.optional(law.AVOIDANCE, field, of=tag(entry.data["label"], field)) or ZERO

    def summed(listed: list[Use], of: str) -> Use:
        return Use(
            law.AVOIDANCE(total(use.load for use in listed), year, tag(level, of, "load")),
            law.AVOIDANCE(total(use.energy for use in listed), year, tag(level, of, "energy")),
        )

    uses = {entry: Use(fed_in(entry, "load"), fed_in(entry, "energy")) for entry in entries}
    whole = summed(list(uses.values()), "total")
    if any(ours.value < all_.value for ours, all_ in zip(whole, saved, strict=True)):
        notes.append(_PLANTS_LACKING(item=words(level)))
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
        earned = law.AVOIDED((amount * paid if paid else amount).round(), year, data["label"])
        passed = law.PAID_TO_PLANT(ZERO if support else earned, year, data["label"])
        plants[data["label"]] = earned, passed
    return plants
