"""Events that nobody has recorded, which a calculation makes up in order to look ahead."""

from decimal import Decimal

from regledger.events.base import EventData
from regledger.figures import Figure, Named, Quantity
from regledger.projections.entries import Entry
from regledger.projections.typed import Path
from regledger.store.chain import Row


class MadeUp(Entry):  # type: ignore[misc]  # Final only so that mypy takes entries for true.
    """An event of the plan, or the approval that an application is expected to get.

    Its numbers may be figures, or functions that give one when a calculation asks. So derivations
    run through it, down to the assumptions and applications.
    """

    __slots__ = ()

    def figure_at(self, path: Path, quantity: Quantity, year: int | None, of: str) -> Named:
        value = self.value_at(path)
        value = value() if callable(value) else value
        value = value if isinstance(value, Figure) else Decimal(value)
        return quantity(value, year or self.data.get("year"), of)


def made_up(
    stream: str, model: type[EventData], day: str, data: dict[str, object], position: int = 0
) -> MadeUp:
    """Returns a made-up event. `position` is that of the real event that it rests on, if any."""
    row = Row(position, stream, 0, "", model.type, model.version(), day, "", "", "", "", "", "")
    return MadeUp(row, data)
