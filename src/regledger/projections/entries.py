"""Recorded events as projections read them. Every stored row is decoded here."""

from decimal import Decimal
from typing import TYPE_CHECKING, Any, Generic, TypeVar, cast, final

from pydantic_core import from_json

from regledger.answers.base import Citation
from regledger.errors import CorruptLedger, NewerLedger
from regledger.events.base import EVENT_TYPES, EventData, EventRetracted, NetworkKind
from regledger.events.envelope import SHIPPED_PREFIX
from regledger.figures import Kind, Named, Quantity, Wording
from regledger.projections import typed
from regledger.store.chain import Row
from regledger.version import RELEASE
from regledger.words import Label

_UNCONFIRMED = Wording(
    Kind.UNCONFIRMED,
    "Rests on an unconfirmed public figure until the published one is recorded: {0} {items}.",
)

_RETRACTED = EventRetracted.type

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

    __slots__ = ("_fact", "about", "data", "occurred_on", "position", "retracts", "row", "type")

    def __init__(self, row: Row, data: dict[str, Any]) -> None:
        self.row = row
        self.data = data
        self._fact: Data | None = None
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
    def rank(self) -> tuple[bool, str, int]:
        """The key that orders events about the same thing. The one with the highest counts.

        A user's event outranks a shipped one. After that the later date wins, and then the later
        recording.
        """
        return not self.is_shipped, self.occurred_on, self.position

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
