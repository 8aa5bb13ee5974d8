"""Published prices as figures: which sheet holds on which day, and the revenue that it gives."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from typing import Any, NamedTuple

from regledger.calculations.volumes import Volumes
from regledger.errors import MissingInput
from regledger.events import PriceSheetPublished
from regledger.events.charges import UNMETERED, UNMETERED_PRICES, LevelPrices
from regledger.events.labels import words
from regledger.figures import ZERO, Figure, Kind, Named, Note, Wording, constant, larger, total
from regledger.law import controllable, positions
from regledger.law import tariffs as law
from regledger.law.positions import General, Position
from regledger.law.tariffs import Band, Prices
from regledger.projections.entries import Entry, tag
from regledger.projections.facts import Facts
from regledger.words import Text, say

MODULE_LABELS = {positions.MODULE_1: "Modul 1", positions.MODULE_2: "Modul 2"}
_YEARLY = frozenset(("below_capacity", "above_capacity", "metering", "unmetered_metering"))
_YEARLY |= {"base_price", "capacity_price", "reserve_200", "reserve_400", "reserve_600"}

_NO_PRICE = Wording(
    Kind.MISSING,
    "The price sheet has no prices for {items}; those volumes bring no revenue.",
    "Das Preisblatt nennt keine Preise für {items}; diese Mengen bringen keine Erlöse.",
)
_MODULES_ADDED = Wording(
    Kind.REMARK,
    "Not on the recorded sheet, and worked out from its energy price: {items}.",
    "Nicht im erfassten Preisblatt enthalten und aus dessen Arbeitspreis berechnet: {items}.",
)
_FROM_ITS_DAY = Wording(
    Kind.MISSING,
    "The final sheet of {items} follows another, so it is taken to hold from that day. To say "
    "otherwise, record it again with valid_from.",
    "Das endgültige Preisblatt vom {items} folgt einem anderen und gilt daher ab diesem Tag. Soll "
    "anderes gelten, erfassen Sie es erneut mit „Gültig ab“.",
)
_NONE_AT_FIRST = Wording(
    Kind.MISSING,
    "No sheet is valid before {0}; that one stands in from 1 January.",
    "Vor dem {0} gilt kein Preisblatt; ersatzweise gilt dieses ab dem 1. Januar.",
)
_SPLIT_BY_TIME = Wording(
    Kind.MISSING,
    "The prices change on {items}, so the energy is split by days.",
    "Die Preise ändern sich am {items}; die Arbeit ist daher nach Tagen aufgeteilt.",
)
_NOT_ON_EACH = Wording(
    Kind.MISSING,
    "Only some of the year's sheets have prices for {items}; their yearly prices and shares count "
    "for those days alone.",
    "Nur ein Teil der Preisblätter des Jahres nennt Preise für {items}; deren Jahrespreise und "
    "Anteile zählen nur für diese Tage.",
)


def day_words(day: date) -> Text:
    return Text(day.isoformat(), f"{day:%d.%m.%Y}")


@contextmanager
def general_prices_for(position: Position) -> Iterator[None]:
    try:
        yield
    except positions.Lacking as lacking:
        raise MissingInput(
            "sales_forecast_reported",
            say(
                "the position {label} follows from {price:name} at {level}, which is lacking",
                "die Position „{label}“ folgt aus „{price:name}“ in der Ebene "
                "{level:name}; das fehlt",
                label=position.label,
                price=lacking.args[0],
                level=position.home,
            ),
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

    @classmethod
    def published(cls, entry: Entry, since: str = "") -> "PriceSheet":
        """`since` tells a later sheet's figures from those of the year's first."""
        data, of = entry.data, tag(entry.data["status"], since)

        def read(names: Iterable[str], *path: str) -> dict[str, Named]:
            return {
                n: entry.figure(
                    positions.SHARE if n == "share" else law.PUBLISHED_PRICE,
                    *path,
                    n,
                    of=tag(of, *path[1:], n),
                )
                for n in names
            }

        levels: Mapping[str, Any] = data["levels"]
        given = {n: [p for p in LevelPrices.model_fields if p in levels[n]] for n in levels}
        sheet = cls({n: read(given[n], "levels", n) for n in law.LEVELS if n in levels})
        sheet.prices[""] = read(n for n in UNMETERED_PRICES if n in data)
        for label, each in data.get("positions", {}).items():
            terms = read((n for n in (*positions.PRICES, "share") if n in each), "positions", label)
            sheet.positions[label] = position_in(each, label, terms)
        sheet.complete(data["year"], of)
        return sheet

    def complete(self, year: int, of: str = "") -> None:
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
            named = {n: priced(each, n, term, year, of) for n, term in terms.items()}
            self.positions[each.label] = replace(each, terms=named)

    @property
    def levels(self) -> list[str]:
        return [level for level in self.prices if level]

    @property
    def implied_notes(self) -> list[Note]:
        return [_MODULES_ADDED(item=label) for label in self.implied]

    def of(self, level: str) -> Prices:
        a, b, c, d = (self.prices[level][name] for name in law.PRICE_NAMES)
        return Prices(Band(a, b), Band(c, d))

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
        """A position's prices, else the monthly price with the upper band's energy price."""
        if own := self.first("monthly", level):
            return Band(own.terms["capacity_price"], own.terms["energy_price"])
        price = self.prices[level].get("monthly_capacity")
        return price and Band(price, self.of(level).above.energy)

    def charges(self, volumes: Volumes) -> dict[str, Figure]:
        """Revenue by level, and from withdrawals without load metering."""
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
                _NO_PRICE(item=Text("unmetered", "Entnahmen ohne Leistungsmessung"))
            )
            sums[UNMETERED] = law.unmetered_charge(
                price,
                volumes("unmetered_energy"),
                self.price("", "base_price"),
                volumes("unmetered_points"),
            )
        return sums

    def metering(self, volumes: Volumes) -> Figure:
        """From the points that pay the level's price, and not that of a device."""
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
        return sums

    def revenue(self, volumes: Volumes) -> Figure:
        parts = (*self.charges(volumes).values(), *self.from_positions(volumes).values())
        return total([*parts, self.metering(volumes)])


def position_in(data: Mapping[str, Any], label: str, terms: Mapping[str, Figure]) -> Position:
    level, times, quarters = (data.get(name, "") for name in ("level", "times", "quarters"))
    return Position(data["kind"], label, level, terms, times, quarters)


def priced(position: Position, name: str, term: Figure, year: int, of: str = "") -> Named:
    """What the operator has set stays as it is. What is worked out is rounded."""
    if isinstance(term, Named) and term.quantity in (law.PUBLISHED_PRICE, positions.SHARE):
        return term
    at = tag(of, position.label, name)
    if name == "share":
        return positions.SHARE(term, year, at)
    return law.PRICE(term if term is position.terms.get(name) else term.round(), year, at)


def flat_points(volumes: Volumes, level: str, known: Mapping[str, Position]) -> Figure:
    points = volumes(level, "points") if level else volumes("unmetered_points")
    meters = [label for label, p in known.items() if (p.kind, p.level) == ("meter", level)]
    counts = [
        count for label in meters if (count := volumes.positions.get(label, {}).get("points"))
    ]
    return larger(points - total(counts), 0) if counts else points


class Span(NamedTuple):
    first: date
    last: date
    entry: Entry
    notes: tuple[Note, ...]

    @classmethod
    def alone(cls, entry: Entry) -> "Span":
        """As if there were no other sheet."""
        year = entry.data["year"]
        first = date.fromisoformat(entry.data.get("valid_from", f"{year}-01-01"))
        return cls(first, date(year, 12, 31), entry, ())

    @property
    def is_whole_year(self) -> bool:
        return f"{self.first:%m%d}{self.last:%m%d}" == "01011231"

    @property
    def sheet(self) -> PriceSheet:
        is_first = self.first.timetuple().tm_yday == 1
        return PriceSheet.published(self.entry, "" if is_first else self.first.isoformat())


def _starts(facts: Facts, year: int, status: str) -> dict[date, tuple[Entry, list[Note]]]:
    new_year = date(year, 1, 1)
    latest = (e for e in facts.by_year(PriceSheetPublished).get(year, ()) if e.about[1] == status)
    entries = sorted((e for each in latest for e in facts.history(each)), key=lambda e: e.rank)
    # A correction stands for the sheet that it replaced, however late it came.
    corrected = [e.data["valid_from"] for e in entries if e.row.replaces and "valid_from" in e.data]
    starts: dict[date, tuple[Entry, list[Note]]] = {}
    for entry in entries:
        day = date.fromisoformat(entry.occurred_on)
        earlier = (*corrected, *(each.occurred_on for each, _ in starts.values()))
        if stated := entry.data.get("valid_from"):
            # The same prices again are the answer to the note on a sheet that did not say.
            starts = {
                at: (e, notes)
                for at, (e, notes) in starts.items()
                if not notes or e.data | {"valid_from": stated} != entry.data
            }
            starts[date.fromisoformat(stated)] = entry, []
        elif status == "final" and day.year == year and any(e < entry.occurred_on for e in earlier):
            starts[day] = entry, [_FROM_ITS_DAY(item=day_words(day))] * (day > new_year)
        else:
            starts[new_year] = entry, []
    return starts


def start_of_replaced(facts: Facts, year: int, key: str) -> date | None:
    """The first day of the sheet with that key, or of its correction."""
    for status in ("provisional", "final"):
        for day, (entry, _) in _starts(facts, year, status).items():
            if key in (entry.row.key, entry.row.replaces):
                return day
    return None


def publications(facts: Facts, year: int) -> list[Span]:
    """The sheets that price the year, in order. A final one goes before a provisional one."""
    if not facts.by_year(PriceSheetPublished).get(year):
        return []
    starts = sorted((_starts(facts, year, "provisional") | _starts(facts, year, "final")).items())
    first, (entry, notes) = starts[0]
    if first != date(year, 1, 1):
        starts[0] = date(year, 1, 1), (entry, [*notes, _NONE_AT_FIRST(day_words(first))])
    ends = [*(day - timedelta(1) for day, _ in starts[1:]), date(year, 12, 31)]
    return [
        Span(day, end, entry, tuple(notes))
        for (day, (entry, notes)), end in zip(starts, ends, strict=True)
    ]


def last_sheet(facts: Facts, year: int) -> Span | None:
    return next(reversed(publications(facts, year)), None)


def blended(spans: Sequence[Span], period: tuple[date, date] | None = None) -> PriceSheet:
    """One sheet for the volumes of a period, by default the year, with prices weighted by days."""
    year_days = (spans[-1].last - spans[0].first).days + 1
    first, last = period or (spans[0].first, spans[-1].last)
    days = {s: n for s in spans if (n := (min(s.last, last) - max(s.first, first)).days + 1) > 0}
    notes = [note for span in days for note in span.notes]
    notes += (_SPLIT_BY_TIME(item=day_words(span.first)) for span in list(days)[1:])
    sheets = [(span.sheet, count) for span, count in days.items()]
    if sheets[0][1] == year_days:
        return replace(sheets[0][0], notes=notes)
    of = tag("mean", period and first.isoformat())

    def mean(found: list[tuple[Figure, int]], is_yearly: bool, *path: str) -> Named:
        divisor = year_days if is_yearly else sum(count for _, count in found)
        # A share is of the general charge, which runs on where the share does not.
        is_on_all = path[-1] == "share"
        quantity = positions.SHARE if is_on_all else law.MEAN_PRICE
        if is_on_all:
            divisor = sum(days.values())
        if len(found) < len(sheets) and (is_yearly or is_on_all):
            notes.append(_NOT_ON_EACH(item=words(path[0] or UNMETERED)))
        return quantity(total(p * n for p, n in found) / divisor, first.year, tag(of, *path))

    prices: dict[tuple[str, str], list[tuple[Figure, int]]] = {}
    terms: dict[tuple[str, str], list[tuple[Figure, int]]] = {}
    result = PriceSheet(
        {"": {}}, part_of_year=constant(sum(days.values())) / year_days, notes=notes
    )
    for sheet, count in sheets:
        result.positions |= sheet.positions
        for level, name in ((level, name) for level, each in sheet.prices.items() for name in each):
            prices.setdefault((level, name), []).append((sheet.prices[level][name], count))
        for label, position in sheet.positions.items():
            for name, term in position.terms.items():
                terms.setdefault((label, name), []).append((term, count))
    for (level, name), found in prices.items():
        result.prices.setdefault(level, {})[name] = mean(found, name in _YEARLY, level, name)
    for label, position in result.positions.items():
        is_monthly = position.kind == "monthly"
        own = {
            name: mean(found, name in _YEARLY and not is_monthly, label, name)
            for (its, name), found in terms.items()
            if its == label
        }
        result.positions[label] = replace(position, terms=own)
    result.implied = [
        label for label in result.positions if all(label in s.implied for s, _ in sheets)
    ]
    return result
