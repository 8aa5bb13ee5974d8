"""Compares a document as it was filed with today's figures."""

from collections import Counter
from contextlib import suppress
from datetime import date
from decimal import Decimal

from regledger import answers, events
from regledger.answers import worksheets as answer
from regledger.calculations.view import View
from regledger.errors import NotFound, Unanswerable
from regledger.figures import QUANTITIES
from regledger.projections.entries import Entry
from regledger.questions.filings.kinds import filing
from regledger.questions.filings.rounding import ROUNDING


def filed_at(entry: Entry[events.DutyFiled]) -> int:
    """Returns the position that a filing names, but at most the one before the filing itself."""
    named, before = entry.fact.position, entry.position - 1
    return before if named is None else min(int(named), before)


def _as_filed(
    entry: Entry[events.DutyFiled], then: View
) -> tuple[answers.Filing | None, str | None]:
    """Returns the document as it was filed, and the day to which it had to be limited, if any.

    A filing that was recorded late names no position, so the ledger may already hold events that
    are dated after it. They cannot have been in the document and are left out, unless the filing's
    amount agrees with the document that includes them.
    """

    def made(view: View) -> answers.Filing | None:
        with suppress(Unanswerable, NotFound):
            return filing(view, entry.fact.duty, entry.row.stream, entry.fact.year)
        return None

    old, stated = made(then), entry.fact.amount
    if entry.fact.position is not None or (old and stated is not None and stated == amount_of(old)):
        return old, None
    day = date.fromisoformat(entry.occurred_on)
    dated = made(View(then.point.on_day(day), then.language))
    return (old, None) if _values(dated) == _values(old) else (dated, entry.occurred_on)


def filed(entry: Entry[events.DutyFiled], then: View, now: answers.Filing | None) -> answer.Filed:
    """Returns the details of a filing, with the values that have changed since it was filed."""
    old, as_of = _as_filed(entry, then)
    before, after = _values(old), _values(now)
    moved = [
        answer.Moved(
            section=key[0],
            label=key[1],
            unit=QUANTITIES[(after.get(key) or before[key]).figure].unit,
            before=before[key].value if key in before else None,
            after=after[key].value if key in after else None,
        )
        for key in after | before
        if key not in before or key not in after or before[key].value != after[key].value
    ]
    stated = entry.fact.amount
    again = amount_of(old) if old else None
    return answer.Filed(
        on=entry.occurred_on,
        position=filed_at(entry),
        as_of=as_of,
        reference=entry.fact.reference,
        amount=again if stated is None else Decimal(stated),
        rules_version=entry.fact.rules_version,
        is_reproduced=stated is None or stated == again,
        moved=moved,
    )


def amount_of(found: answers.Filing) -> Decimal | None:
    value = found.headline.values[0] if found.headline else None
    return value.value if value else None


def _values(found: answers.Filing | None) -> dict[tuple[str, str, int], answer.Value]:
    """Returns a document's values, keyed by section, label and a count.

    The count tells apart the lines of a section that have the same label.
    """
    values: dict[tuple[str, str, int], answer.Value] = {}
    seen: Counter[tuple[str, str]] = Counter()
    for table in found.sections if found else ():
        for each in table.lines:
            for column, value in zip(table.columns, each.values, strict=False):
                if value and value.figure == ROUNDING.name:
                    continue
                label = f"{each.label} · {column}" if table.columns[1:] else each.label
                seen[place := (table.title, label)] += 1
                values |= {(*place, seen[place]): value} if value else {}
    return values
