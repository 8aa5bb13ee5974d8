"""Saved scenarios as tables."""

from datetime import date, datetime

from regledger import clock
from regledger.answers.scenarios import Scenario, Scenarios, ScenarioVersion
from regledger.questions.table import Report, Row, Table
from regledger.reports.model import Words
from regledger.reports.phrases import data_in_words, event_title


def _versions(title: str, versions: list[ScenarioVersion], w: Words) -> Table:
    head = w.headings("Network | Name | Version | Saved | By | Events")
    rows = [
        Row(
            [
                each.network,
                each.name,
                each.version,
                clock.day_of(datetime.fromisoformat(each.saved_at)),
                each.author,
                each.size or w("dropped"),
            ]
        )
        for each in versions
    ]
    return Table(title, head, rows)


def scenarios(answer: Scenarios, w: Words) -> Report:
    title = w("Scenarios")
    if not answer.scenarios:
        return Report(title, w("None is saved."), [])
    return Report(title, "", [_versions("", answer.scenarios, w)])


def scenario(answer: Scenario, w: Words) -> Report:
    rows = [
        Row(
            [
                number,
                each["stream"],
                date.fromisoformat(each["occurred_on"]),
                f"{event_title(each['type'], w)}: {data_in_words(each['type'], each['data'], w)}",
            ]
        )
        for number, each in enumerate(answer.events, 1)
    ]
    head = w.headings("No. | Stream | Day | Assumption")
    return Report(
        f"{w('Scenario')} {answer.name}",
        f"{answer.network} · {w('version')} {answer.version}",
        [Table("", head, rows), _versions(w("History"), answer.history, w)],
        answer.overtaken,
    )
