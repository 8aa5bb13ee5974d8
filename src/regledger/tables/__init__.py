"""Answers laid out as tables, in English or German."""

from collections.abc import Callable
from typing import Any

from regledger import answers
from regledger.answers.base import Answer
from regledger.tables import history, network, pool
from regledger.tables.model import Report, Words

LAYOUTS: dict[type, Callable[[Any, Words], Report]] = {
    answers.Caps: network.caps,
    answers.Account: network.account,
    answers.Congestion: pool.congestion,
    answers.Equalisation: pool.equalisation,
    answers.Networks: history.networks,
    answers.Events: history.events,
    answers.Changes: history.changes,
}


def report(answer: Answer, words: Words) -> Report:
    return LAYOUTS[type(answer)](answer, words)
