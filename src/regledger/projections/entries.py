"""Recorded events as projections read them. Every stored row is decoded here."""

from decimal import Decimal
from typing import Any, final

from pydantic_core import from_json

from regledger.answers.base import Citation
from regledger.errors import CorruptLedger, NewerLedger
from regledger.events.base import EVENT_TYPES, EventData, EventRetracted, NetworkKind
from regledger.events.envelope import SHIPPED_PREFIX
from regledger.figures import Kind, Named, Quantity, Wording
from regledger.store.chain import Row
from regledger.version import RELEASE
from regledger.words import Text

_UNCONFIRMED = Wording(
    Kind.UNCONFIRMED,
    "Rests on an unconfirmed public figure until the published one is recorded: {0} {items}.",
    "Beruht auf einem unbestätigten Wert, bis der veröffentlichte erfasst ist: {0} {items}.",
)

_RETRACTED = EventRetracted.type

About = tuple[Any, ...]


@final
class Entry:
    """A row with its data in the current version. The data was validated when it was recorded."""

    __slots__ = ("about", "data", "occurred_on", "position", "retracts", "row", "type")

    def __init__(self, row: Row, data: dict[str, Any]) -> None:
        self.row = row
        self.data = data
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
        """Among events about the same thing, the highest counts."""
        return not self.is_shipped, self.occurred_on, self.position

    def figure(
        self, quantity: Quantity, *path: str | int, year: int | None = None, of: str = ""
    ) -> Named:
        """The number at `path` in the data, as an input of the event's own year or of `year`."""
        value: Any = self.data
        for step in path:
            value = value[step]
        figure = Named(Decimal(value), None, quantity, year or self.data.get("year"), of)
        figure.read_at = self.position, path
        if self.data.get("unconfirmed"):
            name = Text(quantity.en.lower(), quantity.de)
            figure.notes = frozenset({_UNCONFIRMED(name, item=figure.year or of)})
        return figure

    def optional(
        self, quantity: Quantity, *path: str | int, year: int | None = None, of: str = ""
    ) -> Named | None:
        try:
            return self.figure(quantity, *path, year=year, of=of)
        except KeyError:
            return None

    def by_year(self, quantity: Quantity, field: str, of: str = "") -> dict[int, Named]:
        """The inputs in a field that maps years to amounts."""
        return {
            int(year): self.figure(quantity, field, year, year=int(year), of=of)
            for year in sorted(self.data.get(field, ()))
        }

    def amounts(self, field: str) -> dict[str, Decimal]:
        """A number, or a map of numbers, for comparing: "5" and "5.00" are the same."""
        value = self.data.get(field, {})
        return {
            k: Decimal(v) for k, v in (value if isinstance(value, dict) else {"": value}).items()
        }

    def as_model(self) -> EventData | None:
        """None if today's checks would refuse it."""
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
            "Die Angaben des Ereignisses {position} sind beschädigt. Bitte `regledger verify` "
            "ausführen.",
            position=row.position,
        )
    return data


def decode(row: Row) -> Entry:
    """It runs for every event read, so it spares itself `version()` and an empty loop."""
    model = EVENT_TYPES.get(row.type)
    if model is None or row.version > len(model.upcasts) + 1:
        raise NewerLedger(
            "Event {position} is a {type:name} of version {version}, written by a newer "
            "release than this one, regledger {release}. Upgrade regledger.",
            "Ereignis {position} ({type:name}, Version {version}) stammt von einer neueren "
            "Programmversion als regledger {release}. Bitte regledger aktualisieren.",
            position=row.position,
            type=row.type,
            version=row.version,
            release=RELEASE,
        )
    data = stored_data(row)
    if model.upcasts:
        for upcast in model.upcasts[row.version - 1 :]:
            data = upcast(data)
    return Entry(row, data)


def tag(*parts: object) -> str:
    """A figure's `of`. It leaves out absent parts."""
    return "/".join(str(part) for part in parts if part)


def unless_default(scope: str | None) -> str | None:
    """The scope "network" is neither stored with an event nor part of an address."""
    return None if scope == "network" else scope
