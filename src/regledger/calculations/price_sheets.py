"""Published prices as figures, and the revenue that they give."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from decimal import Decimal

from regledger import events
from regledger.calculations.volumes import Volumes
from regledger.errors import MissingInput
from regledger.events import BillingRulesChosen, PriceSheetPublished
from regledger.events.base import Model
from regledger.events.charges import BILLING_RULES, UNMETERED, UNMETERED_PRICES, LevelPrices
from regledger.events.labels import words
from regledger.events.positions import PositionPrices
from regledger.figures import ZERO, Asked, Figure, Kind, Named, Note, Wording, larger, tag, total
from regledger.law import controllable, positions
from regledger.law import tariffs as law
from regledger.law.positions import General, Position
from regledger.law.tariffs import Band, Prices
from regledger.projections.typed import Number, figure_of, figures_in
from regledger.words import Text

MODULE_LABELS = {positions.MODULE_1: "Modul 1", positions.MODULE_2: "Modul 2"}

_NO_PRICE = Wording(
    Kind.MISSING,
    "The price sheet has no prices for {items}; those volumes bring no revenue.",
    Asked(events.PriceSheetPublished.type),
)
_USUAL_LOSSES = Decimal("0.25")
_LIKE_A_FACTOR = Wording(
    Kind.DOUBTFUL,
    "The surcharge for losses is above 25 %. For a factor of 0.989, the share is -1.1 %: {items}.",
)
BY_MEAN_MONTHS = Wording(
    Kind.REMARK,
    "The sheet bills months by their days. A sum of monthly peaks does not say which months they "
    "were in, so each counts as a twelfth of the year, for: {items}.",
)
_MODULES_ADDED = Wording(
    Kind.REMARK, "Not on the recorded sheet, and worked out from its energy price: {items}."
)


@contextmanager
def general_prices_for(position: Position) -> Iterator[None]:
    try:
        yield
    except positions.Lacking as lacking:
        raise MissingInput(
            "sales_forecast_reported",
            "the position {label} follows from {price:name} at {level}, which is lacking",
            label=position.label,
            price=lacking.args[0],
            level=position.home,
        ) from None


@dataclass
class PriceSheet:
    """Prices by level and by the names of `price_sheet_published`. The level "" has the others."""

    prices: dict[str, dict[str, Named]] = field(default_factory=dict)
    positions: dict[str, Position] = field(default_factory=dict)
    # The labels of modules that the event lacks.
    implied: list[str] = field(default_factory=list)
    # For volumes of a part of the year, to which the yearly prices are cut.
    part_of_year: Figure | None = None
    notes: list[Note] = field(default_factory=list)
    # Those of `BILLING_RULES` that it has.
    rules: frozenset[str] = frozenset()

    @classmethod
    def published(cls, stated: PriceSheetPublished, since: str = "") -> "PriceSheet":
        """Reads a recorded sheet. `since` tells a later sheet's figures from the first one's."""
        of = tag(stated.status, since)

        def read(part: Model, fields: Iterable[str], where: str = "") -> dict[str, Named]:
            def figure(name: str, number: Number) -> Named:
                quantity = positions.SHARE if name == "share" else law.PUBLISHED_PRICE
                return figure_of(quantity, number, of=tag(of, where, name))

            return figures_in(part, fields, figure)

        levels = [name for name in law.LEVELS if name in stated.levels]
        sheet = cls({n: read(stated.levels[n], LevelPrices.model_fields, n) for n in levels})
        sheet.prices[""] = read(stated, UNMETERED_PRICES)
        sheet.rules = rules_in(stated)
        for label, each in stated.positions.items():
            terms = read(each, (*positions.PRICES, "share"), label)
            sheet.positions[label] = position_in(each, label, terms)
        sheet.complete(stated.year, of)
        return sheet

    def complete(self, year: int, of: str = "", rounding: law.Rounding = Figure.round) -> None:
        """Adds modules 1 and 2, and each price that follows from the general ones, rounded."""
        kinds = {each.kind for each in self.positions.values()}
        for kind, label in MODULE_LABELS.items():
            is_due = year >= controllable.FIRST_YEAR and "unmetered_price" in self.prices[""]
            if is_due and kind not in kinds and label not in self.positions:
                self.positions[label] = Position(kind, label)
                self.implied.append(label)
        order = list(positions.KINDS)
        listed = sorted(self.positions.values(), key=lambda p: (order.index(p.kind), p.label))
        self.positions = {}
        for each in listed:
            with general_prices_for(each):
                terms = positions.terms_of(each, self.general(each.level))
            named = {n: priced(each, n, term, year, of, rounding) for n, term in terms.items()}
            self.positions[each.label] = replace(each, terms=named)

    @property
    def levels(self) -> list[str]:
        return [level for level in self.prices if level]

    @property
    def implied_notes(self) -> list[Note]:
        return [_MODULES_ADDED(item=label) for label in self.implied]

    def oddities(self) -> Iterator[Note]:
        for each in self.positions.values():
            if each.kind == "transformer_losses" and each.terms["share"].value > _USUAL_LOSSES:
                yield _LIKE_A_FACTOR(item=each.label)

    def of(self, level: str) -> Prices:
        a, b, c, d = (self.prices[level][name] for name in law.PRICE_NAMES)
        kind = law.PricesByWholeHours if "rounds_hours" in self.rules else Prices
        return kind(Band(a, b), Band(c, d))

    def price(self, level: str, name: str) -> Figure:
        return self.prices.get(level, {}).get(name) or ZERO

    def general(self, level: str) -> General:
        home, unmetered = level or law.LOW_VOLTAGE, self.prices[""]
        return General(
            self.of(home) if home in self.prices else None,
            self.price("", "base_price"),
            unmetered.get("unmetered_price"),
            self.prices.get(level, {}).get("metering" if level else "unmetered_metering"),
        )

    def first(self, kind: str, level: str | None = None) -> Position | None:
        alike = (each for each in self.positions.values() if each.kind == kind)
        return next((each for each in alike if level in (None, each.level)), None)

    def monthly(self, level: str) -> Band | None:
        """Returns a level's prices in the monthly system.

        They are a position's, or else the monthly price with the upper band's energy price.
        """
        if own := self.first("monthly", level):
            return Band(own.terms["capacity_price"], own.terms["energy_price"])
        price = self.prices[level].get("monthly_capacity")
        return price and Band(price, self.of(level).above.energy)

    def charges(self, volumes: Volumes) -> dict[str, Figure]:
        """Returns the revenue of each level, and that from withdrawals without load metering."""
        sums = {}
        for level in volumes.levels:
            if level not in self.prices:
                sums[level] = ZERO.noting(_NO_PRICE(item=words(level)))
                continue
            below, above = self.of(level)
            sums[level] = below.charge(volumes.band(level, "below")) + above.charge(
                volumes.band(level, "above")
            )
        if volumes.given("unmetered_energy") or volumes.given("unmetered_points"):
            price = self.prices[""].get("unmetered_price") or ZERO.noting(
                _NO_PRICE(item=Text("unmetered"))
            )
            sums[UNMETERED] = law.unmetered_charge(
                price,
                volumes("unmetered_energy"),
                self.price("", "base_price"),
                volumes("unmetered_points"),
            )
        return sums

    def metering(self, volumes: Volumes) -> Figure:
        """Returns the metering revenue of the points that pay the level's price, and not a
        device's."""
        prices = ((level, self.general(level).metering) for level in (*volumes.levels, ""))
        flat = ((price, flat_points(volumes, level, self.positions)) for level, price in prices)
        return total(price * points for price, points in flat if price)

    def from_positions(self, volumes: Volumes) -> dict[str, Figure]:
        sums = {}
        for label, given in volumes.positions.items():
            if not (position := self.positions.get(label)):
                sums[label] = ZERO.noting(_NO_PRICE(item=label))
            elif positions.KINDS[position.kind].sign:
                with general_prices_for(position):
                    general = self.general(position.level)
                    sums[label] = positions.revenue(position, given, general, self.part_of_year)
                if position.kind == "monthly" and "bills_months_by_days" in self.rules:
                    sums[label] = sums[label].noting(BY_MEAN_MONTHS(item=label))
        return sums

    def by_source(self, volumes: Volumes, apart: Mapping[str, Figure] = {}) -> dict[str, Figure]:
        """Returns the parts of the revenue, as a statement lists them.

        `apart` holds the revenue that no price brings in.
        """
        sums = {**self.charges(volumes), "metering": self.metering(volumes), **apart}
        return sums | {tag("position", n): v for n, v in self.from_positions(volumes).items()}

    def revenue(self, volumes: Volumes) -> Figure:
        parts = (*self.charges(volumes).values(), *self.from_positions(volumes).values())
        return total([*parts, self.metering(volumes)])


def rules_in(stated: PriceSheetPublished | BillingRulesChosen | None) -> frozenset[str]:
    return frozenset(name for name in BILLING_RULES if stated and getattr(stated, name))


def position_in(stated: PositionPrices, label: str, terms: Mapping[str, Figure]) -> Position:
    times, quarters = stated.times or "", stated.quarters or ""
    return Position(stated.kind, label, stated.level or "", terms, times, quarters)


def priced(
    position: Position,
    name: str,
    term: Figure,
    year: int,
    of: str = "",
    rounding: law.Rounding = Figure.round,
) -> Named:
    """Returns a position's term as a named figure.

    What the operator has set stays as it is, and a price that is worked out is rounded.
    """
    if isinstance(term, Named) and term.quantity in (law.PUBLISHED_PRICE, positions.SHARE):
        return term
    at = tag(of, position.label, name)
    if name == "share":
        return positions.SHARE(term, year, at)
    if term is position.terms.get(name):
        return law.PRICE(term, year, at)
    # The regulator prescribes the modules' prices, and a reduction must not be rounded down.
    is_free = position.kind not in MODULE_LABELS and positions.KINDS[position.kind].sign > 0
    return law.PRICE(rounding(term) if is_free else term.round(), year, at)


def flat_points(volumes: Volumes, level: str, known: Mapping[str, Position]) -> Figure:
    points = volumes(level, "points") if level else volumes("unmetered_points")
    meters = [label for label, p in known.items() if (p.kind, p.level) == ("meter", level)]
    counts = [
        count for label in meters if (count := volumes.positions.get(label, {}).get("points"))
    ]
    return larger(points - total(counts), 0) if counts else points
