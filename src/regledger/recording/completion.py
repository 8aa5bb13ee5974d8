"""Events whose amounts a user may leave to the ledger. They are fixed when they are recorded."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from regledger.errors import NotFound, Unanswerable
from regledger.events import NetworkTransferred, PriceSheetPublished, TransmissionDataExchanged
from regledger.events.base import Fault
from regledger.events.envelope import Event, plain
from regledger.projections.capital import transfers
from regledger.projections.charges.tariffs import Allocation
from regledger.projections.network import Network
from regledger.projections.view import View
from regledger.recording.checked import Checked

# The field whose absence asks for it, and what works the amounts out.
_COMPLETIONS: dict[str, tuple[str, Callable[[Network, dict[str, Any]], dict[str, Any]]]] = {
    NetworkTransferred.type: ("shares", transfers.worked_out),
    PriceSheetPublished.type: (
        "levels",
        lambda network, data: network.tariffs(data["year"]).publication(),
    ),
    TransmissionDataExchanged.type: (
        "levels",
        lambda network, data: Allocation(network, data["year"]).exchange(),
    ),
}


def completed(checked: list[Checked], view_with: Callable[[list[Checked]], View]) -> list[Checked]:
    """Works out the amounts that were left open, from the ledger and the events before them."""
    if _COMPLETIONS.keys().isdisjoint(item.type for item in checked if item.event):
        return checked
    done: list[Checked] = []
    for item in checked:
        if item.event and _lacks_amounts(item.event):
            sound = [each for each in done if not _lacks_amounts(each.event)]
            event, faults = _with_amounts(item.event, view_with(sound))
            item = item._replace(event=event, faults=faults)
        done.append(item)
    return done


def _lacks_amounts(event: Event | None) -> bool:
    rule = _COMPLETIONS.get(event.data.type) if event else None
    return bool(event and rule and not getattr(event.data, rule[0]))


def _with_amounts(event: Event, view: View) -> tuple[Event | None, list[Fault]]:
    data = plain(event.data)
    field, work_out = _COMPLETIONS[event.data.type]
    try:
        network = view.network(data.get("operator", event.stream))
        if faults := [
            (f"data.{name}", fault) for name, fault in event.data.faults_in(network.kind)
        ]:
            return None, faults
        return replace(event, data=event.data.model_validate(data | work_out(network, data))), []
    except (NotFound, Unanswerable, ValueError) as error:
        return None, [(f"data.{field}", f"are not given, and cannot be worked out: {error}")]
