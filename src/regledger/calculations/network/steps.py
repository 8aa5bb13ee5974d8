"""Two decorators for calculations, which are functions whose first argument is a network."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar, TypeVarTuple

from regledger.calculations.network.context import Network

N = TypeVar("N", bound=Network)
T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")


def memoised(compute: Callable[[N, *Arguments], T]) -> Callable[[N, *Arguments], T]:
    """Makes a calculation run only once for the same network and arguments."""

    @wraps(compute, updated=())
    def recall(network: N, *arguments: *Arguments) -> T:
        key = (recall, *arguments)
        if key not in network.known:
            network.known[key] = compute(network, *arguments)
        result: T = network.known[key]
        return result

    return recall


def replaceable(step: Callable[[Network, *Arguments], T]) -> Callable[[Network, *Arguments], T]:
    """Marks a step that a network may do in another way.

    For an ordinary network the function runs as it is written. A network that was part of a
    transfer brings a replacement, from the list in `calculations/transfers/replacements.py`.
    """

    @wraps(step)
    def run(network: Network, *arguments: *Arguments) -> T:
        result: T = network.replacements.get(step, step)(network, *arguments)
        return result

    return run
