"""The pages with a grid of figures to type and paste into."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from fastapi import APIRouter, Response

from regledger import InvalidEvents, NotFound, Problem
from regledger.answers.base import NetworkProfile
from regledger.events.base import EVENT_TYPES, PUBLIC
from regledger.events.envelope import Submitted
from regledger.files.results import Import
from regledger.reports.entry import public, sheets
from regledger.reports.entry.changes import Change, events_for
from regledger.reports.entry.grid import Block, Known
from regledger.reports.entry.yearly import Yearly
from regledger.service.web.frame import frame
from regledger.service.web.grids import Grids
from regledger.service.web.previews import carried, position_in, preview, require_writer, values_in
from regledger.service.web.visit import Form, Visit, Visiting
from regledger.words import say

router = APIRouter()

_NOTHING_CHANGED = say("No cell was changed.")
_ENVELOPE = ("occurred_on", "source")


class GridForm:
    """The form around a page's grids, which turns the user's changes into events.

    What she has changed is told from the ledger as it was when the page was opened. Those changes
    are then laid over the ledger as it is now.
    """

    def __init__(
        self,
        visit: Visit,
        stream: str,
        blocks: Callable[[Known], Sequence[Block]],
        values: Mapping[str, str],
    ) -> None:
        if values:
            require_writer(visit, stream)
        self._visit, self._stream, self._values = visit, stream, values
        self.position, self.known = self._state(position_in(values) or visit.when)
        self.grids = Grids(blocks(self.known), self.known, values, visit.w)
        self.faults: dict[str, object] = {}
        # The position up to which the user has been told of other people's changes.
        self.seen = visit.ledger.position() if values else self.position
        if self.seen != self.position:
            seen = position_in({"position": values.get("seen") or str(self.position)})
            states = [self._state(when)[1] for when in (seen, {"position": self.seen})]
            for known in states:
                # The grids carry earlier years' choices into what is known.
                blocks(known)
            self.grids.rebase(*states)
            self.known = states[-1]
        if not self.grids.changes and self._has_other_envelope:
            self.grids.restate(self.known)

    def _state(self, when: Any) -> tuple[int, Known]:
        listed = self._visit.ledger.events(self._stream, **when)
        return listed.position, Known.recorded(listed.events)

    @property
    def content(self) -> dict[str, Any]:
        return {
            "grids": self.grids,
            "position": self.position,
            "seen": self.seen,
            "values": self._recorded_envelope() | dict(self._values),
            "faults": self.faults,
        }

    def _recorded_envelope(self) -> dict[str, str]:
        """Returns the day and the source of the recorded event, if the page is about only one."""
        subject, *others = self.grids.subjects or [()]
        versions = [] if others else self.known.versions(subject)
        if not versions:
            return {}
        return {
            "occurred_on": versions[-1].occurred_on.isoformat(),
            "source": versions[-1].source or "",
        }

    @property
    def _has_other_envelope(self) -> bool:
        """Says whether the user has typed over the day or the source with which the page opened."""
        opened = self._recorded_envelope().items()
        return any(self._values.get(name, "").strip() not in ("", text) for name, text in opened)

    @property
    def status(self) -> int:
        return 422 if self.faults or self.grids.faulty else 200

    def submitted(self, was_wrong: bool, asks_for_days: bool = True) -> list[Submitted]:
        given = {name: text for name in _ENVELOPE if (text := self._values.get(name, "").strip())}
        adds_any = not all(change.overwrites for change in self.grids.changes)
        found = []
        for place, change in self._changes.items():
            emptied = self._visit.w("Emptied: {place}", place=place)
            # Beside a new entry, the form's day and source are its own, and not a correction's.
            keeps_its_own = adds_any and was_wrong and change.overwrites
            envelope = {"stream": self._stream, **({} if keeps_its_own else given)}
            envelope |= {"occurred_on": day} if (day := self.grids.day_of(change)) else {}
            for content in events_for(change, self.known, envelope, was_wrong, emptied[:200]):
                if asks_for_days:
                    self._require_day(content, envelope, change, place)
                self._require_later(content, change, place)
                found.append(Submitted(place, content))
        return found

    def _require_day(
        self, content: dict[str, Any], given: Mapping[str, str], change: Change, place: str
    ) -> None:
        """Refuses a new or an amended decision without its own day. Today would be a guess."""
        if "replaces" in content or not EVENT_TYPES[content["type"]].is_dated_by_regulator:
            return
        earlier = (each.occurred_on.isoformat() for each in self.known.versions(change.subject))
        if given.get("occurred_on") in (None, *earlier):
            fault = say("Give the date of the decision that sets “{place}”.", place=place)
            raise InvalidEvents([Problem("", "occurred_on", fault)])

    @property
    def _changes(self) -> dict[str, Change]:
        """Returns the grid's changes, keyed by the label of their first cell."""
        found: dict[str, Change] = {}
        for change in self.grids.changes:
            label = self.grids.inputs[next(iter(change.cells))].label
            found[f"{label} ({len(found)})" if label in found else label] = change
        return found

    def _require_later(self, content: dict[str, Any], change: Change, place: str) -> None:
        """Refuses an entry dated before the one it changes, because it would never count."""
        last = max((e.occurred_on for e in self.known.versions(change.subject)), default=None)
        is_added = not (change.is_emptied or "replaces" in content)
        if last and is_added and content["occurred_on"] < last.isoformat():
            fault = say(
                "“{place}” belongs to an entry of {last}. Choose that date or a later one.",
                place=place,
                last=last,
            )
            raise InvalidEvents([Problem("", "occurred_on", fault)])

    def refused(self, refusal: InvalidEvents) -> None:
        """Shows each problem of a refusal at its cell or field, or else for the whole form."""
        changes = self._changes
        for problem in refusal.problems:
            if problem.field in _ENVELOPE or problem.place not in changes:
                self.faults[problem.field if problem.field in _ENVELOPE else ""] = problem.message
            else:
                self.grids.report(changes[problem.place], problem)

    @property
    def is_ready(self) -> bool:
        if not self._values or "again" in self._values or self.grids.faulty:
            return False
        self.faults |= {} if self.grids.changes else {"": _NOTHING_CHANGED}
        return not self.faults

    def next_page(
        self, then: str, result: Callable[[Import], object] | None = None
    ) -> Response | None:
        """Returns the preview, or None if the grids must be shown again.

        If a recorded value was changed, it first returns the page that asks whether that value was
        wrong or has changed.
        """
        if not self.is_ready:
            return None
        visit, values = self._visit, self._values
        changed = [each for each in self.grids.overwritten if each.text not in ("", each.before)]
        try:
            found = Import(self.submitted(values.get("earlier", "wrong") == "wrong"))
            if not changed or "earlier" in values:
                return preview(visit, found, values, then, expected=self.seen, result=result)
            # A fault is shown before the question is asked.
            visit.ledger.events(self._stream, limit=1, assume=found.events)
        except InvalidEvents as refusal:
            self.refused(refusal)
            return None
        rows = []
        for each in changed:
            shown = visit.day_of if each.shape.kind == "day" else str
            rows.append((each.label, shown(each.before), shown(each.text)))
        return visit.page("question", rows=rows, carried=carried(values), is_other=False)


def yearly(
    visit: Visit, about: NetworkProfile, name: str, number: int
) -> Callable[[Known], list[Block]]:
    return lambda known: sheets.blocks(
        name, Yearly(about, known, visit.w), number, visit.today.year
    )


def _page(visit: Visit, stream: str, name: str, values: Mapping[str, str]) -> Response:
    around = frame(visit, stream, "enter/years" if name == "balances" else f"enter/{name}")
    about, year = around["about"], visit.whole("year") or visit.today.year
    then = visit.local(visit.query("then")) or visit.here(recorded=None).rstrip("?")
    number = year
    blocks: Callable[[Known], Sequence[Block]]
    if (stream, name) == (PUBLIC, "public"):
        years = range(year - 6, year + 2)
        blocks = lambda known: list(public.blocks(known, years, visit.w))  # noqa: E731
    elif about and name in ("years", "decision", "balances", "months"):
        if name == "decision":
            begun = (p.number for p in about.periods if p.first_year <= year)
            number = visit.whole("period") or max(begun, default=1)
        if name == "months" and not visit.query("then"):
            then = visit.of(stream, "outlook", year=year)
        if visit.query("start"):
            following = ("enter/balances", 1) if name == "decision" else ("", None)
            then = visit.of(stream, following[0], start=following[1])
        blocks = yearly(visit, about, name, number)
    else:
        raise NotFound.among((), "page", name)
    grid_form = GridForm(visit, stream, blocks, values)
    return grid_form.next_page(then) or visit.page(
        "figures",
        grid_form.status,
        sheet=name,
        number=number,
        help=name,
        **grid_form.content,
        **around,
    )


@router.get("/networks/{stream}/enter/{name}")
def grid_page(visit: Visiting, stream: str, name: str) -> Response:
    return _page(visit, stream, name, {})


@router.post("/networks/{stream}/enter/{name}")
def check_grid(visit: Visiting, stream: str, name: str, form: Form) -> Response:
    return _page(visit, stream, name, values_in(form))
