"""How a figure came about, and what moved it."""

from datetime import date
from typing import Literal

from regledger.answers.base import Answer, Citation, Number, Of, Part, Said
from regledger.figures import Unit


class Derivation(Part):
    figure: str
    year: int | None
    of: Of
    """The item, vintage or operator that tells the figure from others of its name and year."""
    variant: str = ""
    """Tells it from a figure that has the same `of` too. Nearly always it is empty."""
    title: str
    german: str
    provision: str
    unit: Unit
    value: Number
    formula: str | None
    calculation: str | None
    """The formula with its values."""
    event: Citation | None
    """Where the figure is an input: the event that holds it, in its `field`."""
    field: str | None
    parts: list["Derivation"]
    omitted: Literal["repeated", "depth", "other_statement"] | None
    """Why the parts are left out here, if they are."""


class Explanation(Answer):
    network: str
    derivation: Derivation
    notes: list[str]


class Move(Part):
    figure: Literal["cap", "balance", "approved_balance", "annuity"]
    year: int
    vintage: int | None
    """For an annuity, the account year that it releases."""
    before: Number | None
    after: Number | None
    change: Number


class Cause(Citation):
    undone: bool
    """The event counts at the first point in time and not at the second."""


class Step(Part):
    events: list[Cause]
    """One event, or several where the figures exist only once all of them count."""
    moves: list[Move]


class Changes(Answer):
    network: str
    from_position: int
    from_as_of: date | None
    totals: list[Move]
    steps: list[Step]
    """For each figure, the steps' changes add up to its total."""
    notes: list[str]


class Effect(Part):
    network: str
    name: Said = ""
    """The network's name, with its sector."""
    moves: list[Move]
    problem: Said | None
    """Why the network would have no figures."""


class Impact(Answer):
    """What the events after `from_position` have done to each network, or would do."""

    from_position: int
    changes: list[Effect]
