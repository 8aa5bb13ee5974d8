"""The efficiency comparison, and what an efficiency value does to a network's caps."""

from typing import Literal

from regledger.answers.base import NetworkAnswer, Number, Part

Distribution = Literal["exponential", "half-normal"]
Test = Literal["dominance", "super_efficiency", "cooks_distance"]
FitStatus = Literal[
    "fitted", "too_few", "zero_divisor", "collinear", "exact_fit", "wrong_skew", "not_converged"
]


class Outlier(Part):
    cost: str
    test: Test
    statistic: Number | None
    """Below the limit for dominance, and above it for the others. None is unbounded."""
    limit: Number


class Operator(Part):
    """Each mapping is by cost column."""

    id: str
    dea: dict[str, Number]
    sfa: dict[str, Number]
    """Without the columns for which the data support no value."""
    efficiency: Number
    """The best of them, and at least 0.6."""
    outliers: list[Outlier]
    peers: dict[str, dict[str, Number]]
    """So many times each peer has at least this operator's outputs, at its efficient costs."""
    super_efficiency: dict[str, Number | None]
    """The DEA score against all the others. None is unbounded."""
    bonus_share: Number
    """The share of the efficient costs that § 12a ARegV adds over a period."""


class Fit(Part):
    status: FitStatus
    operators: int | None = None
    coefficients: dict[str, Number] = {}
    """The cost of one unit of each output. The first is the regression's constant."""
    noise: Number | None = None
    inefficiency: Number | None = None
    """The scales of the two errors, in costs for a unit of the first output."""
    log_likelihood: Number | None = None


class EfficiencyComparison(Part):
    rules_version: str
    costs: list[str]
    outputs: list[str]
    distribution: Distribution
    operators: list[Operator]
    weighted_mean: Number
    """For the simplified procedure (§ 24 Abs. 2 ARegV), weighted by the first cost column."""
    fits: dict[str, Fit]
    notes: list[str]
    effect: "EfficiencyEffect | None" = None
    """On the command line, for the network that `--network` names."""

    @property
    def ranking(self) -> list[Operator]:
        return sorted(self.operators, key=lambda o: (o.efficiency, o.bonus_share), reverse=True)


class EffectYear(Part):
    year: int
    cap: Number
    changed_cap: Number
    change: Number
    through_account: Number
    """The part of the change that releases earlier years' changes."""


class EfficiencyEffect(NetworkAnswer):
    period: int
    efficiency: Number
    changed_efficiency: Number
    years: list[EffectYear]
    total: Number
    """Over the period, without what passes through the account a second time."""
    notes: list[str]
