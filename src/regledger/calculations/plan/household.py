"""What a household will pay for the network in each year of the plan."""

from collections.abc import Iterator
from contextlib import suppress

from regledger import events
from regledger.calculations.cap.adjusted import CapFigures, cap_of
from regledger.calculations.charges.customers import typical_charges
from regledger.calculations.charges.tariffs import tariffs_of
from regledger.calculations.gas.customers import billing
from regledger.calculations.gas.in_force import sheet_of
from regledger.calculations.gas.tariffs import gas_tariffs_of
from regledger.calculations.network import Network
from regledger.calculations.plan.draft import Draft
from regledger.calculations.price_sheets import PriceSheet
from regledger.calculations.procedures.expected import expected_cap
from regledger.calculations.sheets_in_force import Span, blended, days_in_force, publications
from regledger.calculations.to_cover import passed_on_by_level
from regledger.calculations.transfers.cap import own_parts
from regledger.calculations.transfers.charges import is_unknown_to
from regledger.calculations.transfers.holder import Holder
from regledger.calculations.transfers.holdings import holdings_in
from regledger.calculations.transfers.parts import adjusted_shares
from regledger.errors import Unanswerable
from regledger.figures import Figure, Kind, Named, Wording, constant, tag, total
from regledger.law import plan as law
from regledger.law import ramen
from regledger.law.gas_charges import HOUSEHOLD_ENERGY, UNMETERED
from regledger.law.single_charges import TYPICAL
from regledger.law.tariffs import TO_COVER
from regledger.projections.entries import Entry
from regledger.words import Text, formatted

_IN_PROPORTION = Wording(
    Kind.REMARK,
    "The household's charge is that of the {1} for {0}, moved with the cap and the volumes.",
)
_SAME_RELIEF = Wording(
    Kind.REMARK, "The household's charge keeps the renewable costs passed on for {0}, in: {items}."
)
_VOLUMES_PASS = Wording(
    Kind.REMARK,
    "For the household's charge, the volumes are taken to pass with a network or a part in "
    "proportion to its cap. A new sales forecast replaces this, from: {items}.",
)
_CAP_HAS_MOVED = Wording(
    Kind.REMARK,
    "The prices of {0} had to cover {1} euros by what was known when they were published, and the "
    "household's charge is moved from that amount. If they allowed for more, date those inputs "
    "before the sheet.",
)
_PUBLISHED = Wording(Kind.REMARK, "The household pays the published prices in: {items}.")
_NO_PRICES = Wording(
    Kind.MISSING,
    "The forecast for {items} gives no household's charge; the network charges say what it lacks.",
)


def charges(draft: Draft, caps: dict[int, CapFigures]) -> dict[int, Named]:
    """Returns the charge of each year: by its own prices, or else by the latest before it.

    Published prices go before those that a forecast gives.
    """
    facts = draft.real.facts
    is_gas = draft.real.kind.sector == "gas"
    forecasts = facts.by_year(
        events.GasSalesForecastReported if is_gas else events.SalesForecastReported
    )
    sheets = facts.by_year(events.PriceSheetPublished)
    published = {year: found for year in sheets if (found := _by_published_prices(draft, year))}
    priced = [year for year in {*forecasts, *published} if cap_of(draft.network, year)]
    latest = {year: max((each for each in priced if each <= year), default=0) for year in caps}
    sources = filter(None, (cap_of(draft.network, y) for y in sorted({*latest.values()} - {0})))
    amounts = (figure.value for each in sources for figure in (*each.terms, *each.items))
    draft.share(gas_tariffs_of if is_gas else tariffs_of, *amounts)
    found_by_year = {}
    for year, known in latest.items():
        charge = published.get(known) or (_by_forecast(draft, known) if known else None)
        if not charge:
            continue
        if known not in published:
            growth = _growth_by_later_transfers(draft, forecasts[known][-1], known)
            if growth.value != 1:
                charge = (charge / constant(growth.value)).round()
                draft.notes.append(_VOLUMES_PASS(item=known))
        if year > known:
            charge = _moved(draft, charge, known, year, is_published=known in published)
            source = Text("price sheet") if known in published else Text("forecast")
            draft.notes.append(_IN_PROPORTION(known, source))
        elif known in published:
            draft.notes.append(_PUBLISHED(item=year))
        if is_gas and year in draft.fifth.years:
            draft.notes.append(ramen.RULES["gas_charges"].note)
        found_by_year[year] = law.household_of(draft.real.kind.sector)(charge, year)
    return found_by_year


def _by_published_prices(draft: Draft, year: int) -> Figure | None:
    with suppress(Unanswerable):
        if draft.real.kind.sector == "gas":
            return _gas_charge(draft, draft.real, year)
        return _charge_by(blended(publications(draft.real.facts, year)), year, "published")
    return None


def _by_forecast(draft: Draft, year: int) -> Figure | None:
    with suppress(Unanswerable):
        if draft.real.kind.sector == "gas":
            return _gas_charge(draft, draft.network, year)
        if charge := _charge_by(tariffs_of(draft.network, year).sheet, year, "forecast"):
            return charge
    if not draft.real.kind.is_in_pool:
        draft.notes.append(_NO_PRICES(item=year))
    return None


def _gas_charge(draft: Draft, network: Network, year: int) -> Figure:
    energy = constant(HOUSEHOLD_ENERGY)
    prices = billing(network, year)
    bill = prices.bill(UNMETERED, energy, None, f"{HOUSEHOLD_ENERGY} kWh", draft.notes)
    return TYPICAL(bill.total.round(), year, tag("plan", "household"))


def _charge_by(sheet: PriceSheet, year: int, of: str) -> Figure | None:
    typical = typical_charges(sheet, year, of).get("household")
    return typical[1] if typical else None


def _moved(draft: Draft, charge: Figure, known: int, year: int, is_published: bool) -> Figure:
    """Moves the charge of the year `known` with the costs to cover, and against the volumes."""
    volumes = constant(1)
    for each in range(known + 1, year + 1):
        volumes = volumes * (1 + draft.assume("volume_change", each, int))
        for factor in _passing_in(draft, each):
            volumes = volumes * factor
            draft.notes.append(_VOLUMES_PASS(item=each))
        volumes = law.VOLUME_FACTOR(volumes, each)
    then = _to_cover(draft, known, passed_on_by_level(draft.network, known))
    if is_published and (behind := _behind_sheets(draft, known)):
        if behind.value != then.value:
            draft.notes.append(_CAP_HAS_MOVED(known, formatted(behind.value, ",f")))
        then = behind
    costs = _to_cover(draft, year, _relief(draft, range(known, year + 1)))
    return (charge * costs / then / volumes).round()


def _behind_sheets(draft: Draft, year: int) -> Figure | None:
    """Returns the costs that a year's prices had to cover on the day they were published.

    A later decision, or one that a scenario assumes, moves the cap but not those prices.
    """
    days = days_in_force(publications(draft.real.facts, year), None, [])
    weighted = []
    for span, count in days.items():
        then, known_up_to = _known_to_sheet(draft, span, year)
        try:
            cap = then and expected_cap(then, year)
        except Unanswerable:
            return None
        if not (then and cap):
            return None
        relief = total(amount for _, amount in passed_on_by_level(then, year))
        covered = (cap - relief) * _growth_by_later_transfers(draft, span.entry, year, known_up_to)
        weighted.append(constant(covered.value) * count)
    mean = (total(weighted) / sum(days.values())).round()
    return TO_COVER(constant(mean.value), year, "published") if mean.value > 0 else None


def _is_worked_out_by(network: Holder, span: Span, year: int) -> bool:
    """Says whether a sheet has the prices that the network's figures give."""
    with suppress(Unanswerable):
        if network.kind.sector == "gas":
            return gas_tariffs_of(network, year).sheet.as_data() == sheet_of(span).as_data()
        sheets = tariffs_of(network, year).sheet, span.sheet
        ours, published = (_charge_by(each, year, "published") for each in sheets)
        return bool(ours and published and ours.value == published.value)
    return False


def _known_to_sheet(draft: Draft, span: Span, year: int) -> tuple[Holder | None, int | None]:
    """Returns the network that a sheet's prices rest on, and the last position that it knows.

    Prices that the ledger has worked out rest on its state at that time, whatever was corrected
    since. A printed sheet may have been entered before its inputs, so only dates tell what it knew.
    """
    sheet = span.entry
    then = None if sheet.is_of_scenario else draft.when_recorded(sheet)
    if then and _is_worked_out_by(then, span, year):
        return then, sheet.position
    network = draft.real if sheet.is_of_scenario else draft.without_scenario(draft.real.own)
    if not network:
        return None, None
    return network.family.as_of(((network.id, sheet.occurred_on),)).find(network.id), None


def _growth_by_later_transfers(
    draft: Draft, source: Entry, year: int, known_up_to: int | None = None
) -> Figure:
    """Returns the factor by which transfers have moved a year's cap since a sheet or a forecast.

    They bring or take their customers too, so they leave each household's charge as it was.
    """

    def is_later(transfer: Entry | None) -> bool:
        if transfer is None:
            return False
        is_recorded_later = known_up_to is not None and transfer.position > known_up_to
        return is_recorded_later or is_unknown_to(transfer, source)

    later: list[Figure] = []
    for holding in holdings_in(draft.network, year):
        member, factor = holding.member, holding.rules.productivity_factor
        new = [side for side in holding.parts if is_later(side.entry) and not side.continues]
        if any(is_later(each.transfer) for each in (member, *member.takers(year))):
            later += own_parts(holding, year).terms
        elif moved := adjusted_shares(draft.network, new, factor, year):
            later.append(moved)
    after = _to_cover(draft, year, [])
    without = after - total(later)
    return after / without if later and without.value > 0 else constant(1)


def _passing_in(draft: Draft, year: int) -> Iterator[Figure]:
    """Yields the factors by which a year's transfers move the volumes."""
    joining = []
    for member in draft.network.held(year):
        joins = member.since == year and not member.network.is_gone(year - 1)
        if joins and (capped := cap_of(member.network, year - 1)):
            joining.append(member.quoted(capped.cap))
    if joining:
        before = _to_cover(draft, year - 1, [])
        yield total([before, *joining]) / before
    shares = []
    for holding in holdings_in(draft.network, year):
        new = [side for side in holding.parts if side.first_year == year and not side.continues]
        if moved := adjusted_shares(draft.network, new, holding.rules.productivity_factor, year):
            shares.append(constant(moved.value))
    if shares:
        after = _to_cover(draft, year, [])
        if (without := after - total(shares)).value > 0:
            yield after / without


def _to_cover(draft: Draft, year: int, relief: list[tuple[str, Named]]) -> Figure:
    """Returns a year's cap, less what the national levy bears of it."""
    capped = cap_of(draft.network, year)
    assert capped
    return total([capped.cap, *(-each for _, each in relief)])


def _relief(draft: Draft, years: range) -> list[tuple[str, Named]]:
    """Returns the costs passed on in the last of some years that has any."""
    for each in reversed(years):
        if found := passed_on_by_level(draft.network, each):
            if each < years[-1]:
                draft.notes.append(_SAME_RELIEF(each, item=years[-1]))
            return found
    return []
