"""What a ledger can be asked."""

import inspect
from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any, Unpack

from regledger import answers, clock
from regledger.answers.base import NetworkProfile
from regledger.calculations.view import View
from regledger.errors import Forbidden, InvalidQuestion, LimitExceeded, argument
from regledger.events import DutyFiled
from regledger.events.base import POOL
from regledger.events.fields import read_efficiency, read_figure
from regledger.figures.addresses import Address
from regledger.ledger import assumptions, board, feed, overview
from regledger.ledger.gateway import Gateway, When
from regledger.questions import (
    account,
    bridge,
    cap,
    changes,
    charges,
    deadlines,
    efficiency,
    explain,
    filings,
    instruments,
    outlook,
    plan,
    procedures,
    sheets,
    transmission,
    year_end,
)
from regledger.questions.capital import costs, deduction, kanu, surcharge
from regledger.questions.efficiency import effect
from regledger.questions.profile import profile
from regledger.questions.question import Question
from regledger.questions.review import positions
from regledger.questions.worksheet import A
from regledger.reports.bookings import booking_lines
from regledger.words import Language


class Queries:
    _gateway: Gateway

    def network(self, network: str, **when: Unpack[When]) -> NetworkProfile:
        """A network's name, its kind, and the periods of its sector."""
        with self._gateway.view(when, network) as (_, view):
            return profile(view, view.network(network))

    def caps(self, network: str, *, year: int | None = None, **when: Unpack[When]) -> answers.Caps:
        """Each year's revenue cap (Erlösobergrenze), as determined and as adjusted."""
        return self._ask(cap.CAPS, network, when, year)

    def account(
        self, network: str, *, year: int | None = None, **when: Unpack[When]
    ) -> answers.Account:
        """The regulatory account (Regulierungskonto) with interest, annuities and totals."""
        return self._ask(account.ACCOUNT, network, when, year)

    def procedures(self, network: str, **when: Unpack[When]) -> answers.Procedures:
        """Where each application stands: applied for, drafted, decided, appealed or final."""
        with self._gateway.view(when, network) as (_, view):
            # Whether the month to appeal is over depends on the day, so this reads the clock.
            is_past = any(when.get(name) is not None for name in ("as_of", "known_at", "position"))
            today = view.point.today if is_past else clock.today()
            return procedures.procedures(view, view.network(network), today)

    def outlook(self, network: str, year: int, **when: Unpack[When]) -> answers.Outlook:
        """Where a year's account is heading, by the months so far and the forecast for the rest."""
        return self._ask(outlook.OUTLOOK, network, when, year)

    def bridge(self, network: str, year: int, **when: Unpack[When]) -> answers.Bridge:
        """Why a year's cap differs from last year's, by cause."""
        return self._ask(bridge.BRIDGE, network, when, year)

    def year_end(self, network: str, year: int, **when: Unpack[When]) -> answers.Closing:
        """The provision under HGB at 31 December, with its movement, and the claims beside it."""
        return self._ask(year_end.YEAR_END, network, when, year)

    def year_end_bookings(self, network: str, year: int, **when: Unpack[When]) -> bytes:
        """The booking lines of the year-end closing as CSV, with the operator's account numbers."""
        return booking_lines(self.year_end(network, year, **when), when.get("language") or "en")

    def congestion(self, year: int, **when: Unpack[When]) -> answers.Congestion:
        """The transmission operators' incentive for a year's congestion costs (§ 17 ARegV)."""
        return self._ask(transmission.CONGESTION, POOL, when, year)

    def equalisation(self, year: int, **when: Unpack[When]) -> answers.Equalisation:
        """A year's payments between the transmission operators (§ 14c StromNEV)."""
        return self._ask(transmission.EQUALISATION, POOL, when, year)

    def capital_surcharge(
        self, network: str, year: int, **when: Unpack[When]
    ) -> answers.CapitalSurcharge:
        """The capital cost surcharge to apply for (§ 10a ARegV), from the asset register."""
        return self._ask(surcharge.SURCHARGE, network, when, year)

    def network_costs(
        self, network: str, year: int, *, offshore: bool = False, **when: Unpack[When]
    ) -> answers.NetworkCosts:
        """A year's costs as claimed, cut and recognised (§§ 4 to 11 StromNEV, GasNEV)."""
        return self._ask(costs.COSTS, network, when, year, "offshore" if offshore else "network")

    def cost_review(self, network: str, year: int, **when: Unpack[When]) -> answers.CostReview:
        """A base year from the trial balance to the claim, beside earlier years and the draft."""
        return self._ask(positions.REVIEW, network, when, year)

    def capital_deduction(
        self, network: str, period: int, **when: Unpack[When]
    ) -> answers.CapitalDeduction:
        """The capital cost deduction for each year of a period (§ 6 Abs. 3 ARegV)."""
        return self._ask(deduction.DEDUCTION, network, when, period)

    def extra_depreciation(self, network: str, **when: Unpack[When]) -> answers.ExtraDepreciation:
        """What KANU adds to a gas network's depreciation, beside the transformation element."""
        return self._ask(kanu.EXTRA_DEPRECIATION, network, when)

    def instruments(self, network: str, **when: Unpack[When]) -> answers.Worksheet:
        """Expansion, bonus, quality, measures, research and transfers, beside what binds."""
        return self._ask(instruments.INSTRUMENTS, network, when)

    def standardised_costs(
        self, network: str, period: int, **when: Unpack[When]
    ) -> answers.StandardisedCosts:
        """The standardised capital costs for the efficiency comparison (§ 14 Abs. 2 ARegV)."""
        return self._ask(efficiency.STANDARDISED, network, when, period)

    def efficiency_effect(
        self,
        network: str,
        efficiency: Decimal | str,
        *,
        period: int | None = None,
        **when: Unpack[When],
    ) -> answers.EfficiencyEffect:
        """What another efficiency value would do to a period's caps, by default the last one's."""
        value = argument("efficiency", read_efficiency, efficiency)
        with self._gateway.view(when, network) as (_, view):
            return effect(view, network, period, value)

    def tariffs(self, network: str, year: int, **when: Unpack[When]) -> answers.Tariffs:
        """The prices that the cap gives, with their check. For "tso-pool", the uniform charges."""
        return self._ask(
            transmission.UNIFORM if network == POOL else charges.TARIFFS, network, when, year
        )

    def price_sheet(self, network: str, year: int, **when: Unpack[When]) -> answers.PriceSheet:
        """The published prices: the final sheet, else the provisional one."""
        return self._ask(sheets.PRICE_SHEET, network, when, year)

    def price_sheet_bo4e(
        self, network: str, year: int, **when: Unpack[When]
    ) -> list[dict[str, Any]]:
        """The published prices as BO4E objects of the type PreisblattNetznutzung."""
        from regledger.reports.bo4e import price_sheets

        return price_sheets(self.price_sheet(network, year, **when))

    def charges(self, network: str, year: int, **when: Unpack[When]) -> answers.Charges:
        """What single customers pay, with the individual charges of § 19 StromNEV."""
        return self._ask(charges.CHARGES, network, when, year)

    def avoided_charges(
        self, network: str, year: int, **when: Unpack[When]
    ) -> answers.AvoidedCharges:
        """The charges that decentralised generation avoids (§ 18 StromNEV), by plant."""
        return self._ask(charges.AVOIDED, network, when, year)

    def plan(
        self,
        network: str,
        *,
        until: int | None = None,
        scenarios: Sequence[str] = (),
        **when: Unpack[When],
    ) -> answers.Plans:
        """The caps to come, up to the end of period 5, with saved scenarios beside them."""
        given = [scenarios] if isinstance(scenarios, str) else scenarios
        names = list(dict.fromkeys(filter(None, [when.pop("scenario", None), *given])))
        if len(names) > plan.MOST_SCENARIOS:
            raise LimitExceeded(
                "A plan compares at most {most} scenarios.", most=plan.MOST_SCENARIOS
            )
        with self._gateway.views(when, network, names) as (own, *others):
            return plan.plans(own, others, network, until)

    def _ask(self, question: Question[A], stream: str, when: When, *subject: object) -> A:
        with self._gateway.view(when, stream) as (_, view):
            about = _joint(view).pool if question.is_joint else view.network(stream)
            return question.answer(view, stream, about, *subject)

    def explain(
        self,
        network: str,
        figure: str,
        year: int,
        *,
        of: str | None = None,
        variant: str | None = None,
        value: Decimal | str | None = None,
        depth: int | None = None,
        follow: bool = True,
        **when: Unpack[When],
    ) -> answers.Explanation:
        """A figure of a network, or of "tso-pool", as a tree down to its events.

        Without `follow` the tree ends where a figure comes from another year's statement.
        `variant` tells apart the rare figures that share name, year and `of`. `value` is the one
        that you expect: it chooses among the variants, and a note says if none has it.
        """
        shown = None if value is None else argument("value", read_figure, value)
        wanted = Address(figure, year, of or "", variant or "")
        with self._gateway.view(when, network) as (_, view):
            asked = _joint(view) if network == POOL else view
            return explain.explain(asked, network, wanted, shown, depth, follow)

    def changes(
        self,
        network: str,
        *,
        from_as_of: date | str | None = None,
        from_known_at: date | datetime | str | None = None,
        from_position: int | None = None,
        year: int | None = None,
        **when: Unpack[When],
    ) -> answers.Changes:
        """Which event moved which cap, balance or annuity between two points in time.

        What the first point does not say, it shares with the second. With nothing said, it is
        the empty ledger, or with `assume` or `scenario` the ledger without those events.
        """
        with self._gateway.view(when, network) as (connection, end):
            if from_known_at is None and from_position is None:
                is_unsaid = (
                    from_as_of is None and when.get("assume") is None and not end.point.scenario
                )
                from_position = 0 if is_unsaid else end.point.position
            as_of = end.point.as_of if from_as_of is None else from_as_of
            start = self._gateway.point(connection, as_of, from_known_at, from_position, network)
            return changes.changes(View(start), end, network, year)

    def networks(self, year: int | None = None, **when: Unpack[When]) -> answers.Networks:
        """Every network with its cap and balance for a year.

        By default that is the year of `as_of`, or else of the last recording.
        """
        with self._gateway.view(when) as (connection, view):
            return overview.networks(self._gateway.database, connection, view, year)

    def events(
        self,
        stream: str | None = None,
        *,
        type: str | None = None,
        after: int = 0,
        limit: int | None = None,
        **when: Unpack[When],
    ) -> answers.Events:
        """The recorded events in the order of the log, from the position after `after`."""
        with self._gateway.view(when) as (connection, view):
            return feed.events(connection, view, stream, type, after, limit)

    def workbook(self, network: str, **when: Unpack[When]) -> bytes:
        """A network as an xlsx file whose cells hold live formulas over its inputs."""
        from regledger.reports.workbook.network import workbook

        with self._gateway.view(when, network) as (_, view):
            return workbook(view, network)

    def filing(
        self, kind: str, network: str, year: int, *, sheet: str | None = None, **when: Unpack[When]
    ) -> answers.Filing:
        """What a document holds, and if it was filed, what has moved since.

        `kind` is "account", "surcharge", "cap-notice", "customer-notice", "price-sheet",
        "charges-report" or "year-end". A price sheet is the year's last, unless `sheet` is
        "provisional", "final" or the position of a publication.
        """
        with self._gateway.view(when, network) as (connection, view):
            now = filings.filing(view, kind, network, year, sheet)
            entry = view.facts(network).one(DutyFiled, kind, year)
            if sheet or not entry or entry.position > view.point.position:
                return now
            then = self._gateway.point(
                connection, position=filings.filed_at(entry), network=network
            )
            filed = filings.filed(entry, View(then, view.language), now)
            return now.model_copy(update={"filed": filed})

    def document(
        self,
        kind: str,
        network: str,
        year: int,
        *,
        sheet: str | None = None,
        scenarios: Sequence[str] | None = None,
        as_of: date | str | None = None,
        known_at: date | datetime | str | None = None,
        position: int | None = None,
        language: Language = "de",
    ) -> bytes:
        """A document as PDF. The kinds are those of `filing`, and "plan".

        The plan begins with `year`, and compares the `scenarios`, by default the first eight.
        """
        from regledger.reports.documents import filing_as_pdf, plan_as_pdf

        when = When(as_of=as_of, known_at=known_at, position=position, language=language)
        if scenarios and kind != "plan":
            raise InvalidQuestion("Only the plan's document can show a scenario.")
        with self._gateway.view(when, network) as (connection, view):
            if kind != "plan":
                found = filings.filing(view, kind, network, year, sheet)
                head = filings.letterhead(view, view.network(network), found.published_at)
                return filing_as_pdf(found, head.logo, language)
            head, day = filings.letterhead(view, view.network(network)), view.point.today
            if scenarios is None:
                saved = assumptions.current(
                    assumptions.versions_of(connection, view.point, network)
                )
                known = [each.name for each in saved if each.position <= view.point.position]
                scenarios = known[: plan.MOST_SCENARIOS]
        planned = self.plan(network, scenarios=scenarios, **when)
        return plan_as_pdf(planned, year, head.sender, head.logo, day, language)

    def deadlines(
        self,
        network: str | None = None,
        *,
        year: int | None = None,
        duty: str | None = None,
        state: str | None = None,
        client: str | None = None,
        **when: Unpack[When],
    ) -> answers.Deadlines:
        """What falls due in a calendar year, or else what is overdue or due within twelve months.

        It reads the clock, unless `as_of` says which day it is.
        """
        wanted = deadlines.Wanted(duty, state, client).checked()
        with self._gateway.view(when, network) as (_, view):
            today = view.point.as_of or clock.today()
            return deadlines.deadlines(view, network, year, today, wanted)

    def board(
        self,
        *,
        duty: str | None = None,
        state: str | None = None,
        client: str | None = None,
        **when: Unpack[When],
    ) -> answers.Board:
        """Every network by its client, with what is overdue or due within twelve months."""
        wanted = deadlines.Wanted(duty, state, client).checked()
        with self._gateway.view(when) as (connection, view):
            today = view.point.as_of or clock.today()
            return board.board(self._gateway.database, connection, view, today, wanted)

    def impact(self, *, from_position: int | None = None, **when: Unpack[When]) -> answers.Impact:
        """What the events after a position, or the assumed ones, do to every network's figures."""
        with self._gateway.view(when) as (connection, after):
            start = after.point.position if from_position is None else from_position
            before = View(self._gateway.point(connection, after.point.as_of, None, start))
            touched = {name for name in after.point.streams() if _has_news(after, name, start)}
            found = list(changes.effects(before, after, touched))
            return answers.Impact(**after.stamp, from_position=start, changes=found)

    def documents(
        self, kind: str, year: int, *, client: str | None = None, language: Language = "de"
    ) -> bytes:
        """One kind of document for every network on the board, as a zip file.

        A text file in it names each network that has none, with the reason, and each draft.
        """
        from regledger.reports.documents import archive

        rows = self.board(client=client, language=language).networks
        with self._gateway.view({"language": language}) as (_, view):
            return archive.zipped(view, kind, year, rows)


def _has_news(view: View, stream: str, position: int) -> bool:
    return any(entry.position > position for entry in view.point.entries(stream)[-1:])


def _joint(view: View) -> View:
    """Returns the view, or refuses a token that may not see the joint figures of "tso-pool"."""
    if not view.point.is_visible(POOL):
        raise Forbidden("The joint figures are for electricity transmission operators only.")
    return view


def own_parameters(question: Question[Any]) -> list[inspect.Parameter]:
    """Returns the parameters of a question's method, without `self` and `**when`.

    The keyword-only ones among them are the question's options, such as `year` for `caps`.
    """
    _, *own, _ = inspect.signature(getattr(Queries, question.method)).parameters.values()
    return own
