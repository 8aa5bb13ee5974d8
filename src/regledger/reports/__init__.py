"""Answers laid out as tables, in English or German."""

from collections.abc import Callable
from typing import Any

from pydantic import BaseModel

from regledger import answers
from regledger.reports import calendar, efficiency, history, network, pool, worksheet
from regledger.reports.model import Report, Words

LAYOUTS: dict[type, Callable[[Any, Words], Report]] = {
    answers.Caps: network.caps,
    answers.Account: network.account,
    answers.Congestion: pool.congestion,
    answers.Equalisation: pool.equalisation,
    answers.Networks: history.networks,
    answers.Events: history.events,
    answers.Changes: history.changes,
    answers.Explanation: history.explanation,
    answers.Worksheet: worksheet.worksheet,
    answers.Preview: history.preview,
    answers.EfficiencyComparison: efficiency.comparison,
    answers.EfficiencyEffect: efficiency.effect,
    answers.Deadlines: calendar.deadlines,
    answers.RollForward: calendar.roll_forward,
}


def report(answer: BaseModel, words: Words) -> Report:
    return next(LAYOUTS[kind] for kind in type(answer).__mro__ if kind in LAYOUTS)(answer, words)
