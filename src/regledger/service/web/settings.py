"""A network's own settings: its name and sector, its team, and how it leaves the ledger."""

from typing import Any

from fastapi import APIRouter, Response

from regledger import InvalidEvents, NotFound, clock, events
from regledger.answers.log import RecordedEvent
from regledger.events.base import EVENT_TYPES, SHARED_STREAMS, EventData
from regledger.events.envelope import Submitted
from regledger.events.shapes import shape_of
from regledger.files.results import Import
from regledger.reports.entry.grid import Known
from regledger.service.web import meanwhile
from regledger.service.web.frame import frame
from regledger.service.web.previews import position_in, preview, require_writer, values_in
from regledger.service.web.visit import Form, Visit, Visiting
from regledger.words import Sentence

router = APIRouter(prefix="/networks/{stream}")

_REGISTERED = events.NetworkRegistered.type
_FIELDS = ("name", "sector", "role")
_SWITCHES: dict[str, type[EventData]] = {
    "needs_release": events.FourEyesSet,
    "is_archived": events.NetworkArchived,
}


def _standing(visit: Visit, stream: str) -> list[RecordedEvent]:
    """Returns the users' events of a network that are not retracted."""
    return [
        each
        for each in visit.ledger.events(stream).events
        if not (each.retracted_by or EVENT_TYPES[each.type].by_ledger)
        and each.type != events.EventRetracted.type
    ]


def _registered(visit: Visit, stream: str, **when: Any) -> dict[str, str]:
    """Returns a network's name, sector and role, now or at an earlier position."""
    listed = visit.ledger.events(stream, type=_REGISTERED, **when).events
    data = next(iter(Known.recorded(listed).all(events.NetworkRegistered)), {})
    return {name: data.get(name, "") for name in _FIELDS}


def _page(
    visit: Visit, stream: str, values: dict[str, str], refusal: Sentence | None = None
) -> Response:
    if stream in SHARED_STREAMS:
        raise NotFound.among((), "page", "settings")
    around, standing = frame(visit, stream, "settings"), _standing(visit, stream)
    known = Known.recorded(standing)
    return visit.page(
        "settings",
        422 if refusal else 200,
        values={"position": visit.ledger.position(), **_registered(visit, stream), **values},
        shapes=shape_of(events.NetworkRegistered).parts,
        is_on={name: any(d[name] for d in known.all(model)) for name, model in _SWITCHES.items()},
        details=next(iter(known.all(events.OperatorDetailsSet)), {}),
        is_empty=all(each.type == _REGISTERED for each in standing),
        refusal=refusal,
        help="settings",
        **around,
    )


@router.get("/settings")
def settings(visit: Visiting, stream: str) -> Response:
    return _page(visit, stream, {})


def _contents(visit: Visit, stream: str, values: dict[str, str]) -> list[dict[str, Any]]:
    """Returns the events for the button that was pressed, without their stream and day."""
    if "remove" in values:
        reason = visit.w("The network was created by mistake.")
        keys = (each.key for each in _standing(visit, stream) if each.type == _REGISTERED)
        return [
            {"type": events.EventRetracted.type, "data": {"key": k, "reason": reason}} for k in keys
        ]
    for name, model in _SWITCHES.items():
        if name in values:
            return [{"type": model.type, "data": {name: values[name] == "on"}}]
    data = {name: values.get(name, "") for name in _FIELDS}
    return [{"type": _REGISTERED, "data": data}]


@router.post("/settings")
def change(visit: Visiting, stream: str, form: Form) -> Response:
    require_writer(visit, stream)
    values = values_in(form)
    if seen := position_in(values):
        opened, saved = _registered(visit, stream, **seen), _registered(visit, stream)
        values, conflicts = meanwhile.merged(values, opened, saved)
        values["position"] = str(visit.ledger.position())
        if conflicts:
            return _page(visit, stream, values, conflicts[0].sentence)
    if "again" in values:
        return _page(visit, stream, values)
    envelope = {"stream": stream, "occurred_on": clock.today()}
    found = Import([Submitted("", envelope | each) for each in _contents(visit, stream, values)])
    then = visit.url(timeless=True) if "remove" in values else visit.of(stream, "settings")
    try:
        return preview(visit, found, values, then)
    except InvalidEvents as refusal:
        return _page(visit, stream, values, refusal.problems[0].sentence)
