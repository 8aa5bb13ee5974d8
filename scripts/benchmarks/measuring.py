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
    """The first against the second: in rate for a lower bound, and in time for an upper one."""
    seconds: dict[str, list[float]] = {name: [] for name in contenders}
    for number in range(rounds):
        for name in list(contenders)[:: -1 if number % 2 else 1]:
            run = contenders[name](number)
            gc.collect()
            started = time.perf_counter()
            run()
            seconds[name].append(time.perf_counter() - started)
    first, second, *_ = seconds.values()
    ratios = (b / a if target.is_least else a / b for a, b in zip(first, second, strict=True))
    times = ", ".join(f"{name} {median(each) * 1000:,.1f} ms" for name, each in seconds.items())
    show(work, median(ratios), target, times)
