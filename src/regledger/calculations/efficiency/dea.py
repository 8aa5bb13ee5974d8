"""Input-oriented DEA with constant returns, and the two outlier screens of Anlage 3 Nr. 5 ARegV.

With one cost figure, an operator's score is the least total weight of the others' outputs per
euro that covers its own. Three things keep the programmes few and small: only operators on the
frontier can be peers, a score changes only when one of its peers is taken away, and the solver
gets many programmes in one call.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from math import inf
from typing import Literal, NamedTuple

import numpy as np
from scipy import sparse, special
from scipy.optimize import linprog

from regledger.calculations.efficiency.sample import Floats
from regledger.errors import Unanswerable

Screen = Literal["dominance", "super_efficiency"]

SIGNIFICANCE = 0.05
_UNBOUNDED = 1e30
_TOLERANCE = 1e-7
_PROGRAMMES_IN_A_CALL = 24


class Score(NamedTuple):
    value: float
    # By peer: its part of the score. The parts add up to the value.
    parts: dict[int, float]


@dataclass(frozen=True)
class Result:
    scores: list[Score]
    # Against all others but the dominant ones. Infinite for the only operator with an output.
    super_efficiency: list[float]
    # The screen that removed an operator, its statistic, and that screen's limit.
    outliers: dict[int, tuple[Screen, float, float]]


def analyse(costs: Floats, outputs: Floats) -> Result:
    yields = outputs / costs[:, None]
    everyone = _Frontier.of(yields)
    outliers = _dominant(everyone)
    rest = everyone.without(set(outliers))
    supers = rest.super_efficiencies()
    outliers |= _super_efficient({o: v for o, v in enumerate(supers) if o not in outliers})
    scores = rest.without(set(outliers)).scores
    # Anlage 3 Nr. 5 Satz 2: an outlier of this kind is set to 100 %.
    final = [
        Score(1.0, {o: 1.0}) if o in outliers or score.value > 1 - _TOLERANCE else score
        for o, score in enumerate(scores)
    ]
    return Result(final, supers, outliers)


@dataclass(frozen=True)
class _Frontier:
    yields: Floats
    members: set[int]
    # Of all operators, members or not, against the members.
    scores: list[Score]

    @classmethod
    def of(cls, yields: Floats) -> "_Frontier":
        count = len(yields)
        scores: list[Score] = []
        candidates = set(range(count))
        while len(scores) < count:
            some = range(len(scores), min(len(scores) + _PROGRAMMES_IN_A_CALL, count))
            scores += _solve(yields, [(o, candidates) for o in some])
            candidates -= {o for o in some if scores[o].value < 1 - _TOLERANCE}
        return cls(yields, set(range(count)), scores)

    @property
    def efficient(self) -> set[int]:
        return {o for o in self.members if self.scores[o].value >= 1 - _TOLERANCE}

    def programmes_without(self, gone: set[int]) -> list[tuple[int, set[int]]]:
        """Returns the programmes to solve again once some operators are gone.

        Only an operator that loses a peer can rise to the frontier.
        """
        affected = [o for o, score in enumerate(self.scores) if not gone.isdisjoint(score.parts)]
        candidates = (self.efficient | self.members.intersection(affected)) - gone
        return [(o, candidates) for o in affected]

    def without(self, gone: set[int]) -> "_Frontier":
        programmes, scores = self.programmes_without(gone), list(self.scores)
        for (o, _), score in zip(programmes, _solve(self.yields, programmes), strict=True):
            scores[o] = score
        return _Frontier(self.yields, self.members - gone, scores)

    def super_efficiencies(self) -> list[float]:
        own = [
            programme
            for o in sorted(self.efficient)
            for programme in self.programmes_without({o})
            if programme[0] == o
        ]
        values = [score.value for score in self.scores]
        for (o, _), score in zip(own, _solve(self.yields, own), strict=True):
            values[o] = score.value
        return values


def _dominant(frontier: _Frontier) -> dict[int, tuple[Screen, float, float]]:
    """Finds the operators that dominate the comparison.

    One does if, without it, the others' squared inefficiency shrinks by more than an F test allows.
    """
    gaps = np.array([(1 - score.value) ** 2 for score in frontier.scores])
    if gaps.max() <= _TOLERANCE**2:
        return {}
    freedom = len(gaps) - 1
    limit = float(special.fdtri(freedom, freedom, SIGNIFICANCE))
    found: dict[int, tuple[Screen, float, float]] = {}
    for candidate in sorted(frontier.efficient):
        led = [o for o, _ in frontier.programmes_without({candidate})]
        # Most cannot reach the limit even if all that they lead became efficient.
        if 1 - gaps[led].sum() / gaps.sum() >= limit:
            continue
        scores = frontier.without({candidate}).scores
        left = sum((1 - score.value) ** 2 for o, score in enumerate(scores) if o != candidate)
        if (statistic := float(left / gaps.sum())) < limit:
            found[candidate] = "dominance", statistic, limit
    return found


def _super_efficient(values: dict[int, float]) -> dict[int, tuple[Screen, float, float]]:
    # Interpolating with an infinite value would give no number.
    lower, upper = np.quantile(np.minimum(list(values.values()), _UNBOUNDED), [0.25, 0.75])
    limit = float(upper + 1.5 * (upper - lower))
    if limit > _UNBOUNDED / 10:
        return {}
    return {o: ("super_efficiency", v, limit) for o, v in values.items() if v > limit + _TOLERANCE}


def _solve(yields: Floats, programmes: Iterable[tuple[int, set[int]]]) -> list[Score]:
    pending, scores = iter(programmes), []
    while some := list(islice(pending, _PROGRAMMES_IN_A_CALL)):
        scores += _solve_together(yields, [(o, sorted(peers)) for o, peers in some])
    return scores


def _solve_together(yields: Floats, programmes: Sequence[tuple[int, list[int]]]) -> list[Score]:
    """Solves several operators' programmes in one run of the solver.

    Each output is measured against the operator's own, so that units do not matter.
    """
    blocks = {}
    for number, (o, peers) in enumerate(programmes):
        made = yields[o] > 0
        block = (yields[peers][:, made] / yields[o, made]).T
        if block.any(axis=1).all():
            blocks[number] = block
    scores = [Score(inf, {})] * len(programmes)
    if not blocks:
        return scores
    matrix = sparse.block_diag(list(blocks.values()), format="csc")
    rows, columns = matrix.shape
    solved = linprog(np.ones(columns), -matrix, -np.ones(rows), options={"presolve": False})
    if not solved.success:
        raise Unanswerable("The DEA found no solution: {cause}", cause=solved.message)
    weights = np.split(solved.x, np.cumsum([block.shape[1] for block in blocks.values()]))
    for number, own in zip(blocks, weights, strict=False):
        peers = programmes[number][1]
        parts = {peers[j]: float(own[j]) for j in np.flatnonzero(own > 0)}
        scores[number] = Score(float(own.sum()), parts)
    return scores
