"""What a duty still lacks, and what is wrong with it although nothing is lacking."""

from collections.abc import Callable, Iterable
from functools import partial

from regledger import events
from regledger.calculations.account.years import account_of, open_lines
from regledger.calculations.cap.adjusted import cap_of
from regledger.calculations.capital.register import register_of
from regledger.calculations.capital.year_costs import costs_of
from regledger.calculations.sheets_in_force import last_sheet
from regledger.calculations.transfers.holder import Holder
from regledger.errors import Unanswerable
from regledger.events.base import EventData, name_of
from regledger.figures import Asked, Kind, Note, Wording, sentences
from regledger.law import periods
from regledger.questions.charges import tariffs
from regledger.questions.sheets import ABOVE_CAP, revenue_check
from regledger.words import Sentence, say

_NO_PRICES = Wording(Kind.MISSING, "The prices cannot be worked out yet. {0}")
_NO_EVENT = Wording(Kind.MISSING, "No {0} is recorded for {1}.")
_ONLY_PROVISIONAL = Wording(
    Kind.MISSING,
    "The price sheet of {0} is still provisional.",
    Asked(events.PriceSheetPublished.type),
)


def missing_for(duty: str, network: Holder, year: int) -> list[Sentence]:
    notes = _NOTES.get(duty)
    return lacking(partial(notes, network, year)) if notes else []


def warnings_on(duty: str, network: Holder, year: int) -> list[Sentence]:
    """Returns a warning if the year's published prices would earn more than the cap."""
    span = last_sheet(network.facts, year) if duty in ("price_sheet", "cap_notice") else None
    notes = revenue_check(network, span)[1] if span else []
    found = sentences(note for note in notes if note.wording is ABOVE_CAP)
    return [say("Prices of {year}: {warning}", year=year, warning=each) for each in found]


def lacking(notes: Callable[[], Iterable[Note]]) -> list[Sentence]:
    try:
        return sentences(note for note in notes() if note.wording.kind <= Kind.MISSING)
    except Unanswerable as error:
        return [error.message]


def absent(model: type[EventData], years: int | str) -> Note:
    return _NO_EVENT(name_of(model), years)


def _cap_notes(network: Holder, year: int) -> Iterable[Note]:
    figures = cap_of(network, year)
    return figures.cap.notes if figures else [absent(events.CapDetermined, year)]


def _has_charges(network: Holder) -> bool:
    return network.kind != ("gas", "transmission")


def _notice_notes(network: Holder, year: int) -> Iterable[Note]:
    """Returns what the notice of 1 January lacks. It states the cap and the final prices."""
    notes, span = list(_cap_notes(network, year)), last_sheet(network.facts, year)
    if not span and _has_charges(network):
        notes.append(absent(events.PriceSheetPublished, year))
    elif span and span.entry.fact.status == "provisional":
        notes.append(_ONLY_PROVISIONAL(year))
    return notes


def _sheet_notes(network: Holder, year: int) -> Iterable[Note]:
    """Returns what the prices lack: in their cap, and among the inputs to work them out."""
    notes = list(_cap_notes(network, year))
    try:
        if cap_of(network, year) and _has_charges(network):
            tariffs(network, year)
    except Unanswerable as error:
        notes.append(_NO_PRICES(error.message.text))
    return notes


def account_notes(network: Holder, year: int) -> Iterable[Note]:
    figures = account_of(network, year)
    if figures.difference and figures.balance:
        return figures.balance.notes
    return [*figures.notes, *open_lines(network, year), *network.public.account_rate(year).notes]


def _surcharge_notes(network: Holder, year: int) -> Iterable[Note]:
    reported = {each.year for each in register_of(network).additions_in(year, range(year + 1))}
    first = periods.period_of(network.kind.sector, year).base_year + 1
    years = ", ".join(str(y) for y in range(first, year + 1) if y not in reported)
    return [absent(events.InvestmentsReported, years)] if years else []


def _customer_notes(network: Holder, year: int) -> Iterable[Note]:
    model = events.CustomersReported
    return [] if network.facts.one(model, year) else [absent(model, year)]


def _reference_notes(network: Holder, year: int) -> Iterable[Note]:
    pool = network.pool
    assert pool
    pool.congestion(year)
    return []


def _result_notes(network: Holder, year: int) -> Iterable[Note]:
    pool = network.pool
    assert pool
    return pool.congestion(year).notes


_NOTES: dict[str, Callable[[Holder, int], Iterable[Note]]] = {
    "cap_notice": _notice_notes,
    "price_sheet": _sheet_notes,
    "customer_notice": _customer_notes,
    "account_notice": account_notes,
    "account_application": account_notes,
    "cost_review": lambda network, year: costs_of(network, year, "network").totals[2].notes,
    "surcharge_application": _surcharge_notes,
    "congestion_reference": _reference_notes,
    "congestion_result": _result_notes,
}
