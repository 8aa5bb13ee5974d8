"""Recorded events as projections read them. Every stored row is decoded here."""

from calendar import monthrange
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Generic, TypeVar, cast, final

from pydantic_core import from_json

from regledger.answers.base import Citation
from regledger.errors import CorruptLedger, NewerLedger
from regledger.events.base import EVENT_TYPES, EventData, EventRetracted, NetworkKind, name_of
from regledger.events.envelope import SHIPPED_PREFIX
from regledger.figures import Asked, Kind, Named, Quantity, Wording
from regledger.law.firmness import Firmness
from regledger.projections import typed
from regledger.store.chain import Row
from regledger.version import RELEASE
from regledger.words import Label

_UNCONFIRMED = Wording(
    Kind.UNCONFIRMED,
    "Rests on an unconfirmed public figure until the published one is recorded: {0} {items}.",
    Asked("price_index_published"),
)

_ONLY_AN_ESTIMATE = Wording(
    Kind.MISSING,
    "The {0} is dated before its time was over, so it counts as an estimate until a later one is "
    "recorded, for: {items}.",
)

_RETRACTED = EventRetracted.type
# Where an event comes from, in the order in which they count.
SHIPPED, RECORDED, SCENARIO = range(3)

About = tuple[Any, ...]

if TYPE_CHECKING:
    # With a default, a bare `Entry` means an entry of any type. Python has that from 3.13 on.
    import typing_extensions

    Data = typing_extensions.TypeVar("Data", bound=EventData, default=EventData, covariant=True)
else:
    Data = TypeVar("Data")


@final
class Entry(Generic[Data]):
    """A row with its data in the current version. The data was validated when it was recorded."""

    __slots__ = (
        "_fact",
        "about",
        "data",
        "is_of_scenario",
        "occurred_on",
        "position",
        "retracts",
        "row",
        "type",
    )

    def __init__(self, row: Row, data: dict[str, Any]) -> None:
        self.row = row
        self.data = data
        self._fact: Data | None = None
        self.is_of_scenario = False
        self.position = row.position
        self.type = row.type
        self.occurred_on = row.occurred_on
        self.about: About = tuple(map(data.get, EVENT_TYPES[row.type].about))
        self.retracts: tuple[str, ...] = (row.replaces,) if row.replaces else ()
        if row.type == _RETRACTED:
            self.retracts = (data["key"], *self.retracts)

    @property
    def is_shipped(self) -> bool:
        return self.row.key.startswith(SHIPPED_PREFIX)

    @property
    def rank(self) -> tuple[int, str, int]:
        """Among events of one type about the same thing, the highest counts.

        That is the latest. But any of the user's goes before a shipped figure, and a scenario's
        before any of hers. To choose between different types, use `projections.firmness`.
        """
        source = SCENARIO if self.is_of_scenario else SHIPPED if self.is_shipped else RECORDED
        return source, self.occurred_on, self.position

    @property
    def is_early(self) -> bool:
        """Whether it tells how some time turned out, and is dated before that time's last day."""
        if not EVENT_TYPES[self.type].looks_back or self.data.get("basis") == "planned":
            return False
        # What a scenario or the plan assumes is meant to come true.
        if self.is_of_scenario or not self.row.key:
            return False
        year, month = self.data["year"], self.data.get("month", 12)
        last_day: str = (
            self.data.get("last_day") or f"{year}-{month:02}-{monthrange(year, month)[1]}"
        )
        return self.occurred_on < last_day

    @property
    def firmness(self) -> Firmness:
        if self.data.get("basis") == "planned" or self.is_early:
            return Firmness.ESTIMATED
        return EVENT_TYPES[self.type].firmness

    def with_data(self, data: dict[str, Any]) -> "Entry[Any]":
        """Returns the same event, as if it had said something else."""
        other: Entry[Any] = type(self)(self.row, data)
        other.is_of_scenario = self.is_of_scenario
        return other

    @property
    def fact(self) -> Data:
        """The event's data as its model. Calculations read nothing else of it."""
        if self._fact is None:
            self._fact = cast(Data, typed.as_model(EVENT_TYPES[self.type], self.data, self))
        return self._fact

    def figure_at(self, path: typed.Path, quantity: Quantity, year: int | None, of: str) -> Named:
        """Returns the number at a path in the data as a figure that cites this event."""
        value = Decimal(self.value_at(path))
        figure = Named(value, None, quantity, year or self.data.get("year"), of)
        figure.read_at = self.position, path
        if self.data.get("unconfirmed"):
            name = Label(quantity.en.lower(), quantity.de)
            figure.notes = frozenset({_UNCONFIRMED(name, item=figure.year or of)})
        elif self.is_early:
            what = name_of(EVENT_TYPES[self.type])
            when = "/".join(str(self.data[n]) for n in ("month", "year") if n in self.data)
            figure.notes = frozenset({_ONLY_AN_ESTIMATE(what, item=when)})
        return figure

    def value_at(self, path: typed.Path) -> Any:
        value: Any = self.data
        for step in path:
            value = value[step]
        return value

    def as_model(self) -> EventData | None:
        """Returns the data as a validated model, or None if today's checks would refuse it."""
        try:
            return EVENT_TYPES[self.type].model_validate(self.data)
        except ValueError:
            return None

    def citation(self) -> dict[str, Any]:
        fields = {name: getattr(self.row, name) for name in Citation.model_fields}
        return {**fields, "source": self.row.source or None}


def kind_of(registration: Entry) -> NetworkKind:
    return NetworkKind(registration.data["sector"], registration.data["role"])


def stored_data(row: Row) -> dict[str, Any]:
    try:
        data = from_json(row.data)
    except (ValueError, TypeError):
        data = None
    if not isinstance(data, dict):
        raise CorruptLedger(
            "The data of event {position} is damaged. Run `regledger verify`.",
            position=row.position,
        )
    return data


def decode(row: Row) -> Entry:
    """Returns a stored row as an entry, with its data brought up to the current version."""
    model = EVENT_TYPES.get(row.type)
    if model is None or row.version > model.version():
        raise NewerLedger(
            "Event {position} is a {type:name} of version {version}, written by a newer "
            "release than this one, regledger {release}. Upgrade regledger.",
            position=row.position,
            type=row.type,
            version=row.version,
            release=RELEASE,
        )
    data = stored_data(row)
    for upcast in model.upcasts[row.version - 1 :]:
        data = upcast(data)
    return Entry(row, data)


def unless_default(scope: str | None) -> str | None:
    """Returns None for the scope "network", which is neither stored nor part of an address."""
    return None if scope == "network" else scope
