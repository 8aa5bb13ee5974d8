"""Ratios as the median of interleaved rounds, and the lines that show them."""

import gc
import time
from collections.abc import Callable
from statistics import median
from typing import NamedTuple

# It takes the round's number. What it does before it returns its work is not timed.
Contender = Callable[[int], Callable[[], object]]


class Target(NamedTuple):
    bound: float
    is_least: bool

    def judge(self, value: float) -> str:
        if not self.bound:
            return f"{'no target':14}"
        is_met = value >= self.bound if self.is_least else value <= self.bound
        return (
            f"{'>=' if self.is_least else '<='} {self.bound:<4g} {'met' if is_met else 'MISSED':6}"
        )


NO_TARGET = Target(0, is_least=True)


def at_least(bound: float) -> Target:
    return Target(bound, is_least=True)


def at_most(bound: float) -> Target:
    return Target(bound, is_least=False)


def show(work: str, value: float, target: Target, remark: str) -> None:
    print(f"{work:46} {value:6.2f}  {target.judge(value)}  {remark}", flush=True)


def compete(work: str, target: Target, rounds: int, **contenders: Contender) -> None:
    """Shows the first against the second."""
    compete_with_several(work, {list(contenders)[1]: target}, rounds, **contenders)


def compete_with_several(
    work: str, targets: dict[str, Target], rounds: int, **contenders: Contender
) -> None:
    """Shows the first against each that has a target, whose name `work` may hold as {rival}.

    The ratio is of rates for a lower bound, and of times for an upper one.
    """
    seconds: dict[str, list[float]] = {name: [] for name in contenders}
    for number in range(rounds):
        for name in list(contenders)[:: -1 if number % 2 else 1]:
            run = contenders[name](number)
            gc.collect()
            started = time.perf_counter()
            run()
            seconds[name].append(time.perf_counter() - started)
    first = next(iter(seconds.values()))
    times = ", ".join(f"{name} {median(each) * 1000:,.1f} ms" for name, each in seconds.items())
    for rival, target in targets.items():
        pairs = zip(first, seconds[rival], strict=True)
        ratios = (theirs / ours if target.is_least else ours / theirs for ours, theirs in pairs)
        show(work.format(rival=rival), median(ratios), target, times)
