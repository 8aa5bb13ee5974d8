"""The list of forms: the types of event that a stream can have, under their subjects."""

from regledger.answers.base import NetworkProfile
from regledger.events import NetworkRegistered
from regledger.events.base import POOL, PUBLIC, EventData, recordable_types
from regledger.events.declarations import Subject
from regledger.reports.model import Words
from regledger.words import Text

_PUBLIC_FOR_ONE_NETWORK = Text("A public figure, for this network alone")


def forms_by_subject(
    stream: str, network: NetworkProfile | None, w: Words
) -> dict[str, list[type[EventData]]]:
    """Returns the types that a stream offers, keyed by heading. A shared one has no `network`."""
    offered = [model for model in recordable_types().values() if _offers(stream, network, model)]
    found = {}
    for subject in Subject:
        title = _PUBLIC_FOR_ONE_NETWORK if network and subject is Subject.PUBLIC else subject.value
        if models := [model for model in offered if model.subject is subject]:
            found[title.to(w.language)] = models
    return found


def _offers(stream: str, network: NetworkProfile | None, model: type[EventData]) -> bool:
    """Says whether the list has the type. None has the retraction, which the history offers."""
    if network is None:
        return model.home == stream
    if model.home == POOL:
        return (network.sector, network.role) == ("electricity", "transmission")
    # A network's name and kind are changed in its settings.
    is_for_networks = model.home in ("network", PUBLIC) and model is not NetworkRegistered
    return is_for_networks and model.networks.include(network.sector, network.role)
