"""Each network's duties in a span of days, with the inputs that they still lack."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date, timedelta
from functools import partial

from regledger import events
from regledger.answers.calendar import Deadline, Deadlines
from regledger.calculations.account.years import account_of, open_lines
from regledger.calculations.cap.adjusted import cap_of
from regledger.calculations.capital import measures
from regledger.calculations.capital.register import register_of
from regledger.calculations.procedures import status
from regledger.calculations.transfers.holder import Holder
from regledger.calculations.view import View
from regledger.errors import InvalidQuestion, Unanswerable
from regledger.events.base import EventData, name_of
from regledger.events.labels import words
from regledger.figures import Kind, Note, Wording, sentences, spell, tag
from regledger.law import equalisation, periods
from regledger.law.duties import ASSUMED, DUTIES, FILED_AS, FILINGS
from regledger.law.procedures import APPEAL, HEARING, MATTERS
from regledger.questions.amounts import cents
from regledger.words import Language, Sentence, Text

_NO_EVENT = Wording(Kind.MISSING, "No {0} is recorded for {1}.")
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
_YEARS = range(2008, 2101)
_LAST_DAY = date(_YEARS.stop, 1, 1)


def deadlines(view: View, name: str | None, year: int | None, today: date) -> Deadlines:
    if year is not None and year not in _YEARS:
        raise InvalidQuestion(
            "{field:name}: deadlines fall in {first} to {last}, not {year}.",
            field="year",
            first=_YEARS[0],
            last=_YEARS[-1],
            year=year,
        )
    if year:
        span = date(year, 1, 1), date(year, 12, 31)
    else:
        span = today, min(today, _LAST_DAY) + timedelta(365)
    found: list[Deadline] = []
    notes: list[Note] = []
    for each in view.network_ids() if name is None else [name]:
        network = view.find_network(each) if name is None else view.network(name)
        if network:
            found += _duties(network, *span, view.language)
            found += _in_procedures(network, *span, view.language)
            found += _instalments(network, *span, view.language, with_overdue=year is None)
            notes += _beyond_the_rules(network, span[1])
    found.sort(key=lambda deadline: (deadline.due_on, deadline.network))
    return Deadlines(**view.stamp, today=today, deadlines=found, notes=spell(notes, view.language))


def _beyond_the_rules(network: Holder, last: date) -> Iterator[Note]:
    """Yields a note if duties may fall due by `last` for years whose rules are not known.

    The first duty for a period falls due two years before the period begins.
    """
    end = network.years[-1]
    if last.year >= end - 1 and not network.is_gone(end + 1):
        yield _NO_RULE(end, item=network.id)
    if network.pool and last.year >= periods.LAST_YEAR and not network.is_gone(last.year):
        yield _NO_EQUALISATION(periods.LAST_YEAR, item=network.id)


def lacking(notes: Callable[[], Iterable[Note]]) -> list[Sentence]:
    try:
        return sentences(note for note in notes() if note.wording.kind <= Kind.MISSING)
    except Unanswerable as error:
        return [error.message]


def _absent(model: type[EventData], years: int | str) -> Note:
    return _NO_EVENT(name_of(model), years)


def _cap_notes(network: Holder, year: int) -> Iterable[Note]:
    figures = cap_of(network, year)
    return figures.cap.notes if figures else [_absent(events.CapDetermined, year)]


def account_notes(network: Holder, year: int) -> Iterable[Note]:
    figures = account_of(network, year)
    if figures.difference and figures.balance:
        return figures.balance.notes
    return [*figures.notes, *open_lines(network, year), *network.public.account_rate(year).notes]


def _surcharge_notes(network: Holder, year: int) -> Iterable[Note]:
    reported = {each.year for each in register_of(network).additions_in(year, range(year + 1))}
    first = periods.period_of(network.kind.sector, year).base_year + 1
    years = ", ".join(str(y) for y in range(first, year + 1) if y not in reported)
    return [_absent(events.InvestmentsReported, years)] if years else []


def _customer_notes(network: Holder, year: int) -> Iterable[Note]:
    model = events.CustomersReported
    return [] if network.facts.one(model, year) else [_absent(model, year)]


def _reference_notes(network: Holder, year: int) -> Iterable[Note]:
    pool = network.pool
    assert pool
    pool.congestion(year)
    return []


def _result_notes(network: Holder, year: int) -> Iterable[Note]:
    pool = network.pool
    assert pool
    return pool.congestion(year).notes


_NOTES: dict[str, Callable[[Holder, int], Iterable[Note]]] = {
    "cap_notice": _cap_notes,
    "price_sheet": _cap_notes,
    "customer_notice": _customer_notes,
    "account_notice": account_notes,
    "account_application": account_notes,
    "surcharge_application": _surcharge_notes,
    "congestion_reference": _reference_notes,
    "congestion_result": _result_notes,
}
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
            notes = None if done else _NOTES.get(duty.name)
            lacks = lacking(partial(notes, network, year)) if notes else []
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
            if (day := procedure.appeal_by) and first <= day <= last:
                yield deadline(
                    due_on=day,
                    duty="appeal",
                    title=_APPEAL.given(**about).to(language),
                    provision=APPEAL,
                    done=_has_chosen(member.network, procedure),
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


def _has_chosen(network: Holder, procedure: status.Procedure) -> bool:
    """Says whether the decision that was served last is appealed, or will not be."""
    waived = network.facts.one(events.AppealWaived, procedure.duty, procedure.year)
    if waived and waived.occurred_on >= str(procedure.served_on):
        return True
    return bool(procedure.appeal) and not procedure.is_amended_in_appeal


def _has_measures(network: Holder, year: int) -> bool:
    approvals = (each for member in network.held(year) for each in measures.approvals(member))
    return any({year - 1, year} & {*measures.years_of(each)} for each in approvals)


def _instalments(
    network: Holder, first: date, last: date, language: Language, *, with_overdue: bool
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
                missing = spell([_absent(events.EqualisationForecastAgreed, year)], language)
                yield deadline(of=str(month), title=title, amount=None, done=False, missing=missing)
            for (payer, payee), months in pairs.items():
                done = pool.paid(year, (payer, payee), month).value >= months[month].value
                is_shown = first <= due_on or (with_overdue and not done)
                if network.id in (payer, payee) and due_on <= last and is_shown:
                    named = {"month": month, "year": year, "payer": payer, "payee": payee}
                    yield deadline(
                        of=months[month].of,
                        title=_INSTALMENT.given(**named).to(language),
                        amount=cents(months[month]),
                        done=done,
                        missing=[],
                    )
