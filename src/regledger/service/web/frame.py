"""The heading and the tabs of a network's pages."""

from typing import Any, NamedTuple

from regledger.answers.base import NetworkProfile
from regledger.events import NetworkRegistered
from regledger.events.base import EVENT_TYPES, POOL, PUBLIC, SHARED_STREAMS
from regledger.events.labels import full_name
from regledger.reports.entry.sheets import duties_of
from regledger.service.web.tabs import TABS
from regledger.service.web.visit import Visit

_FOR_ACCOUNTANTS = ("outlook", "bridge", "year-end")


class Group(NamedTuple):
    title: str
    # The pages' titles, keyed by their address below the network's, such as "enter/years".
    pages: dict[str, str]


def _calculations(about: NetworkProfile, current: str, visit: Visit) -> dict[str, str]:
    """Returns the titles of the calculations that the network has inputs for, keyed by address."""
    kind = f"{about.sector} {about.role}"

    def applies(address: str) -> bool:
        opening = {model.type for model in EVENT_TYPES.values() if model.opens_page == address}
        if opening:
            return not opening.isdisjoint(about.types)
        return bool(TABS[address].subjects(about))

    return {
        address: tab.title.to(visit.w.language)
        for address, tab in TABS.items()
        if tab.question not in ("", "procedures")
        and address not in _FOR_ACCOUNTANTS
        and kind.startswith(tab.only)
        and (address == current or applies(address))
    }


def operator_names(visit: Visit) -> dict[str, str]:
    """Returns the transmission operators by their ids. One that she may not see goes by its id."""
    named = (
        name
        for event in visit.ledger.events(POOL).events
        for name in EVENT_TYPES[event.type].model_construct(**event.data).operators_named()
    )
    registered = visit.ledger.events(type=NetworkRegistered.type).events
    kinds = {each.stream: (each.data["sector"], each.data["role"]) for each in registered}
    own = (name for name, kind in kinds.items() if kind == ("electricity", "transmission"))
    ids = {*(name for name in own if name in visit.names), *(name for _, name in named)}
    return {name: visit.names.get(name, name) for name in sorted(ids)}


def frame(visit: Visit, stream: str, tab: str) -> dict[str, Any]:
    w, about = visit.w, None
    history = {"history": w("History")}
    if stream == PUBLIC:
        name = w("Public figures")
        groups = [Group(name, {"enter/public": w("Figures"), **history})]
    elif stream == POOL:
        name = w("Joint matters")
        joint = {key: each.title.to(w.language) for key, each in TABS.items() if each.is_joint}
        groups = [
            Group(
                name,
                joint | ({"record": w("Other entries")} if visit.may_write(POOL) else {}) | history,
            )
        ]
    else:
        about = visit.ledger.network(stream)
        name = w(full_name(about.name, about.sector))
        own = duties_of(about.role)
        duties = {f"duties/{kind}": each.short.to(w.language) for kind, each in own.items()}
        accounts = {name: TABS[name].title.to(w.language) for name in _FOR_ACCOUNTANTS}
        followed = {
            "cost-review": w("Cost review"),
            "procedures": w("Procedures"),
            "deadlines": w("All deadlines"),
        }
        inputs = {
            "enter/years": w("Yearly figures"),
            "enter/decision": w("Decision"),
            "record": w("Other entries") if visit.may_write(stream) else "",
            **history,
            "changes": w("Changes"),
        }
        groups = [
            Group(w("Overview"), {"": w("Overview")}),
            Group(w("Duties"), duties | followed),
            Group(w("Accounts department"), accounts | {"enter/months": w("Monthly revenue")}),
            Group(w("Calculations"), _calculations(about, tab, visit)),
            Group(
                "Plan",
                {
                    "plan": "Plan",
                    "assumptions": w("Assumptions and scenarios"),
                },
            ),
            Group(w("Entries"), {key: title for key, title in inputs.items() if title}),
            Group(w("Settings"), {"settings": w("Settings")}),
        ]
    titles = {key: title for group in groups for key, title in group.pages.items()}
    return {
        "stream": stream,
        "name": name,
        "about": about,
        "groups": groups if stream not in SHARED_STREAMS else [],
        "pages": next(
            (g.pages for g in groups if tab in g.pages), groups[0].pages if not about else {}
        ),
        "tabs": titles,
        "tab": tab,
    }
