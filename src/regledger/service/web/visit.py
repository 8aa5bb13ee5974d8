"""One request of a browser: who it is, its language, its point in time, and its page."""

import hashlib
import hmac
import re
from collections.abc import AsyncIterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Annotated, Any
from urllib.parse import quote, urlencode

from fastapi import Depends, HTTPException, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse
from jinja2 import Environment, PackageLoader, StrictUndefined, pass_context
from jinja2.runtime import Context
from starlette.datastructures import FormData
from starlette.types import Message

from regledger import Forbidden, InvalidQuestion, Ledger, clock
from regledger.events import NetworkRegistered
from regledger.events.base import EVENT_TYPES, POOL, PUBLIC
from regledger.events.labels import full_name
from regledger.questions.plan import is_of_plan
from regledger.questions.table import Number, Ref
from regledger.reports import calendar, phrases
from regledger.reports.model import Words
from regledger.runtime.lazy import cached_property
from regledger.service.api import problems
from regledger.service.guard import Caller, guard_of, read_body
from regledger.service.handover import hand_over
from regledger.service.web import asking, notation
from regledger.service.web.grids import Grids
from regledger.words import Sentence, in_context, say

COOKIE = "regledger"
# The page that sends a form again, after the sign-in that it had to wait for.
RESUME = "/resume"
_TIME = ("as_of", "known_at", "position")
# With no-store a browser forgets a form's entries and a preview. Signing out clears its cache.
_FOR_THE_BACK_BUTTON = "private, no-cache"  # for programs
_SIGN_IN_BYTES = 4096
_MOST_FIELDS, _MOST_FILES = 50_000, 100


@pass_context
def _for_the_reader(context: Context, value: object) -> object:
    return value.to(context["w"].language, "page") if isinstance(value, Sentence) else value


# It does not match within a file's name, or within the `of` of a figure.
_ID = re.compile(r"(?<![\w./-])[a-z0-9]+(?:-[a-z0-9]+)+(?![\w/-]|\.\w)")


def _read(visit: "Visit", note: str) -> str:
    return note.to(visit.w.language, "page") if isinstance(note, Sentence) else note


_templates = Environment(
    finalize=_for_the_reader,
    loader=PackageLoader("regledger.service.web"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.tests["number_cell"] = lambda cell: isinstance(cell, Number)
_templates.filters["pair"] = lambda word: (word, word)
_templates.globals.update(
    phrases=phrases,
    notation=notation,
    is_of_plan=is_of_plan,
    in_context=in_context,
)


@dataclass
class Visit:
    request: Request
    caller: Caller | None = None
    cookie: str = ""

    @property
    def ledger(self) -> Ledger:
        assert self.caller
        return self.caller.ledger

    @cached_property
    def w(self) -> Words:
        chosen = self.request.query_params.get("language")
        wishes = re.findall(
            r"(?:^|,)\s*(de|en)\b[^,;]*(?:;\s*q=([01](?:\.[0-9]*)?))?",
            self.request.headers.get("accept-language", "").lower(),
        )
        best = max(wishes, key=lambda wish: float(wish[1] or 1), default=("en", ""))[0]
        return Words("de" if (chosen or best) == "de" else "en", in_words=True)

    @property
    def csrf(self) -> str:
        """The secret that each form must send back, to show that it comes from one of our pages.

        Another site can make a browser send the cookie, but cannot read it to derive this.
        """
        return hmac.new(self.cookie.encode(errors="replace"), b"form", hashlib.sha256).hexdigest()

    @property
    def has_provider(self) -> bool:
        return guard_of(self.request).provider is not None

    @cached_property
    def time(self) -> dict[str, str]:
        return {name: value for name in _TIME if (value := self.query(name))}

    @property
    def when(self) -> Any:
        return {**self.time, "position": self.whole("position"), "language": self.w.language}

    @property
    def today(self) -> date:
        try:
            return clock.read_day(self.query("as_of"))
        except ValueError:
            return clock.today()

    @property
    def under_scenario(self) -> Any:
        return self.when | {"scenario": self.query("scenario") or None}

    @cached_property
    def names(self) -> dict[str, str]:
        """The name and sector of each stream that the visitor may see, keyed by its id."""
        found = self.ledger.events(type=NetworkRegistered.type).events
        named = {
            each.stream: self.w(full_name(each.data["name"], each.data["sector"]))
            for each in found
            if not (each.retracted_by or each.superseded_by)
        }
        return named | {
            PUBLIC: self.w("Public figures"),
            POOL: self.w("Joint matters"),
        }

    @cached_property
    def naming(self) -> Words:
        """The visitor's words, with the networks' names in place of their ids."""
        return replace(self.w, names=self.names)

    def named(self, text: str) -> str:
        """Returns a note or a title with the networks' names in place of their ids.

        An id without a hyphen stays, since it may be an ordinary word and reads like a name.
        """
        return _ID.sub(lambda found: self.names.get(found[0], found[0]), _read(self, text))

    def file_name(self, stream: str) -> str:
        """Returns how a download's name begins: with the network's id, and its sector."""
        if stream in (PUBLIC, POOL):
            return stream
        sector = "gas" if self.ledger.network(stream).sector == "gas" else "strom"
        return stream if sector in stream.split("-") else f"{stream}-{sector}"

    @property
    def states(self) -> dict[str, str]:
        """The title of each state that a duty can be in."""
        return {name: self.w(title) for name, title in calendar.STATES.items()}

    def query(self, name: str) -> str:
        return self.request.query_params.get(name, "").strip()

    def day(self, name: str) -> str:
        return self.day_of(self.query(name))

    def day_of(self, moment: str) -> str:
        """Formats a day or an instant as a day in the reader's language. Other text is kept."""
        try:
            return self.w.cell(clock.day_of(clock.read_instant(moment)))
        except ValueError:
            return moment

    def home_of(self, event_type: str, stream: str) -> str:
        return EVENT_TYPES[event_type].stream_for(stream)

    def whole(self, name: str) -> int | None:
        """Returns a query parameter as a whole number, or None if it is not given."""
        text = self.query(name)
        if text and not re.fullmatch("[0-9]{1,15}", text):
            raise InvalidQuestion("{name:name}: this is not a whole number.", name=name)
        return int(text) if text else None

    def url(self, *steps: object, timeless: bool = False, **query: Any) -> str:
        """Returns a link that keeps a chosen language and, unless `timeless`, the point in time."""
        kept = {"language": self.query("language"), **({} if timeless else self.time), **query}
        given = {name: value for name, value in kept.items() if value not in ("", None)}
        tail = urlencode(given, doseq=True)
        path = "/" + "/".join(quote(str(step), safe="") for step in steps)
        return f"{path}?{tail}" if tail else path

    def of(self, stream: str, address: str, **query: Any) -> str:
        """Returns the link to one of a network's pages, such as "plan" or "enter/years"."""
        if address == "record":
            return self.url("record", timeless=True, stream=stream)
        return self.url("networks", stream, *filter(None, address.split("/")), **query)

    def local(self, target: str) -> str | None:
        """Returns `target` if it is a path on this site, and otherwise None."""
        return target if re.fullmatch(r"/(?![/\\])[!-~]*", target) else None

    def here(self, **changed: object) -> str:
        """Returns the link to this page with some query parameters changed. None removes one."""
        query = (pair for pair in self.request.query_params.multi_items() if pair[0] not in changed)
        kept = [pair for pair in (*query, *changed.items()) if pair[1] not in ("", None)]
        return f"{quote(self.request.url.path)}?{urlencode(kept)}"

    def explain_url(self, stream: str, ref: Ref, shown: Decimal | None = None) -> str:
        """Returns the link to a cell's derivation. With `shown`, that page notes a later change."""
        name, year, of, variant = ref.address
        is_planned = is_of_plan(of)
        earlier: Any = {"known_at": None, **ref.earlier._asdict()} if ref.earlier else {}
        return self.url(
            "networks",
            stream,
            "explain",
            name,
            year,
            of=of,
            variant=variant,
            value=None if shown is None else f"{ref.value_of(shown):f}",
            scenario=ref.scenario or ("" if is_planned else self.query("scenario")),
            **earlier,
        )

    def input_for(
        self, note: str, stream: str | None, grids: Grids | None, year: int | None
    ) -> str | None:
        """Returns the link to the cell or the form for the input that a note asks for, if any."""
        text = _read(self, note)
        wanted = asking.wanted_by(text, self.w.language, year)
        if not (wanted and stream and self.may_enter(home := wanted.model.stream_for(stream))):
            return None
        if wanted.asked.is_correction:
            return self.of(home, "history", type=wanted.model.type)
        if cell := grids and grids.input_of(wanted, text):
            return f"#{cell}"
        then = self.here(recorded=None)
        if page := asking.GRID_PAGES.get(wanted.model):
            return self.of(home, page, year=wanted.year, then=then)
        return self.url("record", stream=home, type=wanted.model.type, year=wanted.year, then=then)

    def may_write(self, stream: str | None = None) -> bool:
        token = self.caller.token if self.caller else None
        if not token or token.role not in ("writer", "admin"):
            return False
        return stream is None or token.may_write(stream)

    def may_enter(self, stream: str) -> bool:
        """Says whether the visitor may write to a stream, and is not looking at an earlier time."""
        return self.may_write(stream) and not self.time

    def page(self, template: str, status: int = 200, **content: Any) -> Response:
        given = {
            "stream": None,
            "grids": None,
            "year": None,
            "tab": "",
            "today": clock.today(),
            "help": "",
            **content,
        }
        html = _templates.get_template(f"{template}.html").render(v=self, w=self.w, **given)
        return HTMLResponse(
            html, status, {"Vary": "Accept-Language", "Cache-Control": _FOR_THE_BACK_BUTTON}
        )


def anonymous(request: Request) -> Visit:
    return Visit(request, cookie=request.cookies.get(COOKIE, ""))


def _signed_in(request: Request) -> Visit:
    visit, guard = anonymous(request), guard_of(request)
    token = guard.ledger.tokens.find_sign_in(visit.cookie) if visit.cookie else None
    if not token:
        raise HTTPException(401, say("Sign in first."))
    visit.caller = guard.caller(request, token)
    request.state.visit = visit
    return visit


Visiting = Annotated[Visit, Depends(_signed_in)]


async def _form(visit: Visit, limit: int) -> FormData:
    """Reads a posted form, and refuses one that does not come from this site's own pages."""
    body = await read_body(visit.request, limit)

    async def replay() -> Message:
        return {"type": "http.request", "body": body}

    form = await Request(visit.request.scope, replay).form(
        max_files=_MOST_FILES, max_fields=_MOST_FIELDS, max_part_size=limit
    )
    sent = str(form.get("csrf", "")).encode(errors="replace")
    is_foreign = visit.request.headers.get("sec-fetch-site") in ("cross-site", "same-site")
    if is_foreign or not visit.cookie or not hmac.compare_digest(sent, visit.csrf.encode()):
        await form.close()
        # She may have signed in again in another tab. Her own tab still holds what she sent.
        visit.request.state.may_resume = not is_foreign
        raise Forbidden("This form is out of date, or came from another site. Open the page again.")
    return form


def _body_limit(request: Request) -> int:
    limit = guard_of(request).settings.max_upload_bytes
    # A file that the page carries along is written in base 64.
    carries_file = request.url.path.endswith(("/upload", "/move-in", "/cost-review/form"))
    return limit * 3 // 2 if carries_file else limit


async def in_worker(visit: Visiting) -> None:
    """Hands the request to a worker process, once the visitor is known to be signed in."""
    await hand_over(visit.request, _body_limit(visit.request))


async def _signed_form(visit: Visiting) -> AsyncIterator[FormData]:
    form = await _form(visit, _body_limit(visit.request))
    yield form
    await form.close()


async def _sign_in_form(request: Request) -> FormData:
    return await _form(anonymous(request), _SIGN_IN_BYTES)


Form = Annotated[FormData, Depends(_signed_form)]
SignInForm = Annotated[FormData, Depends(_sign_in_form)]


def error_page(request: Request, error: Exception) -> Response:
    visit: Visit = getattr(request.state, "visit", None) or anonymous(request)
    problem = problems.describe(error, visit.w.language, "page")
    if problem.status == 401:
        target = visit.here().rstrip("?") if request.method == "GET" else RESUME
        return RedirectResponse(visit.url("sign-in", timeless=True, next=target), 303)
    may_resume = getattr(request.state, "may_resume", False) and hasattr(request.state, "visit")
    response = visit.page("error", problem.status, problem=problem, may_resume=may_resume)
    response.headers.update(problems.headers_for(error, problem))
    return response
