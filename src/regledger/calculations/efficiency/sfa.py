"""The stochastic cost frontier: cost = fitted cost + normal noise + one-sided inefficiency."""

from collections.abc import Callable
from dataclasses import dataclass
from math import log, pi, sqrt
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import log_ndtr

from regledger.answers.efficiency import Distribution, FitStatus
from regledger.calculations.efficiency.sample import Flags, Floats

MIN_OPERATORS, OPERATORS_PER_PARAMETER = 20, 3
_LOG_ROOT_TWO_PI = log(2 * pi) / 2
# Where one deviation is this many times the other, the fit has run to an edge, not to a maximum.
_WIDEST_RATIO = 1000
_FLAT = 1e-6


class NoFit(Exception):
    def __init__(self, status: FitStatus) -> None:
        self.status: FitStatus = status


def _mills(z: Floats) -> Floats:
    return np.exp(-(z**2) / 2 - _LOG_ROOT_TWO_PI - log_ndtr(z))  # type: ignore[no-any-return]


# Each gives the log-densities, and their derivatives by residual, log noise and log inefficiency.
Terms = tuple[Floats, Floats, Floats, Floats]


def _exponential(e: Floats, v: float, u: float) -> Terms:
    z = e / v - v / u
    m = _mills(z)
    return (
        -np.log(u) + (v / u) ** 2 / 2 - e / u + log_ndtr(z),
        m / v - 1 / u,
        (v / u) ** 2 - m * (e / v + v / u),
        -1 - (v / u) ** 2 + e / u + m * v / u,
    )


def _half_normal(e: Floats, v: float, u: float) -> Terms:
    variance = v**2 + u**2
    slope = u / (v * np.sqrt(variance))
    z = e * slope
    m, by_scale = _mills(z), e**2 / variance - 1
    return (
        log(2) - _LOG_ROOT_TWO_PI - np.log(variance) / 2 - e**2 / variance / 2 + log_ndtr(z),
        m * slope - e / variance,
        by_scale * v**2 / variance - m * z * (1 + v**2 / variance),
        by_scale * u**2 / variance + m * z * v**2 / variance,
    )


class _Law(NamedTuple):
    terms: Callable[[Floats, float, float], Terms]
    # The inefficiency's mean and variance at a scale of 1.
    mean: float
    variance: float
    # Given a residual, it is a normal cut off at 0 with this centre and deviation.
    given: Callable[[Floats, float, float], tuple[Floats, float]]


DISTRIBUTIONS: dict[Distribution, _Law] = {
    "exponential": _Law(_exponential, 1, 1, lambda e, v, u: (e - v**2 / u, v)),
    "half-normal": _Law(
        _half_normal,
        sqrt(2 / pi),
        1 - 2 / pi,
        lambda e, v, u: (e * u**2 / (u**2 + v**2), u * v / sqrt(u**2 + v**2)),
    ),
}


@dataclass(frozen=True)
class Fit:
    distribution: Distribution
    coefficients: Floats
    noise: float
    inefficiency: float
    log_likelihood: float

    def expected_inefficiency(self, residuals: Floats) -> Floats:
        law = DISTRIBUTIONS[self.distribution]
        centre, deviation = law.given(residuals, self.noise, self.inefficiency)
        return np.maximum(centre + deviation * _mills(centre / deviation), 0)


class _LeastSquares:
    """In an orthonormal basis, which no unit or near-collinearity of the columns disturbs."""

    def __init__(self, y: Floats, x: Floats) -> None:
        norms = np.linalg.norm(x, axis=0)
        if not norms.all() or np.linalg.matrix_rank(x / norms, tol=1e-8) < x.shape[1]:
            raise NoFit("collinear")
        self.basis, self.triangle = np.linalg.qr(x)
        self.residuals: Floats = y - self.basis @ (self.basis.T @ y)
        self.deviation = float(self.residuals.std())
        if self.deviation < 1e-9 * np.abs(y).mean():
            raise NoFit("exact_fit")


def fit(y: Floats, x: Floats, distribution: Distribution) -> Fit:
    """Fits the frontier by maximum likelihood. `x` must hold a constant column."""
    plain, law, count = _LeastSquares(y, x), DISTRIBUTIONS[distribution], len(y)
    scaled, basis = plain.residuals / plain.deviation, plain.basis * sqrt(count)
    if (scaled**3).mean() <= 1e-9:
        raise NoFit("wrong_skew")

    def loss(point: Floats) -> tuple[float, Floats]:
        v, u = np.exp(point[-2:])
        density, by_residual, by_v, by_u = law.terms(scaled - basis @ point[:-2], v, u)
        slope = np.append(-basis.T @ by_residual, [by_v.sum(), by_u.sum()])
        return -float(density.mean()), -slope / count

    found = []
    # The likelihood can have several maxima, so start from several splits of the variance.
    for share in (0.1, 0.3, 0.5, 0.7, 0.9):
        u = sqrt(share / law.variance)
        start = np.append(-u * law.mean * basis.mean(axis=0), [log(1 - share) / 2, log(u)])
        with np.errstate(all="ignore"):
            end = minimize(loss, start, jac=True, method="BFGS", options={"gtol": 1e-9})
        if np.abs(end.jac).max() < _FLAT and abs(end.x[-2] - end.x[-1]) < log(_WIDEST_RATIO):
            found.append(end)
    if not found:
        raise NoFit("not_converged")
    best = min(found, key=lambda end: end.fun)
    along = plain.basis.T @ y + best.x[:-2] * plain.deviation * sqrt(count)
    noise, inefficiency = map(float, np.exp(best.x[-2:]) * plain.deviation)
    likelihood = -count * (float(best.fun) + log(plain.deviation))
    return Fit(
        distribution, np.linalg.solve(plain.triangle, along), noise, inefficiency, likelihood
    )


def cooks_distances(y: Floats, x: Floats) -> Floats:
    plain, (count, k) = _LeastSquares(y, x), x.shape
    leverage = (plain.basis**2).sum(axis=1)
    if leverage.max() > 1 - 1e-9:
        # One operator alone decides a coefficient, which nothing would support without it.
        raise NoFit("collinear")
    variance = (plain.residuals**2).sum() / (count - k)
    return plain.residuals**2 * leverage / (k * variance * (1 - leverage) ** 2)  # type: ignore[no-any-return]


@dataclass(frozen=True)
class Result:
    fit: Fit
    # Not a number where the fitted cost is not positive.
    scores: Floats
    distances: Floats
    limit: float

    @property
    def is_outlier(self) -> Flags:
        return self.distances > self.limit


def analyse(costs: Floats, outputs: Floats, distribution: Distribution) -> Result:
    count, k = outputs.shape
    if count < max(MIN_OPERATORS, OPERATORS_PER_PARAMETER * (k + 2)):
        raise NoFit("too_few")
    if not outputs[:, 0].all():
        raise NoFit("zero_divisor")
    y, x = costs / outputs[:, 0], outputs / outputs[:, :1]
    distances, limit = cooks_distances(y, x), 4 / (count - k)
    kept = distances <= limit
    found = fit(y[kept], x[kept], distribution)
    fitted = x @ found.coefficients
    with np.errstate(all="ignore"):
        raw = np.where(
            fitted > 0, fitted / (fitted + found.expected_inefficiency(y - fitted)), np.nan
        )
    scores = np.minimum(raw / np.nanmax(raw[kept]), 1)
    # Anlage 3 Nr. 5 Satz 2: an outlier that is cheaper than the frontier is set to 100 %.
    scores[~kept & (y < fitted)] = 1
    return Result(found, scores, distances, limit)
