"""What every event type declares, and the registry of those types."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any, ClassVar, Literal, NamedTuple, TypeVar

from pydantic import BaseModel, ConfigDict

from regledger.events.declarations import Grid, GridRow, Networks, Subject
from regledger.events.fields import Name, Remark
from regledger.events.labels import FIELDS, add_choice_labels, add_field_labels
from regledger.figures import EXACT, trimmed
from regledger.law.firmness import Firmness
from regledger.law.periods import Role, Sector
from regledger.words import NAMES, Label, Sentence, Text, on_pages, say

PUBLIC = "public"
POOL = "tso-pool"
SHARED_STREAMS = (PUBLIC, POOL)

Home = Literal["public", "network", "tso-pool", "any"]
Fault = tuple[str, Sentence]
"""A field, and what is wrong with it."""

N = TypeVar("N")

EVENT_TYPES: dict[str, type["EventData"]] = {}
_NOTHING: Iterator[Any] = iter(())
_KINDS: dict[tuple[Sector, Role], Text] = {
    ("electricity", "distribution"): Text("electricity distribution"),
    ("electricity", "transmission"): Text("electricity transmission"),
    ("gas", "distribution"): Text("gas distribution"),
    ("gas", "transmission"): Text("gas transmission"),
}


def fault_at(field: str, message: str | Text, /, **facts: object) -> Fault:
    return field, say(message, **facts)


def not_the_whole(shares: Decimal) -> Sentence:
    """Says that shares do not add up. A page says it in percent, which is how it takes them."""
    return on_pages(
        say("sum to {together:f}, not to 1", together=shares),
        Text("add up to {percent:f} %, and not to 100 %", percent=trimmed(EXACT.scaleb(shares, 2))),
    )


class NetworkKind(NamedTuple):
    sector: Sector
    role: Role

    @property
    def is_in_pool(self) -> bool:
        """§ 17 ARegV and § 14c StromNEV concern electricity transmission alone."""
        return self == ("electricity", "transmission")

    @property
    def title(self) -> Text:
        return _KINDS[self]

    def __str__(self) -> str:
        return f"{self.sector} {self.role}"


class Model(BaseModel):
    # Schemas are built on first use, so a command that only asks does not pay for them.
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


class LabelledModel(Model):
    """An event's data or an object within it, with the words that users see for its fields."""

    # The labels of the fields that no other class has. Shared ones are in `labels.py`.
    labels: ClassVar[Mapping[str, Text]] = {}
    # The German for the choices that only this class offers.
    choice_labels: ClassVar[Mapping[str, str]] = {}

    @classmethod
    def __pydantic_init_subclass__(cls, **_: Any) -> None:
        add_field_labels(vars(cls).get("labels", {}))
        add_choice_labels(vars(cls).get("choice_labels", {}))
        # No form or table asks for the fields of the ledger's own records.
        if getattr(cls, "by_ledger", False):
            return
        for name in cls.model_fields:
            if name not in FIELDS:
                raise TypeError(f"{cls.__name__} needs a label for {name} in its `labels`.")


class EventData(LabelledModel):
    """The `data` of one type of event. Subclassing with a `type` registers it.

    The forms, the grids, the import template, the history and the reference are all made from what
    the class declares here, so that no list elsewhere can forget a type.
    """

    type: ClassVar[str]
    # The German title. The English one is `type` with blanks for its underscores.
    german: ClassVar[str]
    # The heading under which the list of forms offers it.
    subject: ClassVar[Subject]
    # The networks whose pages offer it. To refuse it in the others, write `faults_in`.
    networks: ClassVar[Networks] = Networks()
    # The fields that only one sector has, and the choices of a field that differ by sector.
    sector_fields: ClassVar[Mapping[Sector, Collection[str]]] = {}
    sector_choices: ClassVar[Mapping[str, Mapping[str, Sequence[str]]]] = {}
    # The fields that the ledger fills in, and that no form asks for.
    worked_out_fields: ClassVar[Collection[str]] = ()
    # Whether users edit it rather than report it, so that its form opens with what is recorded.
    is_setting: ClassVar[bool] = False
    # The kind of import that takes the place of its form, for a type that nobody can type.
    uploaded_as: ClassVar[str | None] = None
    home: ClassVar[Home] = "network"
    # The ledger's own records. Users can neither record nor retract them.
    by_ledger: ClassVar[bool] = False
    # Among events with equal values in these fields, the latest counts.
    about: ClassVar[tuple[str, ...]] = ()
    # How firm its amounts are. One whose `basis` is "planned" is an estimate in any case.
    firmness: ClassVar[Firmness] = Firmness.ACTUAL
    # Whether it is the regulator's act. Its day moves money, so no form fills that in by itself.
    is_dated_by_regulator: ClassVar[bool] = False
    # What its form calls its day, and any fields whose usual label would leave a doubt.
    form_labels: ClassVar[Mapping[str, Text]] = {}
    # Whether it tells how a `year` has turned out. Dated before that is over, it is an estimate.
    looks_back: ClassVar[bool] = False
    # For a type of which several can be true at once: the field that tells them apart. The user is
    # told when one takes the place of another, because she may have meant them to add up.
    told_apart_by: ClassVar[str | None] = None
    # A payment is never amended by a later one, so the ledger refuses one that would do that.
    is_payment: ClassVar[bool] = False
    grid_rows: ClassVar[Sequence[GridRow]] = ()
    # The address of a page that a network's menu shows only once it has such an event.
    opens_page: ClassVar[str | None] = None
    # Whether the import template offers it on its sheet of yearly figures.
    in_template: ClassVar[bool] = False
    # The type that it follows there. Without one, types stand in the order of their definition.
    in_template_after: ClassVar[str | None] = None
    # German advice that the template shows beside a field.
    template_hints: ClassVar[Mapping[str, str]] = {}
    # Each entry turns stored data of one version into the next; the version is their count + 1.
    upcasts: ClassVar[tuple[Callable[[dict[str, Any]], dict[str, Any]], ...]] = ()
    example: ClassVar[Mapping[str, Any]]
    example_network: ClassVar[str] = "beispiel-strom"

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        super().__pydantic_init_subclass__(**options)
        if "type" not in vars(cls):
            return
        _check_declaration(cls)
        if cls.networks.sector == "gas":
            cls.example_network = "beispiel-gas"
        EVENT_TYPES[cls.type] = cls
        NAMES[cls.type] = Label("“{title}”", "„{title}“", title=title_of(cls))

    @classmethod
    def version(cls) -> int:
        return len(cls.upcasts) + 1

    @classmethod
    def stream_for(cls, network: N) -> str | N:
        """Returns the stream in which the event is recorded unless the user names one."""
        return cls.home if cls.home in SHARED_STREAMS else network

    @classmethod
    def fields_for(cls, sector: str | None) -> list[str]:
        """Returns the fields that a network of one sector can give, or without a sector all."""
        of_others = {
            name
            for its_sector, names in cls.sector_fields.items()
            if sector not in (None, its_sector)
            for name in names
        }
        return [name for name in cls.model_fields if name not in of_others]

    def faults(self) -> Iterator[Fault]:
        """Yields the faults that show only when the event's fields are taken together."""
        return _NOTHING

    def faults_in(self, network: NetworkKind) -> Iterator[Fault]:
        """Yields what is wrong with the event for the kind of network whose stream it is in."""
        return _NOTHING

    def may_add_to(self, earlier: Any) -> bool:
        """Says whether it could be meant to add to the event of its type that it supersedes."""
        return self.told_apart_by is not None and self != earlier

    def operators_named(self) -> Iterator[tuple[str, str]]:
        """Yields the field and id of each transmission operator that the event names."""
        return _NOTHING


def _check_declaration(model: type[EventData]) -> None:
    """Refuses a type that the pages could not offer, so that the mistake shows on import."""
    for name in ("german", "subject", "example"):
        if not hasattr(model, name):
            raise TypeError(f"{model.__name__} must declare its `{name}`.")
    if model.type in EVENT_TYPES:
        raise TypeError(f"The type {model.type} is declared twice.")
    for grid in {row.grid for row in model.grid_rows}:
        filled = {name for row in model.grid_rows if row.grid is grid for name in row.filled_fields}
        for name in filled:
            if name not in model.model_fields:
                raise TypeError(f"{model.__name__} lacks the field {name}, which {grid} fills.")
        for name, field in model.model_fields.items():
            if field.is_required() and name not in filled:
                raise TypeError(f"{model.__name__} requires {name}, which {grid} does not fill.")


def title_of(model: type[EventData]) -> Text:
    return Label(model.type.replace("_", " ").capitalize(), model.german)


def name_of(model: type[EventData]) -> Text:
    """Returns a type as notes name it: in English as it is typed, and in German by its title."""
    return Label(model.type, model.german)


def rows_of(grid: Grid) -> list[tuple[type[EventData], GridRow]]:
    """Returns the rows declared for a grid, each with its type, in the order of the types."""
    return [
        (model, row)
        for model in EVENT_TYPES.values()
        for row in model.grid_rows
        if row.grid is grid
    ]


def recordable_types() -> dict[str, type[EventData]]:
    return {name: model for name, model in EVENT_TYPES.items() if not model.by_ledger}


class EventRetracted(EventData):
    """Removes a mistaken event from every date. Replays at an earlier position still see it."""

    type = "event_retracted"
    german = "Ereignis zurückgenommen"
    subject = Subject.RECORDS
    home = "any"
    about = ("key",)
    example = {"key": "quality-2024", "reason": "Belongs to another network"}  # for programs

    key: Name
    reason: Remark

    labels = {"reason": Label("Reason", "Grund")}
