"""Reads numbers, days and words as people write them.

A function that cannot read its cell raises a ValueError that gives the cause.
"""

import re
import unicodedata
from datetime import date, timedelta
from decimal import Decimal

from regledger import clock
from regledger.errors import BadValue, quoted
from regledger.figures import EXACT
from regledger.files import units
from regledger.files.options import Mark
from regledger.files.sheets import Raw
from regledger.words import Sentence, Text, folded, say

_DASHES = str.maketrans(dict.fromkeys("−–—‐‑", "-") | dict.fromkeys("\u2019\xa0\u202f\u2009 ", "'"))
_NUMBER = re.compile(
    r"(?P<open>\()?(?P<sign>[-+])?'?"
    r"(?P<digits>[0-9.,'][0-9.,']{0,60}?)(?P<whole>,--?)?(?P<exponent>[eE][-+]?[0-9]{1,2})?"
    r"'?(?P<end>-)?'?(?(open)\))"
)
_WITH_UNIT = re.compile(
    r"(?P<sign>[-+−(]? ?)(?P<before>T?€|T?EUR)(?P<rest>.*)|"
    r"(?P<number>.*[0-9](?:,--?)?[-)]?)\s*(?P<after>[^\W\d_].*?|[€%‰$£].*?)\s*(?P<end>[-)]?)"
)
YEAR = re.compile("(19|20)[0-9]{2}")
EXCEL_ZERO = date(1899, 12, 30)
# `_SIMPLE` matches the usual decimals, such as 12,5, which can be read in only one way. `_DOUBTFUL`
# matches those such as 1.234, which can be read in two.
_SIMPLE = re.compile(
    r"-?(?:[0-9]{1,15}[.,](?:[0-9]{1,2}|[0-9]{4,20})|(?:0|[0-9]{4,15})[.,][0-9]{3})"
)
_DOUBTFUL = re.compile(r"-?[1-9][0-9]{0,2}[.,][0-9]{3}")
_STYLES: dict[Mark, re.Pattern[str]] = {
    "comma": re.compile(r"([0-9]*|[1-9][0-9]{0,2}(?:[.'][0-9]{3})+)(?:,([0-9]+))?"),
    "point": re.compile(r"([0-9]*|[1-9][0-9]{0,2}(?:[,'][0-9]{3})+)(?:\.([0-9]+))?"),
}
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
MONTHS |= {"maer": 3, "marz": 3, "sept": 9}
_MONTH_PATTERNS = [
    re.compile(pattern)
    for pattern in (
        r"(?P<month>[0-9]{1,3})",
        r"(?P<month>[^\W\d]+)\.?(?:[ -]?(?P<year>[0-9]{4}|[0-9]{2}))?",
        r"(?P<month>[0-9]{1,3})[./-](?P<year>[0-9]{4})",
        r"(?P<year>[0-9]{4})[./-]?(?P<month>[0-9]{2})",
    )
]
_MOST_DIGITS = 24
_SERIAL_DAYS = range(20_000, 80_000)


class Ambiguous(ValueError):
    """Raised for a number such as 1.234, whose point may mark decimals or thousands.

    The other cells of its column usually settle that, so the message is built only on demand.
    """

    @property
    def message(self) -> Sentence:
        cell, readings = self.args
        return say(
            "{cell} could be {comma:f} or {point:f}",
            cell=quoted(cell),
            comma=readings["comma"],
            point=readings["point"],
        )

    def __str__(self) -> str:
        return str(self.message)


def _readings(text: str) -> dict[Mark, Decimal]:
    """Returns the text's value under each decimal mark with which it is a valid number."""
    match = _NUMBER.fullmatch(text.translate(_DASHES).lstrip("'"))
    minus = sum(bool(match[name]) for name in ("open", "end")) if match else 0
    if not match or minus + bool(match["sign"]) > 1:
        return {}
    sign = "-" if minus or match["sign"] == "-" else ""
    digits = match["digits"].strip("'") + (",0" if match["whole"] else "")
    readings = {}
    for mark, style in _STYLES.items():
        if digits and (parts := style.fullmatch(digits)):
            whole = re.sub("[.,']", "", parts[1]) or "0"
            fraction = f".{parts[2]}" if parts[2] and not match["whole"] else ""
            readings[mark] = Decimal(f"{sign}{whole}{fraction}{match['exponent'] or ''}")
    return readings


def split_unit(cell: Raw) -> tuple[Raw, units.Unit | None]:
    """Splits a cell into its number and the unit typed with it: "12 T€" into "12" and T€."""
    if not isinstance(cell, str) or len(cell) > 100 or (cell[-1:] + cell[:1]).isdigit():
        return cell, None
    match = _WITH_UNIT.fullmatch(cell)
    if not match or not (unit := units.alone(match["before"] or match["after"])):
        return cell, None
    parts = ("sign", "rest") if match["before"] else ("number", "end")
    return "".join(match[part].strip() for part in parts), unit


def mark_shown_by(cell: Raw) -> Mark | None:
    """Returns the cell's decimal mark, or None unless the cell can be read in only one way."""
    if not isinstance(cell, str) or cell.isdigit() or _DOUBTFUL.fullmatch(cell):
        return None
    if _SIMPLE.fullmatch(cell):
        return "comma" if "," in cell else "point"
    readings = _readings(str(split_unit(cell)[0]))
    return next(iter(readings)) if len(readings) == 1 else None


def is_number(cell: Raw) -> bool:
    number, _ = split_unit(cell)
    return isinstance(number, Decimal) or bool(_readings(number))


def read_number(cell: Raw, mark: Mark | None = None, *, insist: bool = False) -> Decimal:
    """Reads a number, and applies a unit that is typed with it: "12 T€" gives 12000.

    `mark` is the decimal mark to assume for an ambiguous number such as 1.234. With `insist`, a
    number that is written with the other mark is refused.
    """
    number, unit = split_unit(cell)
    value = _number_in(number, mark, insist)
    value = EXACT.multiply(value, unit.factor) if unit else value
    if value.adjusted() >= _MOST_DIGITS:
        raise BadValue("{cell} is beyond any amount", cell=quoted(cell))
    return value


def _number_in(cell: Raw, mark: Mark | None, insist: bool) -> Decimal:
    if isinstance(cell, Decimal):
        return Decimal(cell)
    if cell.isascii() and cell.isdigit():
        return Decimal(cell)
    if _SIMPLE.fullmatch(cell) and not (mark and insist):
        return Decimal(cell.replace(",", "."))
    if re.search(r"E\+(0?[6-9]|[1-9][0-9])", cell):
        raise BadValue(
            "{cell} was rounded by a spreadsheet; format the cell as a number", cell=quoted(cell)
        )
    readings = _readings(cell)
    if not readings:
        raise BadValue("{cell} is not a number", cell=quoted(cell))
    if mark in readings:
        return readings[mark]
    if mark and insist:
        raise BadValue(
            "{cell} is not a number with a {mark}",
            cell=quoted(cell),
            mark=Text("decimal comma") if mark == "comma" else Text("decimal point"),
        )
    if len(set(readings.values())) > 1:
        raise Ambiguous(cell, readings)
    return next(iter(readings.values()))


def read_whole(cell: Raw) -> int:
    """Reads a whole number. Years and counts have no decimals, so the text 2.024 means 2024."""
    if isinstance(cell, str) and len(cell) < 10 and cell.isascii() and cell.isdigit():
        return int(cell)
    readings = {cell} if isinstance(cell, Decimal) else set(_readings(cell).values())
    whole = [n for n in readings if n.adjusted() < 12 and n == n.to_integral_value()]
    if len(whole) != 1:
        raise BadValue("{cell} is not a whole number", cell=quoted(cell))
    return int(whole[0])


def read_year(cell: Raw) -> int:
    """Reads a year, or takes it from a day or a month such as 03/2019.

    ERP systems often date an asset in that way.
    """
    text = as_words(cell)
    if len(text) <= 4:
        return read_whole(cell)
    if month := re.fullmatch(r"(?:0?[1-9]|1[0-2])[./]([0-9]{4})|([0-9]{4})[-/][01][0-9]", text):
        return int(month[1] or month[2])
    if compact := re.fullmatch(r"((?:19|20)[0-9]{2})[01][0-9][0-3][0-9]", text):
        return int(compact[1])
    if len(re.findall("[-./]", text)) < 2:
        return read_whole(cell)
    year = read_day(cell).year
    # `read_day` takes the two-digit year 65 for 2065, but an asset dates from 1965.
    return year - 100 if year > clock.today().year + 10 and str(year) not in text else year


def read_month(cell: Raw) -> tuple[int | None, int]:
    """Returns the year, if the cell has one, and the month: of 3, "März", "03/2026" or "2026-03".

    A spreadsheet turns a typed "Mrz 26" into the month's first day, so a day names its month too.
    """
    text = unicodedata.normalize("NFKC", as_words(cell)).strip()
    for pattern in _MONTH_PATTERNS:
        if match := pattern.fullmatch(text):
            name, year = match["month"], match.groupdict().get("year")
            month = int(name) if name.isdecimal() else MONTHS.get(folded(name), 0)
            if 1 <= month <= 12:
                year = f"20{year}" if year and len(year) == 2 else year
                return (int(year) if year else None), month
    if len(re.findall("[-./]", text)) < 2:
        raise BadValue("{cell} is not a month such as 3, März or 03/2026", cell=quoted(cell))
    day = read_day(cell)
    return day.year, day.month


def read_day(cell: Raw) -> date:
    text = as_words(cell)
    if text.isascii() and text.isdigit() and len(text) == 5 and int(text) in _SERIAL_DAYS:
        return EXCEL_ZERO + timedelta(int(text))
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
        raise BadValue("{cell} is neither yes nor no", cell=quoted(cell))
    return word in ("ja", "yes", "true", "wahr", "x", "1")


def as_words(cell: Raw) -> str:
    return f"{cell:f}" if isinstance(cell, Decimal) else cell
