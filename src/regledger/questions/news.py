"""What has changed between two positions, as the messages that webhooks carry."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from regledger.answers.prices import PriceList
from regledger.calculations.view import View
from regledger.errors import Unanswerable
from regledger.events import YearRolledForward
from regledger.projections.entries import stored_data
from regledger.questions import changes
from regledger.questions.charges import TARIFFS
from regledger.questions.question import Question
from regledger.questions.sheets import PRICE_SHEET
from regledger.store.chain import Row

_EVENTS_IN_A_MESSAGE = 100
_EVENT_FIELDS = ("position", "stream", "key", "type", "occurred_on", "recorded_at", "actor")
_FIGURES = {"cap.changed": ("cap",), "balance.changed": ("balance", "approved_balance")}
_PRICES: dict[str, Question[Any]] = {"published": PRICE_SHEET, "worked_out": TARIFFS}


class News(NamedTuple):
    topic: str
    data: dict[str, Any]


def news(before: View, after: View, rows: Sequence[Row], topics: Collection[str]) -> Iterator[News]:
    """Yields the news on these topics. `rows` are the events between the two views."""
    if "events.recorded" in topics:
        for start in range(0, len(rows), _EVENTS_IN_A_MESSAGE):
            page = rows[start : start + _EVENTS_IN_A_MESSAGE]
            listed = [{name: getattr(row, name) for name in _EVENT_FIELDS} for row in page]
            yield News("events.recorded", {"events": listed})
    touched = {row.stream for row in rows}
    if _FIGURES.keys() & topics:
        yield from (each for each in _figures(before, after, touched) if each.topic in topics)
    if "prices.changed" in topics:
        for name in changes.affected(before, after, touched):
            yield from _changed_prices(before, after, name)
    for row in rows if "year.rolled_forward" in topics else ():
        if row.type == YearRolledForward.type:
            record = stored_data(row)
            data = {"network": row.stream, "year": record["year"], "cap": record["cap"]}
            yield News("year.rolled_forward", data)


def _figures(before: View, after: View, touched: Collection[str]) -> Iterator[News]:
    for effect in changes.effects(before, after, touched):
        for topic, figures in _FIGURES.items():
            moves = [
                each.model_dump(mode="json") for each in effect.moves if each.figure in figures
            ]
            if moves or effect.problem:
                data = {"network": effect.network, "changes": moves, "problem": effect.problem}
                yield News(topic, data)


def _changed_prices(before: View, after: View, name: str) -> Iterator[News]:
    then, now = _prices(before, name), _prices(after, name)
    for kind, year in sorted(then.keys() | now.keys()):
        if (prices := now.get((kind, year))) != then.get((kind, year)):
            data = {"network": name, "year": year, "kind": kind, "prices": prices}
            yield News("prices.changed", data)


def _prices(view: View, name: str) -> dict[tuple[str, int], Any]:
    """Returns a network's published and worked-out prices, keyed by that kind and the year."""
    network, found = view.find_network(name), {}
    fields = {*PriceList.model_fields, "status", "valid_from"}
    for kind, question in _PRICES.items():
        for (year,) in question.subjects(network).values() if network else ():
            assert network and isinstance(year, int)
            with suppress(Unanswerable):
                answer = question.answer(view, name, network, year)
                found[kind, year] = answer.model_dump(mode="json", include=fields)
    return found
