"""Where a procedure stands, and what the regulator's cut costs."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from regledger import events
from regledger.calculations.decision.determined import determined_by_formula
from regledger.calculations.network import Network, memoised
from regledger.calculations.network.labels import WorkedOutAgain
from regledger.calculations.procedures import claims
from regledger.calculations.procedures.claims import Claim
from regledger.figures import ZERO, Figure, Named, tag
from regledger.law import cap, periods, release
from regledger.law import procedures as law
from regledger.law.holidays import working_day_from
from regledger.projections.entries import Entry
from regledger.projections.made_up import made_up
from regledger.projections.typed import figure_of

_AFTER_THE_DECISION = (events.DecisionServed, events.AppealLodged, events.AppealEnded)


@dataclass(frozen=True)
class Procedure:
    """What has happened on one duty and year of one network."""

    duty: str
    year: int
    applied: Claim | None
    drafted: Claim | None
    decided: Named | None
    # The day of the latest decision, if one is recorded.
    decided_on: date | None
    # The service of that decision, and the appeal against it.
    served_on: date | None
    appeal: Entry[events.AppealLodged] | None
    has_appeal_ended: bool
    # The days on which earlier decisions were served. A later one does not stop their month.
    served_before: tuple[date, ...] = ()

    @property
    def is_decided(self) -> bool:
        return bool(self.decided or self.served_on or self.appeal)

    @property
    def appeal_by(self) -> date | None:
        return law.appeal_due_on(self.served_on) if self.served_on else None

    @property
    def earlier_appeal_days(self) -> list[date]:
        """The last days to appeal against earlier decisions, if they lay ahead at the latest."""
        latest = max(filter(None, (self.decided_on, self.served_on)), default=date.min)
        days = map(law.appeal_due_on, self.served_before)
        return [day for day in days if day >= latest]

    @property
    def reply_by(self) -> date | None:
        day: date | None = self.drafted.entry.fact.reply_by if self.drafted else None
        return day

    @property
    def disputed(self) -> Named | None:
        """The amount in dispute, while the appeal runs."""
        if self.appeal is None or self.has_appeal_ended:
            return None
        return figure_of(law.DISPUTED, self.appeal.fact.amount, of=self.duty)

    @property
    def granted(self) -> Named | None:
        """What the regulator grants: by its decision, or else by its draft."""
        return self.decided or (self.drafted.amount if self.drafted else None)

    @property
    def cut(self) -> Named | None:
        """What was applied for and is not granted. It is negative if the regulator grants more."""
        if not (self.applied and self.granted):
            return None
        return law.CUT(self.applied.amount - self.granted, self.year, self.duty)

    @property
    def is_applied_after_decision(self) -> bool:
        """Whether the application is younger than the decision, and is for another amount."""
        if not (self.applied and self.decided_on and self.cut and self.cut.value):
            return False
        return self.applied.entry.occurred_on > self.decided_on.isoformat()

    @property
    def is_heard_after_decision(self) -> bool:
        if not (self.drafted and self.decided_on):
            return False
        return self.drafted.entry.occurred_on > self.decided_on.isoformat()

    @property
    def is_amended_in_appeal(self) -> bool:
        """Whether the appeal that still runs is against an earlier version of the decision."""
        if not (self.appeal and self.decided_on) or self.has_appeal_ended:
            return False
        return self.appeal.occurred_on < self.decided_on.isoformat()

    def state_on(self, today: date) -> law.State:
        if self.has_appeal_ended:
            return "final"
        if self.appeal:
            return "appealed"
        if self.appeal_by and today > working_day_from(self.appeal_by):
            return "final"
        if self.is_decided:
            return "decided"
        if self.drafted:
            return "heard"
        return "applied" if self.applied else "open"


def begun(network: Network) -> list[tuple[str, int]]:
    """Returns the duty and year of each procedure that has more than its decision recorded."""
    later = (entry.about for model in _AFTER_THE_DECISION for entry in network.facts.all(model))
    return sorted({*claims.subjects(network), *later})


def decided_subjects(network: Network) -> list[tuple[str, int]]:
    """Returns the duty and year of each recorded decision."""
    return [
        (duty, year)
        for duty in law.MATTERS
        for year in network.years
        if claims.decisions(network, duty, year)
    ]


@memoised
def procedure_of(network: Network, duty: str, year: int) -> Procedure:
    facts = network.facts
    versions = (facts.history(entry) for entry in claims.decisions(network, duty, year))
    days = sorted(entry.occurred_on for history in versions for entry in history)

    def concerning_the_last(entry: Entry[Any] | None) -> Entry[Any] | None:
        """Leaves out what happened between two decisions, since the later one begins anew."""
        is_outdated = entry and days and days[0] <= entry.occurred_on < days[-1]
        return None if is_outdated else entry

    last_service = facts.one(events.DecisionServed, duty, year)
    served = concerning_the_last(last_service)
    services = facts.history(last_service) if last_service else []
    earlier = {each.occurred_on for each in services if concerning_the_last(each) is None}
    appeal = facts.one(events.AppealLodged, duty, year)
    ended = facts.one(events.AppealEnded, duty, year)
    if ended and appeal and ended.occurred_on < appeal.occurred_on:
        # It was an earlier appeal that ended.
        ended = None
    if ended:
        # An appeal that has not ended runs on, whatever is amended meanwhile.
        appeal, ended = concerning_the_last(appeal), concerning_the_last(ended)
    if ended and served and ended.occurred_on < served.occurred_on:
        # A decision that is served after an appeal has ended can be appealed again.
        ended = appeal = None
    return Procedure(
        duty,
        year,
        claims.application(network, duty, year),
        claims.draft(network, duty, year),
        claims.decided(network, duty, year),
        date.fromisoformat(days[-1]) if days else None,
        date.fromisoformat(served.occurred_on) if served else None,
        appeal,
        has_appeal_ended=ended is not None,
        served_before=tuple(map(date.fromisoformat, sorted(earlier))),
    )


def cost_of_cut(network: Network, procedure: Procedure) -> dict[int, Named]:
    """Returns by how much each year's cap is lower than if the application were granted."""
    applied, granted, cut = procedure.applied, procedure.granted, procedure.cut
    if not (applied and granted and cut and cut.value):
        return {}
    costs: dict[int, Figure] = {procedure.year: cut}
    if procedure.duty == "account":
        costs = _lost_annuities(network, procedure.year, applied.amount, granted)
    elif procedure.duty == "cost-review":
        costs = _lost_caps(network, procedure.year, applied.amount)
    of = tag(procedure.duty, procedure.year)
    return {year: law.COST_OF_CUT(amount, year, of) for year, amount in costs.items()}


def _lost_annuities(
    network: Network, year: int, applied: Named, granted: Named
) -> dict[int, Figure]:
    vintage = release.vintage_of(network.kind.sector, year)
    rate = network.public.account_rate(vintage.year)
    asked = release.releases(vintage, applied, rate, tag(year, "applied"))
    given = release.releases(vintage, granted, rate, tag(year, "decided"))
    approval = network.facts.find(events.AccountBalanceApproved, year)
    if approval and approval.annuities:
        given = {
            due: figure_of(law.DECIDED, amount, due, tag("annuity", year))
            for due, amount in approval.annuities.items()
        }
    return {
        each: asked.get(each, ZERO) - given.get(each, ZERO) for each in sorted({*asked, *given})
    }


def _lost_caps(network: Network, first_year: int, claimed: Named) -> dict[int, Figure]:
    """Works out the decision's caps again, with the claimed costs. A draft alone gives no caps."""
    period = periods.period_of(network.kind.sector, first_year)
    decision = network.facts.one(events.CapDetermined, period.number)
    if decision is None:
        return {}
    data = decision.data | {"total_costs": claimed}
    as_claimed = made_up(network.id, events.CapDetermined, decision.occurred_on, data)
    as_claimed.is_of_scenario = True
    other, label = network.with_entries({network.id: [as_claimed]}), WorkedOutAgain("Applied")
    return {
        year: label(cap.DETERMINED(determined_by_formula(other, year), year))
        - determined_by_formula(network, year)
        for year in period.years
    }
