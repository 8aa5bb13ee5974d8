"""The charges that decentralised generation avoids (§ 18 StromNEV)."""

from dataclasses import dataclass
from decimal import Decimal

from regledger import events
from regledger.calculations.network import Network, memoised
from regledger.events.labels import words
from regledger.figures import ZERO, Asked, Kind, Named, Note, Wording, larger, tag, total
from regledger.law import single_charges as law
from regledger.law import tariffs
from regledger.law.capital.network_costs import share
from regledger.law.tariffs import Band, Use
from regledger.projections.typed import figure_if_given, figure_of

_NO_AVOIDANCE = Wording(
    Kind.MISSING, "No avoidance_reported is recorded, so the plants get nothing, at {items}."
)

_PLANTS_LACKING = Wording(
    Kind.MISSING,
    "More is avoided than the recorded plants feed in, so each gets only its own feed-in, at "
    "{items}. Record the other plants.",
    Asked(events.GenerationReported.type),
)

_PHASE_OUT = Wording(
    Kind.MISSING,
    "By our source, GBK-25-02-1#1 cuts avoided charges to 75, 50 and 25 % in 2026 to 2028, and "
    "then ends them. No cut is applied at {items}. Record paid_share, or 100 % if the prices are "
    "cut already.",
    Asked(events.AvoidanceReported.type),
)
_NOT_SMOOTHED = Wording(
    Kind.NO_EFFECT,
    "A plant with most of its level's load cannot be smoothed (§ 18 Abs. 3 StromNEV): {items}.",
)


@dataclass(frozen=True)
class Avoided:
    total: Named
    # Each plant's avoided charges, and what of them it is paid.
    plants: dict[str, tuple[Named, Named]]


@memoised
def avoided_in(network: Network, year: int) -> Avoided | None:
    reports = network.facts.of_year(events.GenerationReported, year)
    if not reports:
        return None
    plants: dict[str, tuple[Named, Named]] = {}
    notes: list[Note] = []
    for level in tariffs.LEVELS:
        here = [plant for plant in reports if plant.level == level]
        if figures := network.facts.find(events.AvoidanceReported, year, level):
            plants |= _avoided_at(figures, here, notes)
        elif here:
            notes.append(_NO_AVOIDANCE(item=words(level)))
    return Avoided(
        law.AVOIDED(total(pair[0] for pair in plants.values()).noting(*notes), year), plants
    )


def _avoided_at(
    report: events.AvoidanceReported, plants: list[events.GenerationReported], notes: list[Note]
) -> dict[str, tuple[Named, Named]]:
    """Shares a level's avoided energy and load among all its plants, entitled or not."""
    year, level = report.year, report.level

    def read(number: Decimal, name: str) -> Named:
        return figure_of(law.AVOIDANCE, number, of=tag(level, name))

    def summed(listed: list[Use], of: str) -> Use:
        return Use(
            law.AVOIDANCE(total(use.load for use in listed), year, tag(level, of, "load")),
            law.AVOIDANCE(total(use.energy for use in listed), year, tag(level, of, "energy")),
        )

    prices = Band(
        read(report.capacity_price, "capacity_price"), read(report.energy_price, "energy_price")
    )
    paid = figure_if_given(law.PAID_SHARE, report.paid_share, of=level)
    if year >= law.AVOIDED_FALL_FROM and not paid:
        notes.append(_PHASE_OUT(item=words(level)))
    saved = Use(
        larger(read(report.peak, "peak") - read(report.draw_load, "draw_load"), 0),
        larger(read(report.energy, "energy") - read(report.draw_energy, "draw_energy"), 0),
    )
    uses = {plant.label: _fed_in(plant) for plant in plants}
    whole = summed(list(uses.values()), "total")
    if any(ours.value < all_.value for ours, all_ in zip(whole, saved, strict=True)):
        notes.append(_PLANTS_LACKING(item=words(level)))
    # No plant avoids more than it feeds in.
    whole = Use(*map(larger, whole, saved))
    smoothed = {}
    for plant in plants:
        if plant.smoothed and plant.load is not None:
            if (2 * uses[plant.label].load).value > whole.load.value:
                notes.append(_NOT_SMOOTHED(item=plant.label))
            else:
                smoothed[plant.label] = uses[plant.label]
    pooled = summed(list(smoothed.values()), "smoothed")
    result = {}
    for plant in plants:
        use = uses[plant.label]
        load = (
            pooled.load * share(use.energy, pooled.energy) if plant.label in smoothed else use.load
        )
        own = Use(
            saved.load * share(load, whole.load), saved.energy * share(use.energy, whole.energy)
        )
        entitled = law.entitlement(plant.commissioned, plant.volatile, year)
        amount = prices.charge(own) * (ZERO if plant.support == "tendered" else entitled)
        earned = law.AVOIDED((amount * paid if paid else amount).round(), year, plant.label)
        to_plant = earned if plant.support == "unsupported" else ZERO
        result[plant.label] = earned, law.PAID_TO_PLANT(to_plant, year, plant.label)
    return result


def _fed_in(plant: events.GenerationReported) -> Use:
    load = figure_if_given(law.AVOIDANCE, plant.load, of=tag(plant.label, "load"))
    return Use(load or ZERO, figure_of(law.AVOIDANCE, plant.energy, of=tag(plant.label, "energy")))
