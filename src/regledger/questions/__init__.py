"""Turns figures into answers. Each `Question` in these modules is offered by every front end."""

from typing import Any

from regledger.questions import (
    account,
    bridge,
    cap,
    charges,
    efficiency,
    instruments,
    outlook,
    procedures,
    sheets,
    transmission,
    year_end,
)
from regledger.questions.capital import costs, deduction, kanu, surcharge
from regledger.questions.question import Question
from regledger.questions.review import positions

_SUBJECTS = (
    cap,
    account,
    procedures,
    surcharge,
    costs,
    positions,
    deduction,
    kanu,
    efficiency,
    instruments,
    charges,
    sheets,
    transmission,
    bridge,
    outlook,
    year_end,
)

QUESTIONS: list[Question[Any]] = [
    each for module in _SUBJECTS for each in vars(module).values() if isinstance(each, Question)
]
