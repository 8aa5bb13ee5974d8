"""What a network's first page warns of."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from regledger import answers
from regledger.questions.plausibility.printed import is_off
from regledger.reports.model import Words
from regledger.reports.worksheet import headline
from regledger.reports.years import spans


class Alert(NamedTuple):
    text: str
    # The address and the query of the page on which the user can deal with it.
    address: str
    query: dict[str, int] = {}


def has_moved(filing: answers.Filing) -> bool:
    first, filed = headline(filing), filing.filed
    return bool(filed and (first[1].value != filed.amount if first else filed.moved))


def warnings(
    caps: answers.Caps | None,
    account: answers.Account | None,
    moved: Iterable[answers.Filing],
    w: Words,
) -> Iterator[Alert]:
    if account and account.unrecovered:
        amount = w.number(account.unrecovered)
        yield Alert(
            w("{amount} € were decided late, and are in no cap yet.", amount=amount), "account"
        )
    deviating: dict[int, list[int]] = {}
    for row in caps.years if caps else ():
        difference = row.deviation or row.terms.printed_difference
        if row.printed and is_off(difference, row.printed, row.period):
            deviating.setdefault(row.period, []).append(row.year)
    for period, years in deviating.items():
        yield Alert(
            w(
                "The decision's figures do not give its printed caps of {years}.",
                years=spans(years),
            ),
            "enter/decision",
            {"period": period},
        )
    for each in moved:
        text = w("{title}: changed since it was filed.", title=each.title)
        yield Alert(text, f"duties/{each.kind}", {"year": each.year})
    yield from (Alert(note, "caps") for note in (caps.notes if caps else ()))
