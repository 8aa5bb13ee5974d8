"""The ledger at a point in time, with access to the events that were recorded by then."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from regledger.events.base import PUBLIC
from regledger.projections import moves
from regledger.projections.entries import Entry
from regledger.runtime.lazy import cached_property


@dataclass(frozen=True)
class Point:
    position: int
    as_of: date | None
    # This is `as_of`, or else the day of the last recording up to here. No figure reads the clock.
    today: date
    recorded: Callable[[str], Sequence[Entry]]
    recorded_streams: Callable[[], Collection[str]]
    # Says whether a stream begins only after this point.
    comes_later: Callable[[str], bool] = lambda _: False
    # Says whether the reader may see a stream. A hidden stream is treated as if it did not exist.
    sees: Callable[[str], bool] | None = None
    # Returns the last position at which a hidden stream still belonged to one of the reader's
    # networks through a transfer.
    seen_until: Callable[[str], int] = lambda _: 0
    # Events that are not recorded but count as if they were, as in a preview or a scenario.
    assumed: Sequence[Entry] = ()
    # Describes the scenario that is assumed, so that answers can name it.
    scenario: Mapping[str, object] | None = None
    # The network that is asked about. Its history may have come from another ledger.
    network: str | None = None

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
        earlier = self.earlier_public if stream == PUBLIC else None
        recorded = self.recorded(stream) if earlier is None else earlier
        return [*recorded, *self._assumed_by_stream.get(stream, ())]

    @cached_property
    def earlier_public(self) -> list[Entry] | None:
        """The public figures of the network's earlier ledger, at a point before it was moved in."""
        kept = moves.kept_figures(self.recorded(self.network)) if self.network else None
        return None if kept is None else moves.as_entries(kept, self.recorded(PUBLIC))

    def at_position(self, position: int) -> "Point":
        """Returns the log as it stood at an earlier position, without any limit by `as_of`."""

        def recorded(stream: str) -> list[Entry]:
            return [entry for entry in self.recorded(stream) if entry.position <= position]

        assumed = [entry for entry in self.assumed if entry.position <= position]
        last = min(position, self.position)
        return replace(self, position=last, as_of=None, recorded=recorded, assumed=assumed)

    def on_day(self, day: date) -> "Point":
        """Returns the same log, by what had occurred up to a day."""
        return replace(self, as_of=day, today=day)

    def streams(self) -> list[str]:
        return sorted(filter(self.is_visible, {*self.recorded_streams(), *self._assumed_by_stream}))

    @cached_property
    def _assumed_by_stream(self) -> dict[str, list[Entry]]:
        grouped: dict[str, list[Entry]] = {}
        for entry in self.assumed:
            grouped.setdefault(entry.row.stream, []).append(entry)
        return grouped
