"""Which price sheet holds on which day, and the mean of a year's sheets."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

from regledger import events
from regledger.calculations.price_sheets import PriceSheet
from regledger.events import PriceSheetPublished
from regledger.events.charges import RESERVE_FIELDS, UNMETERED
from regledger.events.labels import words
from regledger.figures import Asked, Figure, Kind, Named, Note, Wording, constant, tag, total
from regledger.law import positions
from regledger.law import tariffs as law
from regledger.projections.entries import Entry
from regledger.projections.facts import Facts

_YEARLY = frozenset(("below_capacity", "above_capacity", "metering", "unmetered_metering"))
_YEARLY |= {"base_price", "capacity_price", *RESERVE_FIELDS}
_FROM_ITS_DAY = Wording(
    Kind.MISSING,
    "The final sheet of {items} follows another, so it is taken to hold from that day. To say "
    "otherwise, record it again with valid_from.",
    Asked(events.PriceSheetPublished.type, is_correction=True),
)
_FROM_NEW_YEAR = Wording(
    Kind.MISSING,
    "The final sheet of {items} names no first day, so it is taken to replace the provisional one "
    "from 1 January. To confirm that or say otherwise, record it again with valid_from.",
    Asked(events.PriceSheetPublished.type, is_correction=True),
)
_NONE_AT_FIRST = Wording(
    Kind.MISSING,
    "No sheet is valid before {0}; that one stands in from 1 January.",
    Asked(events.PriceSheetPublished.type),
)
_SPLIT_BY_TIME = Wording(
    Kind.MISSING, "The prices change on {items}, so the energy is split by days."
)
_OTHER_RULES = Wording(
    Kind.MISSING, "The year's sheets differ in their billing rules. Those of the last one count."
)
_NOT_ON_EACH = Wording(
    Kind.MISSING,
    "Only some of the year's sheets have prices for {items}; their yearly prices and shares count "
    "for those days alone.",
)


class Span(NamedTuple):
    first: date
    last: date
    entry: Entry[PriceSheetPublished]
    notes: tuple[Note, ...]

    @classmethod
    def alone(cls, entry: Entry[PriceSheetPublished]) -> "Span":
        """Returns the span that a sheet would have if there were no other."""
        year = entry.fact.year
        first = entry.fact.valid_from or date(year, 1, 1)
        return cls(first, date(year, 12, 31), entry, ())

    @property
    def is_whole_year(self) -> bool:
        return f"{self.first:%m%d}{self.last:%m%d}" == "01011231"

    @property
    def since(self) -> str:
        """Tells its figures from those of the year's other sheets. The first sheet has "" here."""
        return "" if self.first.timetuple().tm_yday == 1 else self.first.isoformat()

    @property
    def sheet(self) -> PriceSheet:
        """Its prices, if it is an electricity network's."""
        return PriceSheet.published(self.entry.fact, self.since)


def _starts(
    facts: Facts, year: int, status: str
) -> dict[date, tuple[Entry[PriceSheetPublished], list[Note]]]:
    new_year = date(year, 1, 1)
    latest = (
        e for e in facts.by_year(PriceSheetPublished).get(year, ()) if e.fact.status == status
    )
    entries = sorted((e for each in latest for e in facts.history(each)), key=lambda e: e.rank)
    # A correction stands for the sheet that it replaced, however late it came.
    corrected = [
        e.fact.valid_from.isoformat() for e in entries if e.row.replaces and e.fact.valid_from
    ]
    starts: dict[date, tuple[Entry[PriceSheetPublished], list[Note]]] = {}
    for entry in entries:
        day = date.fromisoformat(entry.occurred_on)
        earlier = (*corrected, *(each.occurred_on for each, _ in starts.values()))
        if stated := entry.fact.valid_from:
            # The same prices again are the answer to the note on a sheet that did not say.
            starts = {
                at: (e, notes)
                for at, (e, notes) in starts.items()
                if not notes or e.fact.model_copy(update={"valid_from": stated}) != entry.fact
            }
            starts[stated] = entry, []
        elif status == "final" and day.year == year and any(e < entry.occurred_on for e in earlier):
            starts[day] = entry, [_FROM_ITS_DAY(item=day)] if day > new_year else []
        elif (
            status == "final"
            and day.year == year
            and day > new_year
            and _has_provisional(facts, year)
        ):
            starts[new_year] = entry, [_FROM_NEW_YEAR(item=day)]
        else:
            starts[new_year] = entry, []
    return starts


def _has_provisional(facts: Facts, year: int) -> bool:
    sheets = facts.by_year(PriceSheetPublished).get(year, ())
    return any(entry.fact.status == "provisional" for entry in sheets)


def start_of_replaced(facts: Facts, year: int, key: str) -> date | None:
    """Returns the first day of the sheet with that key, or of the sheet that corrects it."""
    for status in ("provisional", "final"):
        for day, (entry, _) in _starts(facts, year, status).items():
            if key in (entry.row.key, entry.row.replaces):
                return day
    return None


def publications(facts: Facts, year: int) -> list[Span]:
    """Returns the sheets that are in force during a year, in the order of their first days.

    If a final and a provisional sheet begin on the same day, the final one counts.
    """
    if not facts.by_year(PriceSheetPublished).get(year):
        return []
    starts = sorted((_starts(facts, year, "provisional") | _starts(facts, year, "final")).items())
    first, (entry, notes) = starts[0]
    if first != date(year, 1, 1):
        starts[0] = date(year, 1, 1), (entry, [*notes, _NONE_AT_FIRST(first)])
    ends = [*(day - timedelta(1) for day, _ in starts[1:]), date(year, 12, 31)]
    return [
        Span(day, end, entry, tuple(notes))
        for (day, (entry, notes)), end in zip(starts, ends, strict=True)
    ]


def last_sheet(facts: Facts, year: int) -> Span | None:
    return next(reversed(publications(facts, year)), None)


def days_in_force(
    spans: Sequence[Span], period: tuple[date, date] | None, notes: list[Note]
) -> dict[Span, int]:
    """Returns on how many days of a period, by default the year, each sheet holds."""
    first, last = period or (spans[0].first, spans[-1].last)
    days = {s: n for s in spans if (n := (min(s.last, last) - max(s.first, first)).days + 1) > 0}
    notes += (note for span in days for note in span.notes)
    notes += (_SPLIT_BY_TIME(item=span.first) for span in list(days)[1:])
    return days


def blended(spans: Sequence[Span], period: tuple[date, date] | None = None) -> PriceSheet:
    """Returns one electricity sheet for the volumes of a period, by default the year.

    Each price is weighted by the days on which it was in force.
    """
    year_days = (spans[-1].last - spans[0].first).days + 1
    first = period[0] if period else spans[0].first
    notes: list[Note] = []
    days = days_in_force(spans, period, notes)
    sheets = [(span.sheet, count) for span, count in days.items()]
    notes += (note for sheet, _ in sheets for note in sheet.oddities())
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
    result.rules = sheets[-1][0].rules
    if any(sheet.rules != result.rules for sheet, _ in sheets):
        notes.append(_OTHER_RULES())
    for sheet, count in sheets:
        result.positions |= sheet.positions
        for level, name in ((level, name) for level, each in sheet.prices.items() for name in each):
            prices.setdefault((level, name), []).append((sheet.prices[level][name], count))
        for label, position in sheet.positions.items():
            for name, term in position.terms.items():
                terms.setdefault((label, name), []).append((term, count))
    # On the days on which a device has no price of its own, its points pay the level's.
    for label, meter in result.positions.items():
        for sheet, count in sheets:
            flat = sheet.general(meter.level).metering
            if meter.kind == "meter" and label not in sheet.positions and flat:
                terms[label, "base_price"].append((flat, count))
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
