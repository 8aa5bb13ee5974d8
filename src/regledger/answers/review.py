"""The cost review, the regulator's form, and the comparisons that belong to it."""

from typing import Literal

from pydantic import ConfigDict

from regledger.answers.base import NetworkAnswer, Number, Part
from regledger.answers.worksheets import Worksheet


class CostReview(Worksheet):
    year: int
    claimed: Number | None
    """The network costs, with the imputed ones. None while they cannot be worked out."""
    drafted: Number | None
    """What the regulator's draft leaves of them, if it cuts any."""
    unmapped: list[str]
    """The accounts that have a balance and no position."""
    peculiar: list[str]
    """The positions that raise the costs far above their earlier mean."""


class Worth(Part):
    """Income is negative here."""

    owner: str | None
    position: str
    title: str
    claimed: Number
    worth: Number
    """What the position adds to the caps of the whole period."""
    cut: Number
    cost_of_cut: Number


class CostEffect(NetworkAnswer):
    year: int
    period: int
    per_euro: dict[int, Number]
    """What one euro of operating costs in the base year adds to each year's cap."""
    factor: Number
    """The sum of those."""
    positions: list[Worth]
    notes: list[str]


class FilledForm(NetworkAnswer):
    model_config = ConfigDict(ser_json_bytes="base64", val_json_bytes="base64")

    year: int
    owner: str | None
    total: Number
    """The network costs that the form's formulas give."""
    further_forms: list[str]
    """The lessors and service providers, each of whom has a form of its own."""
    by_hand: list[str]
    """The sheets that are still to be filled in."""
    notes: list[str]
    content: bytes
    """The workbook. JSON gives it in URL-safe base64."""


class ClassMember(Part):
    """One network's level. A line's costs go by the km, and a transformation's by the kVA."""

    id: str
    region: Literal["east", "west"]
    density: Number
    """In kWh for each km²."""
    is_dense: bool
    unit_costs: Number
    unit_revenue: Number
    mean_charge: Number
    """In ct/kWh."""
    above_class: Number
    """By what share its unit costs lie above the mean of its class."""


class LevelComparison(Part):
    level: str
    threshold: Number
    """The density above which a network counts as dense."""
    members: list[ClassMember]


class StructureComparison(Part):
    rules_version: str
    levels: list[LevelComparison]
    notes: list[str]


class ReferenceOperator(Part):
    id: str
    costs: Number
    reference_costs: Number
    ratio: Number
    efficiency: Number


class ReferenceComparison(Part):
    rules_version: str
    operators: list[ReferenceOperator]
    notes: list[str]
