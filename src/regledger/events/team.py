"""Who looks after a network, and the ledger's own records of releases and moves."""

from regledger.events.base import EventData, Model
from regledger.events.declarations import Subject
from regledger.events.fields import Flag, Name
from regledger.words import Label


class FourEyesSet(EventData):
    """While `needs_release` is true, each batch waits until a second person releases it.

    So does a batch that switches it off.
    """

    type = "four_eyes_set"
    german = "Vier-Augen-Prinzip eingestellt"
    is_setting = True
    subject = Subject.RECORDS
    example = {"needs_release": False}

    needs_release: Flag

    labels = {"needs_release": Label("A second person releases", "Eine zweite Person gibt frei")}


class NetworkArchived(EventData):
    """With `is_archived` true, a network is off the board, as when its client has left."""

    type = "network_archived"
    german = "Netz archiviert"
    is_setting = True
    subject = Subject.RECORDS
    example = {"is_archived": False}

    is_archived: Flag

    labels = {"is_archived": Label("Archived", "Archiviert")}


class BatchReleased(EventData):
    """Its actor has released the events with these keys, which another person had proposed."""

    type = "batch_released"
    german = "Freigabe erteilt"
    by_ledger = True
    home = "any"
    about = ("proposed_at",)
    subject = Subject.RECORDS
    example = {
        "batch": 7,
        "proposed_by": "billing",
        "proposed_at": "2026-03-02T09:14:03.120000Z",
        "keys": ["revenue-2025"],
    }

    batch: int
    proposed_by: Name
    proposed_at: str
    keys: list[str]


class Origin(Model):
    """When an event was first recorded, and the hashes that it has had in earlier ledgers."""

    recorded_at: str
    hashes: list[str]


class NetworkMovedIn(EventData):
    """Ends a move from another ledger. `origins` has the origin of each moved event, by its key."""

    type = "network_moved_in"
    german = "Aus einem anderen Journal übernommen"
    by_ledger = True
    about = ("digest",)
    subject = Subject.RECORDS
    example = {
        "digest": "9f3a",
        "origins": {"e1-5d2c": {"recorded_at": "2026-03-02T09:14:03.120000Z", "hashes": ["7be0"]}},
    }

    digest: str
    origins: dict[str, Origin]


class EarlierFiguresKept(EventData):
    """The public figures that a moved network's earlier ledger had at this point of its history.

    They are the first `kept` of those before, and the `added` ones. They count only for replays
    of that history, and never for today's figures.
    """

    type = "earlier_figures_kept"
    german = "Öffentliche Werte des früheren Journals festgehalten"
    by_ledger = True
    about = ("number",)
    subject = Subject.RECORDS
    example = {"number": 1, "kept": 0, "added": []}

    number: int
    kept: int
    # Each has an event's key, type, version, day, source, `replaces` and data, as they were stored.
    added: list[list[str]]
