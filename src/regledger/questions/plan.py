"""The plan, its scenarios beside it, and what each of their assumptions does."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from functools import partial

from regledger import events
from regledger.answers import plan as answer
from regledger.calculations.decision.terms import Decision
from regledger.calculations.network.labels import WorkedOutAgain
from regledger.calculations.plan.draft import Draft
from regledger.calculations.plan.years import caps_of, drafted, years_of
from regledger.calculations.transfers.cap_notes import LATER_DECISION
from regledger.calculations.view import View
from regledger.errors import InvalidQuestion, NoRuleInForce, Unanswerable
from regledger.events.base import EVENT_TYPES, title_of
from regledger.events.labels import choice
from regledger.figures import EXACT, Kind, Named, spell
from regledger.law import periods
from regledger.law.plan import ASSUMPTIONS
from regledger.projections.entries import Entry
from regledger.questions.amounts import NOTHING, cents, heading, shown
from regledger.questions.cap import no_decision, terms_of
from regledger.words import Text, joined, say

PLANNED = "Plan"
"""The prefix of a planned figure's `of`. It is no network's id, since ids have no capitals."""
MOST_SCENARIOS, _MOST_STEPS = 8, 12
Drafting = Callable[[View], Draft]


def is_of_plan(of: str) -> bool:
    """Says whether an `of` is a planned figure's.

    It reads the text, because that is all that a link or a program gives.
    """
    return of == PLANNED or of.startswith(f"{PLANNED}/")


def plans(own: View, scenarios: Sequence[View], name: str, until: int | None) -> answer.Plans:
    network = own.network(name)
    last = network.years[-1]
    until = last if until is None else until
    if until > last:
        periods.period_of(network.kind.sector, until)
    if until < own.point.today.year:
        refusal = NoRuleInForce if until == last else InvalidQuestion
        raise refusal(
            say(
                "The plan begins with {first}, so it cannot end with {until}.",
                first=own.point.today.year,
                until=until,
            )
        )
    draft_of = partial(drafted, name=name, until=until, shared={})
    first = _plan(own, draft_of)
    others = [_plan(view, draft_of, (own, first)) for view in scenarios]
    return answer.Plans(**heading(own, network), until=until, plans=[first, *others])


def _plan(
    view: View, draft_of: Drafting, beside: tuple[View, answer.Plan] | None = None
) -> answer.Plan:
    draft, language = draft_of(view), view.language
    rows = years_of(draft)
    if not rows:
        year = draft.years.start
        draft.real.require_present(year)
        raise no_decision(view, draft.real, year)
    years = []
    for year, capped, held, household in rows:
        terms, decision = terms_of(capped), capped.rules
        notes = {note for note in capped.cap.notes if note.wording is not LATER_DECISION}
        if household:
            notes |= {note for note in household.notes if note.wording.kind is Kind.UNCONFIRMED}
        years.append(
            answer.PlanYear(
                year=year,
                period=decision.period.number,
                is_decided=not isinstance(decision, Decision) or bool(decision.entry.position),
                cap=cents(capped.cap),
                terms=terms,
                surcharge=terms.capital_surcharge,
                release=terms.account_release,
                account_total=cents(held),
                household=cents(household),
                notes=spell(notes, language),
            )
        )
    used: dict[str, object] = dict(view.point.scenario or {})
    caps = {row.year: row.cap for row in years}
    return answer.Plan.model_validate(
        {
            "scenario": used.get("name"),
            "version": used.get("version"),
            "years": years,
            "assumptions": list(_assumptions(draft, view)),
            "differences": list(_differences(view, draft_of, caps, *beside)) if beside else [],
            "notes": [*used.get("overtaken", ()), *spell(draft.notes, language)],  # type: ignore[misc]
        }
    )


def _assumptions(draft: Draft, view: View) -> Iterator[answer.Assumption]:
    order = list(ASSUMPTIONS)
    for name, of in sorted(draft.assumed, key=lambda key: (order.index(key[0]), key[1])):
        kind, row = ASSUMPTIONS[name], dict(sorted(draft.assumed[name, of].items()))
        yield answer.Assumption(
            name=name,
            of=of,
            title=kind.quantity.title.to(view.language),
            unit=kind.quantity.unit,
            is_yearly=kind.is_yearly,
            values={year: shown(figure) for year, figure in row.items()},
            set_in=[year for year in row if draft.sources[name, of, year]],
            default=kind.default.to(view.language),
        )


def _subject(entry: Entry) -> Text:
    fact = entry.fact
    if isinstance(fact, events.PlanAssumptionSet):
        return ASSUMPTIONS[fact.assumption].quantity.title
    if isinstance(fact, events.InvestmentBudgetSet):
        return ASSUMPTIONS["budget"].quantity.title
    is_twin = entry.type == events.NetworkReceived.type
    model = events.NetworkTransferred if is_twin else EVENT_TYPES[entry.type]
    item = fact.item if isinstance(fact, events.NonControllableCostReported) else None
    title = title_of(model)
    return joined([title, choice(item)], ": ") if item else title


def _differences(
    view: View, draft_of: Drafting, caps: dict[int, Decimal], own: View, plan: answer.Plan
) -> Iterator[answer.Difference]:
    """Yields how each subject that a scenario changes moves the caps, compared with the plan.

    The subjects are applied one after another. Where two interact, their joint effect goes to the
    later one.
    """
    common = {(e.row.stream, e.type, e.row.data) for e in own.point.assumed}
    entries, subjects = [], dict[Text, list[Entry]]()
    for entry in view.point.assumed:
        if (entry.row.stream, entry.type, entry.row.data) in common:
            entries.append(entry)
        else:
            subjects.setdefault(_subject(entry), []).append(entry)
    before, titles = {row.year: row.cap for row in plan.years}, []
    for number, (title, added) in enumerate(subjects.items(), 1):
        titles.append(title.to(view.language))
        entries += added
        after = caps if number == len(subjects) else None
        if after is None and number < _MOST_STEPS:
            with suppress(Unanswerable):
                draft = draft_of(View(replace(view.point, assumed=tuple(entries))))
                after = {year: cents(capped.cap) for year, capped in caps_of(draft).items()}
                draft.discard()
        if after is not None:
            changes = {
                year: EXACT.subtract(after.get(year, NOTHING), before.get(year, NOTHING))
                for year in sorted({*before, *after})
            }
            yield answer.Difference(title=", ".join(titles), caps=changes)
            before, titles = after, []


def figures(view: View, name: str) -> Iterator[Named]:
    """Yields the plan's figures for `explain` and the workbook, under addresses of their own."""
    draft = drafted(view, name, view.network(name).years[-1], {})
    label = WorkedOutAgain(PLANNED)
    for _, capped, held, household in years_of(draft):
        yield from map(label, filter(None, (capped.cap, *capped.terms, held, household)))
    yield from (label(figure) for row in draft.assumed.values() for figure in row.values())
