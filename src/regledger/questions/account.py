"""Answers the question about a network's regulatory account."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial

from regledger import answers
from regledger.answers import statements as answer
from regledger.calculations.account import refund, unrecovered
from regledger.calculations.account.refund import refund_of
from regledger.calculations.account.releases import release_of
from regledger.calculations.account.totals import account_years, year_end, year_end_years
from regledger.calculations.account.unrecovered import unrecovered_of
from regledger.calculations.account.years import account_of
from regledger.calculations.cap.adjusted import cap_years
from regledger.calculations.capital.surcharge import surcharge_forecast
from regledger.calculations.transfers.cap_notes import gone_note
from regledger.calculations.transfers.holder import Holder
from regledger.calculations.transfers.releases import taken_over
from regledger.calculations.view import View
from regledger.calculations.without_effect import account_events_without_effect
from regledger.figures import ZERO, Figure, spell, trimmed
from regledger.law.account import signed
from regledger.law.release import VINTAGES, Vintage, vintage_of
from regledger.questions import undecided
from regledger.questions.amounts import NOTHING, all_cents, cents, heading
from regledger.questions.cap import ONE_YEAR, no_decision
from regledger.questions.question import Figures, Page, Statement
from regledger.words import Language, Text, say


def account(view: View, network: Holder, year: int | None = None) -> answer.Account:
    years = [each for each in account_years(network) if year in (None, each)]
    ends = [each for each in year_end_years(network) if year in (None, each)]
    if not years and not ends and not (network.passed_on and cap_years(network)):
        further = say(", and no {type:name}", type="account_balance_approved")
        raise no_decision(view, network, year, further)
    late = unrecovered_of(network)
    inherited: dict[str, dict[int, Decimal]] = {}
    for (name, its_year), amount in late.years.items():
        if name != network.id:
            inherited.setdefault(name, {})[its_year] = cents(amount)
    notes = [*account_events_without_effect(network), *refund.without_effect(network), *late.notes]
    notes += [gone_note(network)] if network.passed_on else []
    for member in network.members:
        if owed := refund_of(member.network):
            notes += member.notes(owed.notes)
    return answer.Account(
        **heading(view, network),
        years=[_account_year(network, each, view.language) for each in years],
        totals=[_year_end(network, each, view.language) for each in ends],
        notes=spell(notes, view.language),
        further_releases=[
            answer.FurtherRelease(
                network=each.network,
                year=each.year,
                figure=first.quantity.name,
                of=first.of,
                annuities=all_cents(each.annuities),
            )
            for each in taken_over(network)
            if year in (None, each.year, *each.annuities)
            for first in [next(iter(each.annuities.values()))]
        ],
        unrecovered=cents(late.total),
        unrecovered_taken_over=inherited,
    )


def _account_year(network: Holder, year: int, language: Language) -> answer.AccountYear:
    figures = account_of(network, year)
    vintage = vintage_of(network.kind.sector, year)
    release = release_of(network, vintage) if year == vintage.year else None
    schedule = release.schedule if release else []
    rate = figures.rate or (network.public.account_rate(year) if schedule else None)
    notes = [
        *figures.notes,
        *(figures.balance.notes if figures.balance else ()),
        *(release.notes if release else ()),
        *unrecovered.notes_on(network, year),
    ]
    notes += undecided.on_balance(network, year, is_approved=bool(figures.approved))
    return answer.AccountYear(
        year=year,
        status=figures.status,
        lines=[
            answer.AccountLine(figure=line.quantity.name, of=line.of, amount=cents(signed(line)))
            for line in figures.lines
        ],
        opening=cents(figures.opening) or (NOTHING if figures.balance else None),
        difference=cents(figures.difference),
        rate=trimmed(rate.value) if rate else None,
        interest=cents(figures.interest),
        balance=cents(figures.balance),
        approved_balance=cents(figures.approved),
        deviation=cents(figures.deviation),
        annuities=all_cents(release.annuities if release else {}),
        computed_annuities=all_cents(release.computed_annuities if release else {}),
        schedule=[
            answer.ScheduleYear(
                year=row.year,
                opening=cents(row.opening),
                interest=cents(row.interest),
                release=cents(row.release),
                remainder=cents(row.remainder),
                closing=cents(row.closing),
            )
            for row in schedule
        ],
        notes=spell(notes, language),
        unrecovered=cents(unrecovered_of(network).years.get((network.id, year), ZERO)),
    )


def _year_end(network: Holder, year: int, language: Language) -> answer.YearEnd:
    figures = year_end(network, year)
    return answer.YearEnd(
        year=year,
        receivable=cents(figures.receivable),
        liability=cents(figures.liability),
        total=cents(figures.total),
        vintages=all_cents(figures.vintages),
        notes=spell([*figures.notes, *figures.total.notes], language),
    )


def _steps(network: Holder) -> Iterator[Figures]:
    def of(year: int) -> Iterator[Figure | None]:
        figures = account_of(network, year)
        yield from (figures.approved, figures.balance, figures.deviation, *figures.lines)

    def release(vintage: Vintage) -> Iterator[Figure | None]:
        released = release_of(network, vintage)
        yield from released.annuities.values()
        yield from (row.closing for row in released.schedule)
        yield from released.computed_annuities.values()

    def year_ends() -> Iterator[Figure | None]:
        for year in year_end_years(network):
            figures = year_end(network, year)
            yield from (figures.receivable, figures.liability, figures.total)

    yield from (partial(of, year) for year in network.years)
    yield from (partial(release, vintage) for vintage in VINTAGES[network.kind.sector])
    yield year_ends
    yield lambda: (*unrecovered_of(network).years.values(), unrecovered_of(network).total)
    yield lambda: (amount for each in taken_over(network) for amount in each.annuities.values())
    yield lambda: (surcharge_forecast(network, year) for year in cap_years(network))


ACCOUNT = Statement(
    account,
    answers.Account,
    Text("Account"),
    lambda _: {"": ()},
    [Page("account", Text("Account"))],
    options={"year": ONE_YEAR},
    since=1,
    steps=_steps,
)
