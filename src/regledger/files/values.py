"""Numbers, days and words as people write them. Each reader raises ValueError with the cause."""

import re
from datetime import date, timedelta
from decimal import Decimal

from regledger import clock
from regledger.errors import BadValue, quoted
from regledger.figures import EXACT
from regledger.files.options import Mark
from regledger.files.sheets import Raw
from regledger.words import Sentence, Text, folded, say

_DASHES = str.maketrans(dict.fromkeys("−–—‐‑", "-") | dict.fromkeys("\u2019\xa0\u202f\u2009 ", "'"))
_NUMBER = re.compile(
    r"(?P<open>\()?(?P<sign>[-+])?'?(?:(?:€|EUR)'?)?(?P<late>-)?"
    r"(?P<digits>[0-9.,'][0-9.,']{0,60}?)(?P<whole>,--?)?(?P<exponent>[eE][-+]?[0-9]{1,2})?"
    r"'?(?P<end>-)?'?(?P<unit>%|T€|TEUR|€|EUR|Euro)?'?(?P<last>-)?(?(open)\))"
)
_STYLES: dict[Mark, re.Pattern[str]] = {
    "comma": re.compile(r"([0-9]*|[1-9][0-9]{0,2}(?:[.'][0-9]{3})+)(?:,([0-9]+))?"),
    "point": re.compile(r"([0-9]*|[1-9][0-9]{0,2}(?:[,'][0-9]{3})+)(?:\.([0-9]+))?"),
}
_POWERS = {"%": -2, "T€": 3, "TEUR": 3}
MONTHS = {
    name: number
    for names in (
        "januar februar maerz april mai juni juli august september oktober november dezember",
        "january february march april may june july august september october november december",
        "jan feb mrz apr mai jun jul aug sep okt nov dez",
        "jan feb mar apr may jun jul aug sep oct nov dec",
    )
    for number, name in enumerate(names.split(), 1)
}
_MOST_DIGITS = 24
_SERIAL_DAYS = range(20_000, 80_000)


class Ambiguous(ValueError):
    """A number such as 1.234, which both conventions can read.

    Its column usually settles it, so it is worded only on demand.
    """

    @property
    def message(self) -> Sentence:
        cell, readings = self.args
        return say(
            "{cell} could be {comma:f} or {point:f}",
            "{cell} kann {comma:f} oder {point:f} bedeuten",
            cell=quoted(cell),
            comma=readings["comma"],
            point=readings["point"],
        )

    def __str__(self) -> str:
        return str(self.message)


def _readings(text: str) -> dict[Mark, Decimal]:
    match = _NUMBER.fullmatch(text.translate(_DASHES).lstrip("'"))
    minus = sum(bool(match[name]) for name in ("open", "late", "end", "last")) if match else 0
    if not match or minus + bool(match["sign"]) > 1:
        return {}
    sign = "-" if minus or match["sign"] == "-" else ""
    digits = match["digits"].strip("'") + (",0" if match["whole"] else "")
    readings = {}
    for mark, style in _STYLES.items():
        if digits and (parts := style.fullmatch(digits)):
            whole = re.sub("[.,']", "", parts[1]) or "0"
            fraction = f".{parts[2]}" if parts[2] and not match["whole"] else ""
            value = Decimal(f"{sign}{whole}{fraction}{match['exponent'] or ''}")
            readings[mark] = EXACT.scaleb(value, _POWERS.get(match["unit"], 0))
    return readings


def mark_shown_by(cell: Raw) -> Mark | None:
    """The decimal mark, where a cell can be read in only one way."""
    readings = _readings(cell) if isinstance(cell, str) else {}
    return next(iter(readings)) if len(readings) == 1 else None


def has_unit(cell: Raw) -> bool:
    return isinstance(cell, str) and cell.endswith(("%", "€", "EUR", "Euro"))


def read_number(cell: Raw, mark: Mark | None = None, *, insist: bool = False) -> Decimal:
    """`mark` settles what is ambiguous. With `insist`, the other convention is refused."""
    value = _number_in(cell, mark, insist)
    if value.adjusted() >= _MOST_DIGITS:
        raise BadValue(
            say(
                "{cell} is beyond any amount",
                "{cell} liegt außerhalb jedes möglichen Betrags",
                cell=quoted(cell),
            )
        )
    return value


def _number_in(cell: Raw, mark: Mark | None, insist: bool) -> Decimal:
    if isinstance(cell, Decimal):
        return cell
    if cell.isascii() and cell.isdigit():
        return Decimal(cell)
    if re.search(r"E\+(0?[6-9]|[1-9][0-9])", cell):
        raise BadValue(
            say(
                "{cell} was rounded by a spreadsheet; format the cell as a number",
                "{cell} wurde von der Tabellenkalkulation gerundet; formatieren Sie die Zelle "
                "als Zahl",
                cell=quoted(cell),
            )
        )
    readings = _readings(cell)
    if not readings:
        raise BadValue(say("{cell} is not a number", "{cell} ist keine Zahl", cell=quoted(cell)))
    if mark in readings:
        return readings[mark]
    if mark and insist:
        raise BadValue(
            say(
                "{cell} is not a number with a decimal {mark}",
                "{cell} ist keine Zahl mit {mark}",
                cell=quoted(cell),
                mark=Text(mark, "Dezimalkomma" if mark == "comma" else "Dezimalpunkt"),
            )
        )
    if len(set(readings.values())) > 1:
        raise Ambiguous(cell, readings)
    return next(iter(readings.values()))


def read_whole(cell: Raw) -> int:
    """Years and counts have no decimals, so 2.024 can only be one thing."""
    readings = {cell} if isinstance(cell, Decimal) else set(_readings(cell).values())
    whole = [n for n in readings if n.adjusted() < 12 and n == n.to_integral_value()]
    if len(whole) != 1:
        raise BadValue(
            say("{cell} is not a whole number", "{cell} ist keine ganze Zahl", cell=quoted(cell))
        )
    return int(whole[0])


def read_day(cell: Raw) -> date:
    text = as_words(cell)
    if text.isascii() and text.isdigit() and len(text) == 5 and int(text) in _SERIAL_DAYS:
        return date(1899, 12, 30) + timedelta(int(text))
    text = re.sub(r"[ T][0-9]{1,2}:[0-9]{2}(:[0-9.]+)?$", "", text)
    if (
        spelled := re.fullmatch(r"([0-9]{1,2})\.? ?(\w+)\.? ?([0-9]{4})", text)
        if " " in text
        else None
    ):
        text = f"{spelled[1]}.{MONTHS.get(folded(spelled[2]), spelled[2])}.{spelled[3]}"
    if short := re.fullmatch(r"([0-9]{1,2}\.[0-9]{1,2}\.)([0-9]{2})", text):
        text = short[1] + ("19" if short[2] >= "70" else "20") + short[2]
    return clock.read_day(re.sub(r"^([0-9]{4})/([0-9]{2})/", r"\1-\2-", text))


def read_flag(cell: Raw) -> bool:
    word = folded(as_words(cell))
    if word not in ("ja", "yes", "true", "wahr", "x", "1", "nein", "no", "false", "falsch", "0"):
        raise BadValue(
            say(
                "{cell} is neither yes nor no",
                "{cell} ist weder „ja“ noch „nein“",
                cell=quoted(cell),
            )
        )
    return word in ("ja", "yes", "true", "wahr", "x", "1")


def as_words(cell: Raw) -> str:
    return f"{cell:f}" if isinstance(cell, Decimal) else cell
