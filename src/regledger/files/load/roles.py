"""Decides what each column of a load file holds. Only withdrawals are points to be pooled."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import reduce
from itertools import pairwise
from typing import Literal

from regledger.errors import Problem, quoted
from regledger.figures import EXACT
from regledger.files import units
from regledger.files.reader import Reader
from regledger.runtime.lazy import cached_property
from regledger.words import Option, Sentence, Text, folded, say

# A "doubtful" column is taken for the load if the file has no other. The user is asked about a
# "suspect" one even then.
Role = Literal[
    "withdrawal",
    "unnamed",
    "feed_in",
    "reading",
    "sum",
    "doubtful",
    "suspect",
    "aside",
    "copy",
    "other",
]

_SAMPLE = 400
_WORDS = {
    name: re.compile(pattern, re.IGNORECASE)
    for name, pattern in {
        "other": r"blind|reactive|schein|apparent|\bcos|:[3-8]\.[0-9]+\.[0-9]|\b[QR][-+]",
        "reading": r"z(ä|ae)hlerst|reading|register|[kc]umul|\b[12]\.8\.",
        "feed_in": r"einspeis|r(ü|ue)ckspeis|r(ü|ue)cklief|feed|(?<![\w-])export|inject"
        r"|\b2\.(29|5|9|10)\.[0-9]|(?-i:\b[AP] ?-(?! ?\w)|(?<![\w ])-[AP]\b|^-[AP]\b)",
        "withdrawal": r"bezug|entnahme|verbrauch|netzlast|withdraw|consumption|import"
        r"|\b1\.(29|5|9|10)\.[0-9]|(?-i:\b[AP] ?\+|\+[AP]\b)",
        "sum": r"\bsumme|summe\b|gesamt|total|\bsum\b|[Σ∑]",
        # Words for values that are not metered, or that are a part of another column.
        "derived": r"residual|prognos|forecast|\bplan|\bsoll|vorjahr|verlust|mittelw|\bmittel\b"
        r"|\bmean|average|durchschn|max\b|maxim|min\b|minim|spitze|saldo|\bnetto|differenz|grenz"
        r"|vorl(ä|ae)ufig|provisional|limit|vertrag|davon"
        r"|\b[HN]T\b|\b(inkl|exkl|incl|excl|ohne|einschl)\b",
        # Words that may be the name of a metering point, or may mean that the column is no
        # withdrawal.
        "open": r"pump|liefer|abgabe|:99\.36\.|solar|\bpv|wind|bhkw|speicher",
        "generation": r"erzeug|generat|produ[ck]tion",
    }.items()
}
_SUSPECT = re.compile(
    r"(?i)einspeis|r(ü|ue)ck(speis|lief)|feed.?in|erzeugung|z(ä|ae)hlerst|blind|:[2-8]\.[0-9]+\.[0-9]"
)
_ABOUT = re.compile(
    r"(?i)status|qualit|kennz|bemerk|kommentar|faktor|^kanal$|^code$|temperatur|preis|price|\b(g(ü|ue)te|flag|nr|lfd|id|"
    r"\w*nummer|index|temp|kosten|\w*woche|wochentag|jahr|year|monat|month|tag|stunde|hour|minute|"
    r"tarif|q|st?)\b"
)
_LOAD = re.compile(r"(?i)last|leistung|arbeit|energie|bezug|verbrauch|entnahme|load|power|energy")
_LEVEL = re.compile(r"(?i)(?:H(?:ö|oe)S|[HMN]S)(?: ?/ ?[HMN]S)?")
_LEFT_OUT: dict[Role, Text] = {
    "feed_in": Text("feed-in"),
    "reading": Text("a meter reading"),
    "sum": Text("the sum of other columns"),
    "copy": Text("the same load in another unit"),
    "aside": Text("on a sheet for something else"),
    "other": Text("no active load"),
}


@dataclass
class Channel:
    """One column of values in one table of load."""

    where: str
    key: str
    name: str
    place: Sentence
    role: Role
    is_told: bool
    # `table` identifies the table that it belongs to. `unit` is that of its first value, as a
    # dimension and the factor to kilowatts.
    table: int
    unit: tuple[str, Decimal]
    # If this is false, the column is alone in its sheet. The user is then told to leave out the
    # sheet and not the column, since other sheets may have the same heading.
    has_neighbours: bool
    # Its values in kilowatts, as one text, since 50 points of a year would take 200 MB as numbers.
    packed: str = ""
    written: Decimal = Decimal(0)

    def loads(self) -> Iterator[Decimal]:
        return map(Decimal, self.packed.split())

    @cached_property
    def sample(self) -> list[Decimal]:
        texts = self.packed.split()
        # The step shares no factor with 96, so that the sample meets every time of the day.
        return list(map(Decimal, texts[:: len(texts) // _SAMPLE // 6 * 6 + 1]))

    @cached_property
    def precision(self) -> Decimal:
        """Gives the worth of its values' last digit in kW, which limits the effect of rounding."""
        places = max(-int(value.as_tuple().exponent) for value in self.sample)
        return self.unit[1].scaleb(-min(places, 6))

    @property
    def label(self) -> Sentence:
        return quoted(f"{self.where}: {self.name}" if self.where else self.name)

    @property
    def is_point(self) -> bool:
        return self.role in ("withdrawal", "unnamed")


def is_about(heading: str) -> bool:
    """Says whether a heading names a status, a running number or the like, and not a load."""
    is_status = re.search("(?i)status|qualit|preis", heading)
    return bool(is_status or (_ABOUT.search(heading) and not _LOAD.search(heading)))


def is_direction(text: str) -> bool:
    return bool(_WORDS["feed_in"].search(text) or _WORDS["withdrawal"].search(text))


def by_words(own: str, sheet: str, context: str, stated: Sequence[units.Unit]) -> Role:
    """Returns the role that a column's words and units suggest, without looking at its values.

    `own` holds the column's headings, and `context` the titles and the file's name.
    """
    said = {name for name, words in _WORDS.items() if words.search(own)}
    # An unknown unit such as kWh/d counts as a load here. So the column is not passed over, and
    # reading it asks the user for the unit.
    is_load = (units.is_of(u, units.LOAD) or re.match("(?i)[kmg]?w", u.text) for u in stated)
    if "other" in said or (stated and not any(is_load)):
        return "other"
    if "reading" in said:
        return "reading"
    if {"feed_in", "withdrawal"} <= said:
        return "withdrawal"
    if "feed_in" in said or ("generation" in said and "withdrawal" not in said):
        return "feed_in" if "feed_in" in said else "other"
    is_level = _LEVEL.fullmatch(units.without_units(own).strip()) or _LEVEL.fullmatch(sheet)
    if _WORDS["derived"].search(sheet):
        return "aside"
    if "derived" in said or is_level or ("open" in said and "withdrawal" not in said):
        return "doubtful"
    if "sum" in said:
        return "sum"
    if "withdrawal" in said:
        return "withdrawal"
    if re.fullmatch("(?i)(ein|r(ü|ue)ck)speisung", sheet):
        return "feed_in"
    around = f"{sheet} {context}"
    if _SUSPECT.search(around) and not _WORDS["withdrawal"].search(around):
        return "suspect"
    return "sum" if _WORDS["sum"].search(sheet) else "unnamed"


def _agree(one: Channel, parts: Sequence[Channel]) -> bool:
    """Says whether a column equals the sum of `parts` in its sample, apart from rounding."""
    slack = reduce(EXACT.add, (each.precision for each in (one, *parts))) / 2
    rows = zip(one.sample, *(each.sample for each in parts), strict=True)
    gaps = (abs(reduce(EXACT.subtract, row)) for row in rows)
    # Rounding cannot explain more than a small part of the load.
    return any(one.sample) and all(gap <= min(slack, max(one.sample) / 50) for gap in gaps)


def _is_rising(channel: Channel) -> bool:
    """Says whether a column looks like meter readings, which are in kWh and never fall.

    It must also rise often and unevenly, or by steps that are small beside its first value.
    """
    loads = channel.sample
    steps = [later - earlier for earlier, later in pairwise(loads)]
    if not steps or min(steps) < 0 or not any(steps):
        return False
    is_long = sum(map(bool, steps)) >= 24 and len(set(steps)) > 2
    return channel.unit[0] == "kWh" and (is_long or 20 * max(steps) < loads[0])


def _stem(channel: Channel) -> str:
    stem = folded(units.without_units(channel.name))
    return re.sub("(wirk)?(leistung|arbeit|energie)|last|menge|wert|power|energy|load", "", stem)


def settle(reader: Reader, channels: list[Channel]) -> None:
    """Decides from their values the roles that the headings leave open, and asks about the rest."""

    def ask(channel: Channel, cause: Sentence) -> None:
        message = say(
            "{cause}; say {count} or {leave}",
            cause=cause,
            count=Option("column", f"{channel.key}=Bezug"),
            leave=Option("column", f"{channel.key}=-")
            if channel.has_neighbours
            else Option("sheet"),
        )
        reader.problems.append(Problem(channel.place, channel.name, message))

    for each in () if any(c.is_point for c in channels) else channels:
        each.role = "doubtful" if each.role == "aside" else each.role
    active = [each for each in channels if each.role not in _LEFT_OUT or each.role == "sum"]
    # Of a load in two units, the one in kilowatts is kept.
    for each in sorted(active, key=lambda c: (c.unit[0] == "kW", -c.unit[1])):
        twins = (c for c in active if c.unit != each.unit and c.role != "copy")
        if not each.is_told and (twin := next((c for c in twins if _agree(each, [c])), None)):
            is_named = each.role == "withdrawal" and twin.role == "unnamed"
            each.role, twin.role = "copy", "withdrawal" if is_named else twin.role
    active = [each for each in active if each.role != "copy"]
    if len(active) == 1 and active[0].role in ("sum", "doubtful"):
        active[0].role = "unnamed"
    for each in (c for c in active if not c.is_told):
        _settle_sum(each, active)
    points = [each for each in active if each.is_point]
    for each in (c for c in active if not c.is_told and c.role != "sum"):
        beside = [c for c in points if c is not each and c.table == each.table]
        if each.role in ("doubtful", "suspect") or (
            each.role == "unnamed" and any(c.role == "withdrawal" and not c.is_told for c in beside)
        ):
            ask(each, say("it is open whether this is a withdrawal"))
        elif _is_rising(each):
            ask(each, say("it rises like a meter reading"))
        elif any(c.unit[0] == "kW" != each.unit[0] and _stem(c) == _stem(each) for c in beside):
            ask(each, say("it disagrees with the power beside it"))
    if not points and not reader.problems:
        for each in channels[:20]:
            ask(each, say("it looks like {what}", what=_LEFT_OUT[each.role]))
    reader.raise_problems()
    _note_twins(reader, points)


def _settle_sum(channel: Channel, active: list[Channel]) -> None:
    """Gives a column the role "sum" if it equals the sum of all other points.

    If its heading calls it a sum, the points next to it are tried as well, and it becomes
    "doubtful" if nothing adds up to it.
    """
    at = next(index for index, each in enumerate(active) if each is channel)
    is_called_so = channel.role == "sum"
    before, after = ([c for c in side if c.is_point] for side in (active[:at], active[at + 1 :]))
    runs = [before + after]
    if is_called_so:
        runs += [before[n:] for n in range(len(before))] + [after[:n] for n in range(len(after))]
    fewest = 1 if is_called_so else 2
    if any(sum(any(c.sample) for c in run) >= fewest and _agree(channel, run) for run in runs):
        # Steady loads can add up by chance.
        channel.role = "sum" if is_called_so or len({*channel.sample}) > 2 else "doubtful"
    elif is_called_so:
        channel.role = "doubtful"


def _note_twins(reader: Reader, points: list[Channel]) -> None:
    first: dict[tuple[Decimal, ...], Channel] = {}
    for each in points:
        twin = first.setdefault(tuple(each.sample), each)
        if twin is not each and len({*each.sample}) > 2:
            reader.note(
                "{one} and {other} hold the same values, and both count.",
                one=twin.label,
                other=each.label,
            )
            return


def note_left_out(reader: Reader, channel: Channel) -> None:
    reader.note(
        "{name} is {what}, and is left out.", name=channel.label, what=_LEFT_OUT[channel.role]
    )
