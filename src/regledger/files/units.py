"""Lists all known units, and finds them in headings, titles, cells and number formats.

A unit's `dimension` is the unit in which the ledger keeps such values, and its `factor` converts to
that: T€ has the dimension € and the factor 1000. A field's `measure` is likewise the unit in which
the ledger keeps the field.
"""

import re
import unicodedata
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from regledger.figures import EXACT
from regledger.words import Text

SCALE, UNKNOWN, REACTIVE = "scale", "unknown", "reactive"
# The measure of a load's column, which holds either kilowatts or the energy of a quarter-hour.
LOAD = "load"
# Gas is metered in cubic metres, and only its calorific value turns those into kWh.
CUBIC_METRES = re.compile(r"(?i)(?<![a-z0-9])(?:[nb]?m[³3]|cbm|kubikmeter)(?![a-z0-9])")


class Unit(NamedTuple):
    dimension: str
    factor: Decimal
    text: str


_SCALES = {
    word: power
    for power, words in {
        3: "t k tsd tausend thousand thousands 1000 000",
        6: "m mio mill mn million millionen millions",
        9: "mrd milliarden bn billion billions",
    }.items()
    for word in words.split()
}
_EUROS = dict.fromkeys(("€", "eur", "euro", "euros"), 0)
_CENTS = dict.fromkeys(("ct", "cent", "cents", "€ct", "eurocent"), -2)
_POWER = {"w": -3, "kw": 0, "kilowatt": 0, "mw": 3, "megawatt": 3, "gw": 6, "gigawatt": 6}
_ENERGY = {"wh": -3, "kwh": 0, "kilowattstunden": 0, "mwh": 3, "megawattstunden": 3, "gwh": 6}
_ENERGY |= {"gigawattstunden": 6, "twh": 9}
_YEARLY = ("", "/a", "/jahr", "/year", "pa")
_MONTHLY = ("/monat", "/month", "/mon")
_QUARTERLY = ("/15min", "/15minuten", "/viertelstunde", "/1/4h", "/qh")


def _scaled(units: dict[str, int], shortest: int) -> dict[str, int]:
    """Returns the units with their scaled spellings, such as "teur" and "eurmio" for "eur".

    Each maps to its power of ten. A scale in front must have at least `shortest` characters.
    """
    scaled = dict(units)
    for (unit, power), (scale, more) in product(units.items(), _SCALES.items()):
        if len(scale) >= shortest:
            scaled[scale + unit] = power + more
        if len(scale) > 1:
            scaled[unit + scale] = power + more
    return scaled


def _spellings() -> Iterator[tuple[str, str, int, int]]:
    """Yields each spelling of a unit with its dimension, a power of ten and a further multiple.

    The multiple is 12 for "€/Monat", for example, since the ledger keeps that price by the year.
    """
    money = _scaled(_EUROS, 1)
    for dimension, units, endings in (
        ("€", money, _YEARLY),
        ("ct", dict.fromkeys(_CENTS, 0), ("",)),
        ("kW", _scaled(_POWER, 2) | {f"{e}/h": p for e, p in _ENERGY.items()}, ("",)),
        ("kWh", _scaled(_ENERGY, 2), _YEARLY + _QUARTERLY),
        ("fraction", {"%": -2, "prozent": -2, "percent": -2, "vh": -2, "‰": -3}, _YEARLY),
        ("km²", {"km2": 0, "qkm": 0, "ha": -2, "m2": -6}, ("",)),
        ("min", {"min": 0, "minuten": 0, "minutes": 0}, _YEARLY),
        ("years", dict.fromkeys(("jahre", "jahren", "years"), 0), ("",)),
        ("months", dict.fromkeys(("monate", "monaten", "months", "mon"), 0), ("",)),
        (SCALE, {word: p for word, p in _SCALES.items() if len(word) > 2}, ("",)),
        (REACTIVE, {p + u: 0 for p in "km" for u in ("var", "varh", "va")}, ("", *_QUARTERLY)),
        (
            UNKNOWN,
            _scaled(dict.fromkeys(("usd", "$", "chf", "gbp", "£", "dm", "dem"), 0), 1),
            ("",),
        ),
    ):
        for (unit, power), ending in product(units.items(), endings):
            yield unit + ending, dimension, power, 1
    yield from ((word, "€/a", 0, 12) for word in ("monatlich", "monthly", "mtl"))
    yield from ((word, "min", 0, 60) for word in ("h", "h/a", "std", "stunden"))
    yield from ((unit + end, "€/a", p, 12) for (unit, p), end in product(_EUROS.items(), _MONTHLY))
    for coin, power in (_EUROS | _CENTS | {"t€": 3, "teur": 3}).items():
        for (unit, less), ending in product(_POWER.items(), (*_YEARLY, "a", "jahr", "undjahr")):
            yield f"{coin}/{unit}{ending}", "€/kW", power - less, 1
        for (unit, less), ending in product(_POWER.items(), (*_MONTHLY, "monat", "undmonat")):
            yield f"{coin}/{unit}{ending}", "€/kW/month", power - less, 1
        for unit, less in _ENERGY.items():
            yield f"{coin}/{unit}", "ct/kWh", power + 2 - less, 1


_TABLE = {
    spelling: (dimension, EXACT.scaleb(Decimal(multiple), power))
    for spelling, dimension, power, multiple in _spellings()
}
# The dimensions that a measure accepts besides its own, each with its multiple. For example, a
# price is often given with its currency alone.
_ALSO_ACCEPTED: dict[str, dict[str, int]] = {
    "€/a": {"€": 1},
    "€/kW": {"€": 1},
    "€/kW/month": {"€/kW": 1, "€": 1},
    "ct/kWh": {"ct": 1},
    "%": {"fraction": 100},
    LOAD: {"kW": 1, "kWh": 4},
}
_NAMES = {
    "": Text("a plain number"),
    "€": Text("an amount in €, T€ or Mio. €"),
    "€/a": Text("a price in € a year or a month"),
    "€/kW": Text("a price in €/kW or €/MW a year"),
    "€/kW/month": Text("a price in €/kW a month"),
    "ct/kWh": Text("a price in ct/kWh, €/kWh or €/MWh"),
    "kW": Text("a load in kW, MW or GW"),
    "kWh": Text("an energy in kWh, MWh or GWh"),
    "fraction": Text("a fraction or a percentage"),
    "%": Text("a percentage"),
    "km²": Text("an area in km²"),
    "min": Text("a time in minutes"),
    LOAD: Text("a load in kW or MW, or kWh or MWh"),
}
_TOKEN = re.compile(r"(?i:k?m2)|[^\W\d_]+|[0-9]+(?:[.,'][0-9]+)*|[€$£%‰/()\[\];:,|=]")
_SILENT = frozenset(("(", ")", "[", "]", "in"))
_LONGEST_UNIT = 8
# These are also ordinary words or names, so they count only in brackets, alone or after "in".
_WEAK_DIMENSIONS = ("min", "years", "months")
_WEAK = frozenset(("w", "ha", "m2", "dm", "dem", "vh", "cent", "mill"))
_UNIT_LABELS = ("einheit", "unit", "skalierung")
_QUANTITY_WORDS = frozenset(
    (
        "über",
        "unter",
        "ab",
        "bis",
        "von",
        "davon",
        "als",
        "ca",
        "rund",
        "above",
        "below",
        "over",
        ":",
    )
)
# Matches a number that is neither a year nor a day.
_AMOUNT = re.compile(r"(?!(?:19|20)[0-9]{2}\b|[0-9]{1,2}\.[0-9]{1,2}\.)[0-9]+(?:[.,'][0-9]+)*")
_BRACKET = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
# What a heading's bracket may hold besides a unit. Anything else might change the value.
_NEUTRAL = re.compile(
    r"(?i)§.*|(?:netto|net|jahr|year|p\.? ?a|a|anzahl|stück|stk|number|index|"
    r"(?:basis )?[0-9]{4} ?= ?100|(?:31\.12\.)?(?:19|20)[0-9]{2}|[ ./,-])*"
)
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|([€$£])')


def named(measure: str) -> Text:
    return _NAMES[measure]


def factor_for(unit: Unit, measure: str) -> Decimal | None:
    """Returns the factor from `unit` to `measure`, or None if the unit does not fit the measure."""
    if unit.dimension == measure or (unit.dimension == SCALE and measure != LOAD):
        return unit.factor
    multiple = _ALSO_ACCEPTED.get(measure, {}).get(unit.dimension)
    # Adding 0 writes 1E+3 out, so that a load keeps its decimals.
    return EXACT.add(EXACT.multiply(unit.factor, multiple), 0) if multiple else None


def is_of(unit: Unit, measure: str) -> bool:
    """Says whether a unit that stands elsewhere, as in a title, may be meant for this measure."""
    return unit.dimension in (_ALSO_ACCEPTED[measure] if measure in (LOAD, "%") else (measure,))


class Found(NamedTuple):
    unit: Unit
    start: int
    end: int
    # "Customers above 100 kW" names a quantity, and says nothing about the table's numbers. In
    # "Annex 3 T€" the unit merely follows a number, and may be meant for the table.
    is_quantity: bool
    is_after_number: bool


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).replace("\u2044", "/")


def _word(token: str) -> str:
    word = token.lower()
    if word[0].isdigit():
        return re.sub("[.,']", "", word)
    return "/" if word in ("pro", "je", "per") else "" if word in _SILENT else word


def _end_of_longest_unit(tokens: list[re.Match[str]], words: list[str], first: int) -> int | None:
    """Returns the index after the longest unit that begins at the token `first`, or None."""
    before = tokens[first - 1][0].lower() if first else "("
    for last in range(min(len(words), first + _LONGEST_UNIT), first, -1):
        key = "".join(words[first:last])
        if key not in _TABLE or not words[last - 1]:
            continue
        if words[first] in _SCALES and last > first + 1 and not words[first + 1]:
            # In "Halle T (€)", the T belongs to the name and does not mean thousands.
            continue
        dimension = _TABLE[key][0]
        after = tokens[last][0] if last < len(tokens) else ")"
        if key[0].isdigit():
            # 1000 is also a company code, and 1.000 € an amount.
            is_labelled = any(token[0].lower() in _UNIT_LABELS for token in tokens[:first][-2:])
            is_set_off = before == "in" or is_labelled or (dimension != SCALE and before in "([")
        else:
            is_set_off = before in ("(", "[", "in", ",", ":") and not after[0].isalnum()
        if is_set_off or not (key in _WEAK or key[0].isdigit() or dimension in _WEAK_DIMENSIONS):
            return last
    return None


@lru_cache(2000)
def found_in(text: str) -> tuple[Found, ...]:
    text = _plain(text[:1000])
    tokens = list(_TOKEN.finditer(text))
    words = [_word(token[0]) for token in tokens]
    found, first = [], 0
    while first < len(words):
        if not (last := _end_of_longest_unit(tokens, words, first) if words[first] else None):
            first += 1
            continue
        dimension, factor = _TABLE["".join(words[first:last])]
        if words[last : last + 1] == ["/"] and words[last + 1 :]:
            # "kW/kWh" in a title names two units, whereas "€/m" is one unit that is unknown here.
            following = _TABLE.get(words[last + 1], ("",))[0]
            if not {dimension, following} <= {"kW", "kWh"}:
                dimension, last = UNKNOWN, last + 2
        start, end = tokens[first].start(), tokens[last - 1].end()
        label, before = ["", "", *(token[0].lower() for token in tokens[:first])][-2:]
        is_after_number = bool(_AMOUNT.fullmatch(before))
        is_before_number = re.match(rf"[)\]]? ?[:=] ?{_AMOUNT.pattern}(?![.0-9])", text[end:])
        is_quantity = bool(is_before_number or (is_after_number and label in _QUANTITY_WORDS))
        unit = Unit(dimension, factor, text[start:end])
        found.append(Found(unit, start, end, is_quantity, is_after_number))
        first = last
    return tuple(found)


def without_units(text: str) -> str:
    """Returns a heading without its units, the brackets around them and a bracket at its end.

    For example, "AK/HK [T€]" gives "AK/HK".
    """
    text = _plain(text)
    for each in reversed(found_in(text)):
        text = re.sub(r"(?i)\bin\s*$", "", text[: each.start]) + text[each.end :]
    return re.sub(r"[(\[][^()\[\]]*[)\]]\W*$|[(\[]\W*[)\]]", "", text).strip(" ,/*.")


def stated_in(heading: str, *, is_strict: bool = True) -> list[Unit]:
    """Returns the units that a heading names.

    If it names none and `is_strict` is set, a bracket with unknown content counts as an unknown
    unit.
    """
    units = [each.unit for each in found_in(heading)]
    if is_strict and not units:
        brackets = (match[1].strip() for match in _BRACKET.finditer(heading))
        return [Unit(UNKNOWN, Decimal(1), b) for b in brackets if not _NEUTRAL.fullmatch(b)]
    return units


@lru_cache(2000)
def alone(text: str) -> Unit | None:
    """Returns the unit if the text holds nothing else, as in "[T€]" or "in kWh"."""
    found = found_in(text) if len(text) < 40 else ()
    if len(found) != 1:
        return None
    rest = _plain(text)[: found[0].start] + _plain(text)[found[0].end :]
    return found[0].unit if re.fullmatch(r"(?i)(?:in\b|netto|[ ()\[\].*-])*", rest) else None


def is_neutral(text: str) -> bool:
    """Says whether a text leaves a value's unit as it is, as "(netto)" or "Anzahl" does."""
    return bool(_NEUTRAL.fullmatch(text.strip("()[]")))


class Shown(NamedTuple):
    """What a cell's number format adds to its value."""

    unit: Unit | None
    # The power of ten by which the shown number is smaller than the stored one: 3 if the format
    # shows thousands, and -2 if it shows a fraction as a percentage.
    shift: int


@lru_cache(2000)
def shown_by(code: str) -> Shown:
    section = re.match(r'(?:"[^"]*"|\\.|[^;])*', code)[0]  # type: ignore[index]
    digits = _LITERAL.sub("", section)
    if "%" in digits:
        return Shown(alone("%"), -2)
    text = "".join("".join(parts) for parts in _LITERAL.findall(section))
    commas = re.search(r"[0#?](,+)(?![0#?,])", digits)
    # A template's format may show "Jahre" or "Stück" as well, so only a known unit counts.
    unit = alone(text.strip()) or next((each.unit for each in found_in(text)), None)
    return Shown(unit, 3 * len(commas[1]) if commas else 0)
