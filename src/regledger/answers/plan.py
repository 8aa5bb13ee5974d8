"""The years to come, under assumptions. None of these figures is a real one."""

from regledger.answers.base import NetworkAnswer, Number, Of, Part
from regledger.answers.statements import CapTerms
from regledger.figures import Unit


class PlanYear(Part):
    year: int
    period: int
    is_decided: bool
    """Its period has a decision. Otherwise the plan has derived one."""
    cap: Number
    terms: CapTerms
    surcharge: Number
    release: Number
    """What all account years release into this cap."""
    account_total: Number
    """At 31 December."""
    household: Number | None
    """The yearly charge for 3,500 kWh, where there is a sales forecast."""
    notes: list[str]


class Assumption(Part):
    name: str
    """What `plan_assumption_set` calls it. `explain` has it as `assumed_` and that name."""
    of: Of
    """The asset group, or a network taken over."""
    title: str
    unit: Unit
    is_yearly: bool
    values: dict[int, Number]
    set_in: list[int]
    """The years whose value the user has set."""
    default: str
    """Where the other years' values come from."""


class Difference(Part):
    """What one of a scenario's assumptions adds to those before it."""

    title: str
    caps: dict[int, Number]


class Plan(Part):
    scenario: str | None
    version: int | None
    years: list[PlanYear]
    assumptions: list[Assumption]
    differences: list[Difference]
    """They add up to the scenario's caps less those of the ledger's own plan."""
    notes: list[str]


class Plans(NetworkAnswer):
    until: int
    plans: list[Plan]
    """The ledger's own, and then each scenario's."""
