"""What every event type declares, and the registry of those types."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, ClassVar, Literal, NamedTuple, TypeVar

from pydantic import BaseModel, ConfigDict

from regledger.events.fields import Name, Remark
from regledger.law.periods import Role, Sector
from regledger.words import NAMES, Sentence, Text, say

PUBLIC = "public"
POOL = "tso-pool"
SHARED_STREAMS = (PUBLIC, POOL)

Home = Literal["public", "network", "tso-pool", "any"]
Fault = tuple[str, Sentence]
"""A field, and what is wrong with it."""

N = TypeVar("N")

EVENT_TYPES: dict[str, type["EventData"]] = {}
_NOTHING: Iterator[Any] = iter(())
_KINDS: dict[tuple[Sector, Role], str] = {
    ("electricity", "distribution"): "Stromverteilernetz",
    ("electricity", "transmission"): "Übertragungsnetz",
    ("gas", "distribution"): "Gasverteilernetz",
    ("gas", "transmission"): "Fernleitungsnetz",
}


def fault_at(field: str, english: str, german: str, /, **facts: object) -> Fault:
    return field, say(english, german, **facts)


class NetworkKind(NamedTuple):
    sector: Sector
    role: Role

    @property
    def is_in_pool(self) -> bool:
        """§ 17 ARegV and § 14c StromNEV concern electricity transmission alone."""
        return self == ("electricity", "transmission")

    @property
    def title(self) -> Text:
        return Text(str(self), _KINDS[self])

    def __str__(self) -> str:
        return f"{self.sector} {self.role}"


class Model(BaseModel):
    # Schemas are built on first use, so a command that only asks does not pay for them.
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


class EventData(Model):
    """The `data` of one type of event. Subclassing with a `type` registers it."""

    type: ClassVar[str]
    german: ClassVar[str]
    home: ClassVar[Home] = "network"
    # The ledger's own records. Users can neither record nor retract them.
    by_ledger: ClassVar[bool] = False
    # Among events with equal values in these fields, the latest counts.
    about: ClassVar[tuple[str, ...]] = ()
    # Each entry turns stored data of one version into the next; the version is their count + 1.
    upcasts: ClassVar[tuple[Callable[[dict[str, Any]], dict[str, Any]], ...]] = ()
    example: ClassVar[Mapping[str, Any]]
    example_network: ClassVar[str] = "beispiel-strom"

    @classmethod
    def __pydantic_init_subclass__(cls, **_: Any) -> None:
        if "type" in vars(cls):
            EVENT_TYPES[cls.type] = cls
            title = cls.type.replace("_", " ").capitalize()
            NAMES[cls.type] = Text(f"“{title}”", f"„{cls.german}“")

    @classmethod
    def version(cls) -> int:
        return len(cls.upcasts) + 1

    @classmethod
    def stream_for(cls, network: N) -> str | N:
        """Where it is recorded unless the user names a stream."""
        return cls.home if cls.home in SHARED_STREAMS else network

    def faults(self) -> Iterator[Fault]:
        """What is wrong between the fields."""
        return _NOTHING

    def faults_in(self, network: NetworkKind) -> Iterator[Fault]:
        """What is wrong for the kind of network in whose stream the event stands."""
        return _NOTHING

    def operators_named(self) -> Iterator[tuple[str, str]]:
        """The field and id of each transmission operator that the event names."""
        return _NOTHING


def recordable_types() -> dict[str, type[EventData]]:
    return {name: model for name, model in EVENT_TYPES.items() if not model.by_ledger}


class EventRetracted(EventData):
    """Removes a mistaken event from every date. Replays at an earlier position still see it."""

    type = "event_retracted"
    german = "Ereignis zurückgenommen"
    home = "any"
    about = ("key",)
    example = {"key": "quality-2024", "reason": "Belongs to another network"}  # for programs

    key: Name
    reason: Remark


def title_of(model: type[EventData]) -> Text:
    return Text(model.type.replace("_", " ").capitalize(), model.german)
