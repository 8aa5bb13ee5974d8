"""Helpers that all answers share: they round figures, and fill in the fields on the network."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any, TypeVar, overload

from regledger.calculations.network import Network
from regledger.calculations.view import View
from regledger.figures import Figure, Named, rounded, trimmed

K = TypeVar("K")

NOTHING = Decimal("0.00")


@overload
def cents(figure: Figure) -> Decimal: ...
@overload
def cents(figure: None) -> None: ...
def cents(figure: Figure | None) -> Decimal | None:
    return rounded(figure.value) if figure else None


def shown(figure: Named) -> Decimal:
    return cents(figure) if figure.quantity.unit == "euro" else trimmed(figure.value)


def all_cents(figures: Mapping[K, Figure]) -> dict[K, Decimal]:
    return {key: cents(figure) for key, figure in figures.items()}


def heading(view: View, network: Network) -> dict[str, Any]:
    return {**view.stamp, "network": network.id, "name": network.name, **network.kind._asdict()}
