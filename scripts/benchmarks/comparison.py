"""Simulated operators, and the DEA as a textbook has it: the yardstick for speed and results."""

from collections.abc import Collection
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linprog

Floats = NDArray[np.float64]


def simulated(
    count: int, outputs: int, seed: int, noise: float = 0.02
) -> tuple[Floats, Floats, Floats]:
    """Two cost figures, the outputs, and the true efficiencies."""
    random = np.random.default_rng(seed)
    size = random.lognormal(11, 1, (count, 1))
    mix = np.column_stack([np.ones(count), random.lognormal(0, 0.3, (count, outputs - 1))])
    efficient = mix @ np.linspace(60, 20, outputs)
    waste = random.exponential(0.12 * efficient.mean(), count)
    errors = random.normal(0, noise * efficient.mean(), (count, 2))
    return (
        ((efficient + waste)[:, None] + errors) * size,
        mix * size,
        efficient / (efficient + waste),
    )


def saved(file: Path, costs: Floats, outputs: Floats) -> dict[str, list[str]]:
    """Writes the table, and returns its columns as the comparison takes them."""
    names = {
        "costs": [f"cost{n}" for n in range(costs.shape[1])],
        "outputs": [f"output{n}" for n in range(outputs.shape[1])],
    }
    rows = (
        [str(n), *(f"{value:.12f}" for value in row)]
        for n, row in enumerate(np.hstack([costs, outputs]))
    )
    lines = [["id", *names["costs"], *names["outputs"]], *rows]
    file.write_text("\n".join(map(",".join, lines)))
    return names


def plain_pass(
    costs: Floats, outputs: Floats, without: Collection[int] = (), *, leave_out_self: bool = False
) -> Floats:
    """One full programme for each operator."""
    costs, outputs, scores = costs / costs.mean(), outputs / outputs.mean(axis=0), []
    for o, (cost, made) in enumerate(zip(costs, outputs, strict=True)):
        peers = [
            p for p in range(len(costs)) if p not in without and not (leave_out_self and p == o)
        ]
        limits = np.vstack(
            [np.append(-cost, costs[peers]), np.column_stack([0 * made, -outputs[peers].T])]
        )
        scores.append(linprog(np.eye(1, len(peers) + 1)[0], limits, np.append(0, -made)).fun)
    return np.array(scores)
