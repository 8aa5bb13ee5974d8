"""Describes a network: its periods, its types of event, and the questions it has inputs for."""

from contextlib import suppress

from regledger.answers.base import NetworkProfile, Period
from regledger.calculations.network import Network
from regledger.calculations.view import View
from regledger.errors import Unanswerable
from regledger.law.periods import PERIODS
from regledger.questions import QUESTIONS
from regledger.questions.amounts import heading


def profile(view: View, network: Network) -> NetworkProfile:
    periods = [
        Period(number=p.number, base_year=p.base_year, first_year=p.years[0], last_year=p.years[-1])
        for p in PERIODS[network.kind.sector]
    ]
    subjects = {}
    for question in QUESTIONS:
        with suppress(Unanswerable):
            if (about := question.about(network)) and (found := question.subjects(about)):
                subjects[question.name] = list(found)
    types = sorted({entry.type for entry in network.facts.entries})
    return NetworkProfile(**heading(view, network), periods=periods, subjects=subjects, types=types)
