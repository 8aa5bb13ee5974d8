"""The procedures of a network, with what was applied for, drafted and decided side by side."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from regledger import answers, events
from regledger.answers import procedures as answer
from regledger.calculations.account.totals import account_years
from regledger.calculations.account.years import account_of
from regledger.calculations.cap.adjusted import cap_years
from regledger.calculations.capital.surcharge import surcharge_forecast
from regledger.calculations.procedures import status
from regledger.calculations.procedures.claims import displaced
from regledger.calculations.procedures.status import Procedure, cost_of_cut, procedure_of
from regledger.calculations.transfers.claims import doubts, with_givers_applications
from regledger.calculations.transfers.holder import Holder, Member
from regledger.calculations.view import View
from regledger.figures import Asked, Kind, Named, Note, Wording, spell
from regledger.law.procedures import MATTERS
from regledger.law.release import vintage_of
from regledger.questions.amounts import all_cents, cents, heading
from regledger.questions.question import Figures, Page, Statement, Subjects
from regledger.words import Language, Text

# From Good Friday to the Tuesday after Easter.
_MOST_DAYS_OFF = 4
_NO_DECISION = Wording(
    Kind.MISSING,
    "The decision is served or appealed, but its amount is not recorded. Until it is, the expected "
    "cap keeps what was applied for or drafted.",
)
_NOT_SERVED = Wording(
    Kind.MISSING,
    "The day of service is not recorded (decision_served), so the last day to appeal is not known.",
)
_EARLIER_MONTH = Wording(
    Kind.MISSING,
    "A decision is dated after the service of an earlier one, whose month to appeal runs until "
    "{items}. If the later entry only corrects the earlier, give it that one's date. Otherwise "
    "record its own service (decision_served).",
)
_SERVED_TWICE = Wording(
    Kind.REMARK,
    "The same decision was also recorded as served on {items}. The later day counts here, but if "
    "the first service was valid, the month to appeal runs from that.",
)
_NO_AMOUNT = Wording(
    Kind.MISSING,
    "It is marked as filed without an amount, and the ledger had none. So nothing counts as "
    "applied for. Mark it again with the amount.",
    Asked(events.DutyFiled.type),
)
_HEARING_AFTER_DECISION = Wording(
    Kind.NO_EFFECT,
    "The hearing is dated after the recorded amount, which counts all the same. If that was only "
    "notified, retract it, so that the draft counts.",
)
_AMENDED_IN_APPEAL = Wording(
    Kind.MISSING,
    "The decision was amended while the appeal was running. Record the appeal's end "
    "(appeal_ended), or the appeal again with the amount that is still in dispute.",
)
_AT_DETERMINED_PRICES = Wording(
    Kind.REMARK,
    "What the cut costs is worked out with the price index that the decision assumed, and moves "
    "with the real one.",
)
_AFTER_DECISION = Wording(
    Kind.NO_EFFECT, "The application is dated after the decision, which counts all the same."
)
_DAY_OFF = Wording(
    Kind.REMARK,
    "If the month to appeal ends on a weekend or a public holiday, the law gives until the next "
    "working day.",
)
_LATE_APPEAL = Wording(
    Kind.REMARK,
    "The appeal is dated after its month. It is in time only if that ended on a day off.",
)
_TRUED_UP = Wording(
    Kind.REMARK,
    "The account later makes up for a cut in planned investments, as far as they are made and "
    "recognised (§ 5 Abs. 1a ARegV).",
)


def procedures(view: View, network: Holder, today: date | None = None) -> answers.Procedures:
    today = today or view.point.today
    rows = [_row(member, each, today, view.language) for member, each in _all(network, today)]
    return answers.Procedures(**heading(view, network), today=today, procedures=rows)


def _all(network: Holder, today: date) -> list[tuple[Member, Procedure]]:
    """Returns the procedures of all its networks, the latest year first."""
    found = []
    for member in network.members:
        own = member.network
        subjects = {*status.begun(own), *status.decided_subjects(own)}
        if not member.taker:
            subjects.update(_ready(network, today))
        found += [(member, _procedure(network, member, *subject)) for subject in subjects]
    duties = list(MATTERS)
    return sorted(found, key=lambda each: (-each[1].year, duties.index(each[1].duty), each[0].tag))


def _procedure(network: Holder, member: Member, duty: str, year: int) -> Procedure:
    return with_givers_applications(network, member, procedure_of(member.network, duty, year))


def _ready(network: Holder, today: date) -> Iterator[tuple[str, int]]:
    """Yields the applications that the ledger has worked out, and for which the time has come."""
    for year in account_years(network):
        # A running account has one application, for its last year.
        is_last = year == vintage_of(network.kind.sector, year).years[-1]
        if is_last and account_of(network, year).status == "computed":
            yield "account", year
    for year in cap_years(network):
        if today.year <= year <= today.year + 1 and surcharge_forecast(network, year):
            yield "surcharge", year


def _amounts(member: Member, procedure: Procedure) -> dict[str, Named | None]:
    found = {
        "applied": procedure.applied.amount if procedure.applied else None,
        "drafted": procedure.drafted.amount if procedure.drafted else None,
        "decided": procedure.decided,
        "disputed": procedure.disputed,
        "cut": procedure.cut,
    }
    return {name: each and member.quoted(each) for name, each in found.items()}


def _row(member: Member, procedure: Procedure, today: date, language: Language) -> answer.Procedure:
    amounts = _amounts(member, procedure)
    is_filed = member.facts.one(events.DutyFiled, procedure.duty, procedure.year)
    state = procedure.state_on(today)
    notes = [note for each in amounts.values() if each for note in each.notes]
    fields: dict[str, Any] = {name: cents(each) for name, each in amounts.items()}
    return answer.Procedure(
        network=member.id,
        duty=procedure.duty,
        year=procedure.year,
        title=MATTERS[procedure.duty].title.to(language),
        state="applied" if state == "open" and is_filed else state,
        **fields,
        cost_of_cut=all_cents(cost_of_cut(member.network, procedure)),
        reply_by=procedure.reply_by,
        served_on=procedure.served_on,
        appeal_by=procedure.appeal_by,
        notes=spell([*notes, *_notes(member, procedure, today)], language),
    )


def _notes(member: Member, procedure: Procedure, today: date) -> Iterator[Note]:
    duty, year, applied = procedure.duty, procedure.year, procedure.applied
    appeal_by = procedure.appeal_by
    if procedure.is_decided and not procedure.decided:
        yield _NO_DECISION()
    yield from doubts(member, duty, year)
    yield from displaced(member.network, duty, year)
    if not (applied or procedure.is_decided) and member.facts.one(events.DutyFiled, duty, year):
        yield _NO_AMOUNT()
    if procedure.cut and procedure.cut.value > 0:
        # Only where there is something to appeal against does the day of service matter.
        if procedure.state_on(today) == "decided" and not appeal_by:
            yield _NOT_SERVED()
        if duty == "surcharge":
            yield _TRUED_UP()
        if duty == "cost-review" and procedure.decided:
            yield _AT_DETERMINED_PRICES()
    if not procedure.appeal:
        running = (day for day in procedure.earlier_appeal_days if not appeal_by or day >= today)
        yield from (_EARLIER_MONTH(item=Text("{day}", day=day)) for day in running)
    if service := appeal_by and member.facts.one(events.DecisionServed, duty, year):
        days = {date.fromisoformat(each.occurred_on) for each in member.facts.history(service)}
        for day in sorted(days - {procedure.served_on, *procedure.served_before}):
            yield _SERVED_TWICE(item=Text("{day}", day=day))
    if procedure.is_heard_after_decision:
        yield _HEARING_AFTER_DECISION()
    if procedure.is_amended_in_appeal:
        yield _AMENDED_IN_APPEAL()
    if procedure.is_applied_after_decision:
        yield _AFTER_DECISION()
    if appeal_by and not procedure.appeal and (today - appeal_by).days <= _MOST_DAYS_OFF:
        yield _DAY_OFF()
    lodged_on = procedure.appeal and date.fromisoformat(procedure.appeal.occurred_on)
    if appeal_by and lodged_on and lodged_on > appeal_by:
        yield _LATE_APPEAL()


def _steps(network: Holder) -> Iterator[Figures]:
    def figures() -> Iterator[Named | None]:
        for member in network.members:
            own = member.network
            for subject in sorted({*status.begun(own), *status.decided_subjects(own)}):
                procedure = _procedure(network, member, *subject)
                yield from _amounts(member, procedure).values()
                yield from map(member.quoted, cost_of_cut(own, procedure).values())

    yield figures


def _subjects(network: Holder) -> Subjects:
    """Puts the statement into a workbook and audit file if it has more than decisions to show."""
    return {"": ()} if any(status.begun(each.network) for each in network.members) else {}


PROCEDURES = Statement(
    procedures,
    answers.Procedures,
    Text("Procedures"),
    _subjects,
    [Page("procedures", Text("Procedures"))],
    since=7,
    steps=_steps,
)
