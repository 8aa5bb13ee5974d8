"""The operators' costs and outputs as arrays."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Sample:
    """Sorted by id, so that the order of the rows cannot decide a tie."""

    ids: list[str]
    costs: dict[str, Floats]
    output_names: list[str]
    outputs: Floats
    notes: list[str]
