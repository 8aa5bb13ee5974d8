"""The plan with its scenarios, and the grid of their assumptions."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse

from regledger import (
    InvalidEvents,
    InvalidQuestion,
    PositionConflict,
    Unanswerable,
    answers,
    clock,
    reports,
)
from regledger.events import InvestmentBudgetSet, PlanAssumptionSet
from regledger.files.json_events import events_in
from regledger.ledger.scenarios import require_name
from regledger.reports import charts
from regledger.reports import plan as layout
from regledger.reports.entry import assumptions
from regledger.reports.entry.grid import Block, Known, subject_of
from regledger.reports.entry.yearly import Yearly
from regledger.service.guard import WritingTurn
from regledger.service.handover import runs_in
from regledger.service.web.figures import GridForm
from regledger.service.web.frame import frame
from regledger.service.web.grids import Grids
from regledger.service.web.previews import (
    as_json,
    carried,
    confirmation,
    overtaken,
    position_in,
    require_writer,
    values_in,
)
from regledger.service.web.statements import as_download
from regledger.service.web.visit import Form, Visit, Visiting
from regledger.service.workers import Lane
from regledger.words import say

router = APIRouter(prefix="/networks/{stream}")

_SHOWN_AT_FIRST = 3


@router.get("/plan")
def plan(visit: Visiting, stream: str) -> Response:
    around = frame(visit, stream, "plan")
    saved = [each.name for each in visit.ledger.scenarios.all(stream).scenarios]
    chosen = (
        visit.request.query_params.getlist("with")
        if visit.query("chosen")
        else saved[:_SHOWN_AT_FIRST]
    )
    try:
        answer = visit.ledger.plan(stream, scenarios=chosen, **visit.when)
    except Unanswerable as error:
        return visit.page("unanswerable", error=error, year=None, **around)
    if visit.query("format") == "csv":
        return as_download(visit, answer, f"{visit.file_name(stream)}-plan")
    report, chart = reports.report(answer, visit.w), charts.plans(answer, visit.w)
    return visit.page(
        "plan", report=report, chart=chart, saved=saved, chosen=chosen, help="plan", **around
    )


def _plan_under(visit: Visit, stream: str, **asked: Any) -> answers.Plans | None:
    with suppress(Unanswerable):
        return visit.ledger.plan(stream, **asked, **visit.when)
    return None


def _version(
    visit: Visit,
    stream: str,
    scenario: answers.Scenario | None,
    values: Mapping[str, str],
    field: str,
) -> answers.Scenario | None:
    """Returns the version of a scenario that a field of the form names, or else the one given."""
    if not (scenario and values.get(field, "").isdecimal()):
        return scenario
    return visit.ledger.scenarios.get(stream, f"{scenario.name}@{values[field]}")


def _events(scenario: answers.Scenario | None) -> dict[Any, dict[str, Any]]:
    """Returns a scenario's events by their stream and subject."""
    listed = scenario.events if scenario else []
    return {(each["stream"], subject_of(each["type"], each["data"])): each for each in listed}


def _known(stream: str, scenario: answers.Scenario | None) -> Known:
    events = _events(scenario).items()
    return Known({subject: each["data"] for (its, subject), each in events if its == stream})


def _assumptions(visit: Visit, stream: str, values: Mapping[str, str]) -> Response:
    """Returns the grid of a plan's assumptions, or the preview once valid changes are sent.

    The ledger's own assumptions are recorded as events. A scenario's are saved with the scenario,
    beside its other events.
    """
    around, w, name = frame(visit, stream, "assumptions"), visit.w, visit.query("of")
    is_own = not name and not visit.query("new")
    saved = visit.ledger.scenarios.all(stream).scenarios
    is_dropped = bool(name and values) and name.partition("@")[0] not in {s.name for s in saved}
    if is_dropped:
        # She goes on with the version that she opened, and can save it under its name again.
        name = f"{name.partition('@')[0]}@{values.get('version', '')}"
    scenario = visit.ledger.scenarios.get(stream, name) if name else None
    # The rows must be the same when the form comes back, whatever was recorded or saved meanwhile.
    when = visit.when | position_in(values)
    opened, seen = (
        _version(visit, stream, scenario, values, n) for n in ("version", "seen_version")
    )
    known_plan = None
    with suppress(Unanswerable):
        shown = [f"{opened.name}@{opened.version}"] if opened else []
        known_plan = visit.ledger.plan(stream, scenarios=shown, **when).plans[-1]
    years = range(visit.today.year, around["about"].periods[-1].last_year + 1)

    def blocks(known: Known) -> list[Block]:
        return list(assumptions.of_plan(Yearly(around["about"], known, w), known_plan, years))

    grid_form = GridForm(visit, stream, blocks, values)
    if not is_own:
        recorded = Known.recorded(visit.ledger.events(stream, **when).events)
        known = _known(stream, opened)
        sheet = Yearly(around["about"], known, w)
        varied = [
            *assumptions.of_plan(sheet, known_plan, years, recorded),
            *(assumptions.of_decisions(sheet, known_plan, years, recorded) if years else ()),
        ]
        # What a scenario assumes has no day.
        undated = [replace(block, is_assumed=True) for block in varied]
        grid_form.grids, grid_form.known = (
            Grids(undated, known, values, w),
            _known(stream, scenario),
        )
        grid_form.grids.rebase(_known(stream, seen), grid_form.known)
    if grid_form.is_ready:
        require_writer(visit, stream)
        try:
            return _preview(
                visit, stream, grid_form, None if is_own else _events(scenario), values, scenario
            )
        except InvalidEvents as refusal:
            grid_form.refused(refusal)
        except InvalidQuestion as refusal:
            grid_form.faults["name"] = refusal.message
    return visit.page(
        "assumptions",
        grid_form.status,
        saved=saved,
        scenario=scenario,
        opened=opened,
        is_own=is_own,
        help="plan",
        **grid_form.content,
        **around,
    )


def _new_name(visit: Visit, stream: str, name: str) -> str:
    require_name(name)
    if any(each.name == name for each in visit.ledger.scenarios.all(stream).scenarios):
        raise InvalidQuestion("That name is taken. Choose another.")
    return name


def _unchanged_assumptions(stream: str, grid_form: GridForm) -> Iterator[dict[str, Any]]:
    """Yields the ledger's own assumptions that the user has not changed, as events to assume.

    In a what-if, the assumed ones take precedence over the ledger's own. A preview therefore has to
    repeat the unchanged ones beside the changes.
    """
    changed = {change.subject for change in grid_form.grids.changes}
    envelope = {"stream": stream, "occurred_on": clock.today().isoformat()}
    for number, (subject, data) in enumerate(grid_form.known.latest.items()):
        if (
            subject[0] in (PlanAssumptionSet.type, InvestmentBudgetSet.type)
            and subject not in changed
        ):
            # Without a key, one of today would be left out as a duplicate.
            yield envelope | {"type": subject[0], "data": data, "key": f"preview-{number}"}


def _preview(
    visit: Visit,
    stream: str,
    grid_form: GridForm,
    events: dict[Any, dict[str, Any]] | None,
    values: Mapping[str, str],
    scenario: answers.Scenario | None,
) -> Response:
    """Returns the page that compares the plan before and after the changed assumptions.

    `events` are those that the scenario has so far, or None for the ledger's own assumptions.
    """
    submitted = grid_form.submitted(was_wrong=False, asks_for_days=events is None)
    name = visit.query("of").partition("@")[0]
    contents: list[Any] = [each.content for each in submitted]
    if events is not None:
        name = name or _new_name(visit, stream, values.get("name", "").strip())
        changed = {(stream, change.subject) for change in grid_form.grids.changes}
        kept = [event for key, event in events.items() if key not in changed]
        contents = [*kept, *contents]
        if not contents:
            raise InvalidQuestion("A scenario needs an assumption. Or drop it.")
    # Check the changes by themselves first, so that a refusal can be shown at its cell.
    visit.ledger.network(stream, assume=submitted)
    shown = f"{scenario.name}@{scenario.version}" if scenario else ""
    before = _plan_under(visit, stream, scenarios=[shown])
    after = None
    if events is None:
        unchanged = _unchanged_assumptions(stream, grid_form)
        after = _plan_under(visit, stream, assume=[*contents, *unchanged])
    else:
        with suppress(Unanswerable):
            after = visit.ledger.scenarios.preview(stream, contents, language=visit.w.language)
    latest = scenario.history[-1] if scenario else None
    return visit.page(
        "plan_preview",
        is_dropped=latest and not latest.size,
        table=before and after and layout.change(before.plans[-1], after.plans[0], visit.w),
        notes=after.plans[0].notes if after else [],
        changed=[grid_form.grids.inputs[n] for each in grid_form.grids.changes for n in each.cells],
        text=as_json(contents),
        scenario=name if events is not None else "",
        position=grid_form.seen,
        version=latest.version if latest and latest.size else 0,
        carried=carried(values),
        network=stream,
    )


@router.get("/assumptions")
def assumptions_page(visit: Visiting, stream: str) -> Response:
    return _assumptions(visit, stream, {})


@router.post("/assumptions")
def check_assumptions(visit: Visiting, stream: str, form: Form) -> Response:
    return _assumptions(visit, stream, values_in(form))


@router.post("/scenarios")
@runs_in(Lane.RECORDING)
def save_or_drop(visit: Visiting, stream: str, form: Form, _: WritingTurn) -> Response:
    require_writer(visit, stream)
    values = values_in(form)
    name = values.get("name", "")
    if "drop" in values and "sure" not in values:
        question = say("Drop the scenario “{name}”?", name=name)
        back = visit.of(stream, "assumptions", of=name)
        return confirmation(visit, question, values, say("Drop this scenario"), back)
    if "drop" in values:
        visit.ledger.scenarios.drop(stream, name)
        return RedirectResponse(visit.of(stream, "plan"), 303)
    given = events_in(values.get("events", ""), say("The form"))
    version = int(values["version"][:9]) if values.get("version", "").isdecimal() else None
    try:
        visit.ledger.scenarios.save(stream, name, given, expected_version=version)
    except PositionConflict as conflict:
        return overtaken(visit, form, conflict)
    saved = [each.name for each in visit.ledger.scenarios.all(stream).scenarios]
    is_shown = name in saved[:_SHOWN_AT_FIRST]
    return RedirectResponse(
        visit.of(stream, "plan", **{} if is_shown else {"chosen": 1, "with": name}), 303
    )
