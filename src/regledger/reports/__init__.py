"""Answers laid out as tables, in English or German."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from pydantic import BaseModel

from regledger import answers
from regledger.answers.base import Answer, ScenarioUsed
from regledger.questions.table import Report
from regledger.reports import (
    calendar,
    efficiency,
    history,
    network,
    plan,
    pool,
    procedures,
    review,
    scenarios,
    team,
    worksheet,
)
from regledger.reports.model import Words
from regledger.words import plural

LAYOUTS: dict[type, Callable[[Any, Words], Report]] = {
    answers.Caps: network.caps,
    answers.Account: network.account,
    answers.Procedures: procedures.procedures,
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
    answers.CostEffect: review.cost_effect,
    answers.StructureComparison: review.structure,
    answers.ReferenceComparison: review.reference,
    answers.Deadlines: calendar.deadlines,
    answers.Board: calendar.board,
    answers.Impact: history.impact,
    answers.Batches: team.batches,
    answers.Batch: team.batch,
    answers.NetworkMove: team.move,
    answers.Subscriptions: team.subscriptions,
    answers.RollForward: calendar.roll_forward,
    answers.Scenarios: scenarios.scenarios,
    answers.Scenario: scenarios.scenario,
}


def report(answer: BaseModel, words: Words) -> Report:
    made = next(LAYOUTS[kind] for kind in type(answer).__mro__ if kind in LAYOUTS)(answer, words)
    used = answer.scenario if isinstance(answer, Answer) else None
    if not used:
        return made
    notes = [*used.overtaken, *made.notes]
    if used.only_in_plan and not isinstance(answer, answers.Plans):
        notes.insert(0, only_in_plan(used, words))
    return replace(made, notes=notes, is_planned=True)


def only_in_plan(used: ScenarioUsed, w: Words) -> str:
    """Returns the sentence that says how much of a scenario a statement does not apply."""
    return w(
        plural(
            "The scenario's rate or budget moves only the plan, and not these figures.",
            "The scenario's {count} rates and budgets move only the plan, and not these figures.",
            used.only_in_plan,
        )
    )
