"""The types of event by subject, without those that a kind of network cannot have."""

from collections.abc import Iterable

from regledger import events
from regledger.answers.base import NetworkProfile
from regledger.events.base import EventData
from regledger.events.positions import ChargesEvent
from regledger.reports.model import Words
from regledger.words import Text

# By the module that declares them.
_SUBJECTS = {
    "cap": Text("The cap", "Erlösobergrenze"),
    "account": Text("The account", "Regulierungskonto"),
    "capital": Text("Assets and costs", "Anlagen und Kosten"),
    "instruments": Text(
        "Further instruments and transfers", "Weitere Instrumente und Netzübergänge"
    ),
    **dict.fromkeys(("charges", "positions"), Text("Network charges", "Netzentgelte")),
    "pool": Text("Transmission", "Übertragungsnetze"),
}
_PUBLIC = Text("Public figures", "Öffentliche Werte")
_OWN = Text("A public figure, for this network alone", "Ein öffentlicher Wert, nur für dieses Netz")
_ONLY: dict[type[EventData], str] = {
    events.DepreciationShortened: "gas",
    events.TransformationElementSet: "gas",
    events.RedispatchSetupReported: "electricity",
    events.SubsidyReceived: "electricity transmission",
    events.DeductionRefundApproved: "transmission",
    **dict.fromkeys(
        (events.QualityElementSet, events.ReliabilityReported, events.ExpansionFactorApproved),
        "distribution",
    ),
}


def by_subject(
    models: Iterable[type[EventData]], network: NetworkProfile | None, w: Words
) -> dict[str, list[type[EventData]]]:
    """Those with a page of their own, such as a plan's assumptions, are left out."""
    found: dict[str, list[type[EventData]]] = {}
    for model in models:
        title = _SUBJECTS.get(model.__module__.rpartition(".")[2])
        title = (_OWN if network else _PUBLIC) if model.home == "public" else title
        only = _ONLY.get(model, "electricity" if issubclass(model, ChargesEvent) else "")
        if title and (not network or only in f"{network.sector} {network.role}"):
            found.setdefault(title.to(w.language), []).append(model)
    return dict(sorted(found.items(), key=lambda item: item[0] == _OWN.to(w.language)))
