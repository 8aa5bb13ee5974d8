"""Each network's duties in a span of days, with the inputs that they still lack."""

from collections.abc import Collection, Iterable, Iterator
from datetime import date, timedelta
from functools import partial
from operator import attrgetter
from typing import NamedTuple, get_args

from regledger import clock, events
from regledger.answers.calendar import Deadline, Deadlines, State
from regledger.calculations.capital import measures
from regledger.calculations.procedures import status
from regledger.calculations.transfers.holder import Holder
from regledger.calculations.view import View
from regledger.errors import InvalidQuestion, NotFound
from regledger.events.base import EventData
from regledger.events.labels import full_name, words
from regledger.figures import Kind, Note, Wording, spell, tag
from regledger.law import equalisation, periods
from regledger.law.duties import ASSUMED, DUTIES, FILED_AS, FILINGS
from regledger.law.procedures import APPEAL, HEARING, MATTERS
from regledger.projections import moves
from regledger.questions import readiness
from regledger.questions.amounts import cents
from regledger.words import Language, Text, folded

_NO_RULE = Wording(
    Kind.MISSING,
    "No rule is known for the years after {0}, so duties for them are not listed: {items}.",
)
_NO_EQUALISATION = Wording(
    Kind.MISSING,
    "No rule is known for the congestion incentive and the equalisation after {0}: {items}.",
)
_OPTIONAL = ("measure_application", "simplified_application", "relief_application")
_INSTALMENT = Text("Instalment {month}/{year} from {payer} to {payee}")
_REPLY = Text("Reply to the hearing: {matter}")
_APPEAL = Text("If wanted, appeal against the decision: {matter}")
_UNKNOWN_INSTALMENT = Text("Instalment {month}/{year}")
# To let these days pass is a choice, and no omission.
_CHOICES = ("appeal", "offshore_balance")
_DUTIES = {*(duty.name for duty in DUTIES), "cost_review", "hearing_reply", "appeal", "instalment"}
_STATES = get_args(State)
_DUE_ON = attrgetter("due_on")
_A_YEAR = timedelta(365)
_YEARS = range(2008, 2101)
_LAST_DAY = date(_YEARS.stop, 1, 1)


class Wanted(NamedTuple):
    """The filters of `deadlines` and of the board. None lets everything pass."""

    duty: str | None = None
    state: str | None = None
    client: str | None = None

    def checked(self) -> "Wanted":
        for what, given, known in (("duty", self.duty, _DUTIES), ("state", self.state, _STATES)):
            if given is not None and given not in known:
                raise NotFound.among(known, what, given)
        return self

    def has(self, deadline: Deadline) -> bool:
        return self.duty in (None, deadline.duty) and self.state in (None, deadline.state)

    def is_of(self, client: str | None) -> bool:
        return self.client is None or folded(self.client) == folded(client or "")


EVERYTHING = Wanted()


def client_of(network: Holder) -> str | None:
    details = network.facts.find(events.OperatorDetailsSet)
    return (details.client or details.company) if details else None


def is_archived(network: Holder) -> bool:
    setting = network.facts.find(events.NetworkArchived)
    return bool(setting and setting.is_archived)


def entered_on(network: Holder) -> date:
    """Returns the day on which a network entered its first ledger, or if assumed the last day."""
    first = next(iter(network.facts.with_superseded(events.NetworkRegistered)))
    origin = moves.origins(network.facts.entries).get(first.row.key) or first.row
    instant = clock.read_stamp(origin.recorded_at)
    return clock.day_of(instant) if instant else _LAST_DAY


def between(network: Holder, first: date, last: date, language: Language) -> list[Deadline]:
    """Returns a network's deadlines in a span of days, and its unpaid earlier instalments."""
    found = [
        *_duties(network, first, last, language),
        *_cost_reviews(network, first, last, language),
        *_in_procedures(network, first, last, language),
        *_instalments(network, first, last, language),
    ]
    name = full_name(network.name, network.kind.sector).to(language)
    return [each.model_copy(update={"name": name}) for each in sorted(found, key=_DUE_ON)]


def on_day(deadline: Deadline, today: date) -> Deadline:
    """Returns a deadline with the state that it has on a day."""
    is_past, state = deadline.due_on < today, "lacking" if deadline.missing else "ready"
    if deadline.done or (is_past and (deadline.is_optional or deadline.duty in _CHOICES)):
        state = "done"
    elif is_past:
        state = "overdue"
    return deadline.model_copy(update={"state": state})


def upcoming(deadlines: Iterable[Deadline], entered: date, today: date) -> Iterator[Deadline]:
    """Yields what falls due in the next twelve months, and what is overdue.

    A duty from more than a year before the network entered the ledger is taken to have been met.
    A duty that is done stays listed until its year is over, if it has a warning.
    """
    since = overdue_since(entered, today)
    for deadline in (on_day(each, today) for each in deadlines if each.due_on - today <= _A_YEAR):
        counts = deadline.due_on >= since or deadline.duty == "instalment"
        is_doubted = deadline.warnings and deadline.year >= today.year
        if deadline.due_on >= today or is_doubted or (deadline.state == "overdue" and counts):
            yield deadline


def overdue_since(entered: date, today: date) -> date:
    return min(entered, today) - _A_YEAR


def deadlines(
    view: View, name: str | None, year: int | None, today: date, wanted: Wanted = EVERYTHING
) -> Deadlines:
    if year is not None and year not in _YEARS:
        raise InvalidQuestion(
            "{field:name}: deadlines fall in {first} to {last}, not {year}.",
            field="year",
            first=_YEARS[0],
            last=_YEARS[-1],
            year=year,
        )
    last = date(year, 12, 31) if year else min(today, _LAST_DAY) + _A_YEAR
    found: list[Deadline] = []
    notes: list[Note] = []
    clients = set()
    for each in view.network_ids() if name is None else [name]:
        network = view.find_network(each) if name is None else view.network(name)
        if not network or (name is None and is_archived(network)):
            continue
        clients.add(client_of(network))
        if not wanted.is_of(client_of(network)):
            continue
        if year:
            own = between(network, date(year, 1, 1), last, view.language)
            found += (on_day(due, today) for due in own if due.due_on.year == year)
        else:
            entered = entered_on(network)
            own = between(network, overdue_since(entered, today), last, view.language)
            found += upcoming(own, entered, today)
        notes += _beyond_the_rules(network, last)
    require_client(wanted, clients)
    found = sorted(filter(wanted.has, found), key=lambda due: (due.due_on, due.network))
    return Deadlines(**view.stamp, today=today, deadlines=found, notes=spell(notes, view.language))


def require_client(wanted: Wanted, clients: Collection[str | None]) -> None:
    """Refuses a client that no network has, since an empty list would say that nothing is due."""
    if wanted.client and not any(map(wanted.is_of, clients)):
        raise NotFound.among(filter(None, clients), "client", wanted.client)


def _beyond_the_rules(network: Holder, last: date) -> Iterator[Note]:
    """Yields a note if duties may fall due by `last` for years whose rules are not known.

    The first duty for a period falls due two years before the period begins.
    """
    end = network.years[-1]
    if last.year >= end - 1 and not network.is_gone(end + 1):
        yield _NO_RULE(end, item=network.id)
    if network.pool and last.year >= periods.LAST_YEAR and not network.is_gone(last.year):
        yield _NO_EQUALISATION(periods.LAST_YEAR, item=network.id)


KIND_OF_DUTY = {filing.duty: kind for kind, filing in FILINGS.items()}
# An approval shows that the application was made.
_PROOF: dict[str, type[EventData]] = {
    "account_application": events.AccountBalanceApproved,
    "surcharge_application": events.CapitalSurchargeApproved,
    "expansion_application": events.ExpansionFactorApproved,
}


def _duties(network: Holder, first: date, last: date, language: Language) -> Iterator[Deadline]:
    for duty in DUTIES:
        for year in duty.years:
            if not (first <= duty.due_on(year) <= last and duty.concerns(*network.kind, year)):
                continue
            if not network.keeps_account(year):
                continue
            if duty.name == "measure_notice" and not _has_measures(network, year):
                continue
            done = duty.name in _PROOF and bool(network.facts.one(_PROOF[duty.name], year))
            done |= bool(network.facts.one(events.DutyFiled, FILED_AS[duty.name], year))
            if duty.name == "price_sheet":
                done |= year in network.facts.by_year(events.PriceSheetPublished)
            if duty.name == "surcharge_application":
                done |= bool(network.facts.one(events.CapitalSurchargeApplied, year))
            lacks = [] if done else readiness.missing_for(duty.name, network, year)
            warnings = readiness.warnings_on(duty.name, network, year)
            assumed = periods.is_assumed(network.kind.sector, year)
            yield Deadline(
                network=network.id,
                due_on=duty.due_on(year),
                duty=duty.name,
                year=year,
                of="",
                title=duty.title.given(year=year).to(language),
                provision=duty.provision,
                amount=None,
                done=done,
                missing=[each.to(language) for each in lacks],
                assumption=ASSUMED.to(language) if assumed else None,
                is_optional=duty.name in _OPTIONAL,
                warnings=[each.to(language) for each in warnings],
            )


def _cost_reviews(
    network: Holder, first: date, last: date, language: Language
) -> Iterator[Deadline]:
    """Yields the days that the regulator has set. A review goes by its period's first year."""
    for ordered in (entry.fact for entry in network.facts.all(events.CostReviewOrdered)):
        period = periods.based_on(network.kind.sector, ordered.year)
        if not (period and first <= ordered.due_on <= last) or network.is_gone(period.years[0]):
            continue
        done = bool(network.facts.one(events.DutyFiled, "cost-review", period.years[0]))
        done |= bool(network.facts.one(events.CapDetermined, period.number))
        lacks = [] if done else readiness.missing_for("cost_review", network, ordered.year)
        yield Deadline(
            network=network.id,
            due_on=ordered.due_on,
            duty="cost_review",
            year=period.years[0],
            of="",
            title=Text("File the costs of the base year {year}", year=ordered.year).to(language),
            provision="§ 6 Abs. 1 ARegV",
            amount=None,
            done=done,
            missing=[each.to(language) for each in lacks],
        )


def _in_procedures(
    network: Holder, first: date, last: date, language: Language
) -> Iterator[Deadline]:
    """Yields the days by which a hearing must be answered, and a decision appealed."""
    # A taker lists the procedures of its givers, which it has succeeded to.
    for member in network.members:
        for duty, year in status.begun(member.network):
            procedure = status.procedure_of(member.network, duty, year)
            about = {"matter": words(MATTERS[duty].title, year, member.tag and f"({member.tag})")}
            deadline = partial(
                Deadline, network=network.id, year=year, of=tag(member.tag, duty), amount=None
            )
            if (day := procedure.reply_by) and first <= day <= last:
                yield deadline(
                    due_on=day,
                    duty="hearing_reply",
                    title=_REPLY.given(**about).to(language),
                    provision=HEARING,
                    done=procedure.is_decided or _has_replied(member.network, procedure),
                    missing=[],
                )
            for day in (*procedure.earlier_appeal_days, procedure.appeal_by):
                if day and first <= day <= last:
                    yield deadline(
                        due_on=day,
                        duty="appeal",
                        title=_APPEAL.given(**about).to(language),
                        provision=APPEAL,
                        done=_has_chosen(member.network, procedure, day),
                        missing=[],
                    )


def _has_replied(network: Holder, procedure: status.Procedure) -> bool:
    """Says whether the hearing was answered, or the duty was marked as filed again after it."""
    about, hearing = (procedure.duty, procedure.year), procedure.drafted
    assert hearing
    filed = network.facts.one(events.DutyFiled, *about)
    answered = network.facts.one(events.HearingAnswered, *about)
    if answered and answered.occurred_on >= hearing.entry.occurred_on:
        return True
    return bool(filed and filed.occurred_on > hearing.entry.occurred_on)


def _has_chosen(network: Holder, procedure: status.Procedure, appeal_by: date) -> bool:
    """Says whether the decision with this last day to appeal is appealed, or will not be."""
    waived = network.facts.one(events.AppealWaived, procedure.duty, procedure.year)
    if appeal_by != procedure.appeal_by:
        return bool(waived or procedure.appeal)
    if waived and waived.occurred_on >= str(procedure.served_on):
        return True
    return bool(procedure.appeal) and not procedure.is_amended_in_appeal


def _has_measures(network: Holder, year: int) -> bool:
    approvals = (each for member in network.held(year) for each in measures.approvals(member))
    return any({year - 1, year} & {*measures.years_of(each)} for each in approvals)


def _instalments(
    network: Holder, first: date, last: date, language: Language
) -> Iterator[Deadline]:
    if not (pool := network.pool):
        return
    for year in equalisation.YEARS:
        agreed = pool.has_forecast(year)
        pairs = pool.equalisation(year).instalments if agreed else {}
        for month in equalisation.MONTHS:
            due_on = equalisation.due_on(year, month)
            deadline = partial(
                Deadline,
                network=network.id,
                due_on=due_on,
                duty="instalment",
                year=year,
                provision=equalisation.INSTALMENT.provision,
            )
            if not agreed and first <= due_on <= last and not network.is_gone(year):
                title = _UNKNOWN_INSTALMENT.given(month=month, year=year).to(language)
                missing = spell(
                    [readiness.absent(events.EqualisationForecastAgreed, year)], language
                )
                yield deadline(of=str(month), title=title, amount=None, done=False, missing=missing)
            for (payer, payee), months in pairs.items():
                unpaid = months[month] - pool.paid(year, (payer, payee), month)
                done = unpaid.value <= 0
                is_shown = first <= due_on or not done
                if network.id in (payer, payee) and due_on <= last and is_shown:
                    named = {"month": month, "year": year, "payer": payer, "payee": payee}
                    yield deadline(
                        of=months[month].of,
                        title=_INSTALMENT.given(**named).to(language),
                        amount=cents(months[month] if done else unpaid),
                        done=done,
                        missing=[],
                    )
