"""A point in time, and the way to the events recorded by then."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from regledger.projections.entries import Entry
from regledger.runtime.lazy import cached_property


@dataclass(frozen=True)
class Point:
    position: int
    as_of: date | None
    # No figure reads the clock: this is `as_of`, else the day of the last recording seen.
    today: date
    recorded: Callable[[str], Sequence[Entry]]
    recorded_streams: Callable[[], Collection[str]]
    # Whether a stream begins only after this point.
    comes_later: Callable[[str], bool] = lambda _: False
    # For one who may not see a stream, it does not exist.
    sees: Callable[[str], bool] | None = None
    # The last position at which such a stream was one that it had succeeded to.
    seen_until: Callable[[str], int] = lambda _: 0
    # Unrecorded events, laid over the ledger.
    assumed: Sequence[Entry] = ()
    # What answers say of the scenario that they come from.
    scenario: Mapping[str, object] | None = None

    def is_visible(self, stream: str) -> bool:
        return self.sees is None or self.sees(stream)

    def entries(self, stream: str) -> Sequence[Entry]:
        return self.inherited(stream) if self.is_visible(stream) else []

    def inherited(self, stream: str) -> Sequence[Entry]:
        """Returns a giver's events for its taker's figures.

        At a point where a transfer stood, the taker may see them, even if the transfer has been
        retracted since.
        """
        if not self.is_visible(stream):
            last = self.seen_until(stream)
            return [entry for entry in self.recorded(stream) if entry.position <= last]
        return [*self.recorded(stream), *self._assumed_by_stream.get(stream, ())]

    def streams(self) -> list[str]:
        return sorted(filter(self.is_visible, {*self.recorded_streams(), *self._assumed_by_stream}))

    @cached_property
    def _assumed_by_stream(self) -> dict[str, list[Entry]]:
        grouped: dict[str, list[Entry]] = {}
        for entry in self.assumed:
            grouped.setdefault(entry.row.stream, []).append(entry)
        return grouped
