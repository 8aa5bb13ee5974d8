"""Answers laid out as tables, in English or German."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from pydantic import BaseModel

from regledger import answers
from regledger.answers.base import Answer
from regledger.questions.table import Report
from regledger.reports import (
    calendar,
    efficiency,
    history,
    network,
    plan,
    pool,
    scenarios,
    worksheet,
)
from regledger.reports.model import Words

LAYOUTS: dict[type, Callable[[Any, Words], Report]] = {
    answers.Caps: network.caps,
    answers.Account: network.account,
    answers.Plans: plan.plans,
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
    answers.Scenarios: scenarios.scenarios,
    answers.Scenario: scenarios.scenario,
}


def report(answer: BaseModel, words: Words) -> Report:
    made = next(LAYOUTS[kind] for kind in type(answer).__mro__ if kind in LAYOUTS)(answer, words)
    used = answer.scenario if isinstance(answer, Answer) else None
    return replace(made, notes=[*used.overtaken, *made.notes], is_planned=True) if used else made
