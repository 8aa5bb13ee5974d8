"""Network transfers (§ 26). Each side holds the shares as amounts, so it needs no other stream."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from regledger import events
from regledger.errors import MissingInput
from regledger.events.instruments import WHOLE_TRANSFERS
from regledger.figure import ZERO, Figure, Named, rounded, total
from regledger.law import instruments as law
from regledger.law import periods, simplified
from regledger.law.capital_deduction import exempt_years
from regledger.law.cost_items import ITEMS
from regledger.law.network_costs import share
from regledger.notes import Kind, Wording
from regledger.projections.decision import Decision
from regledger.projections.entries import Entry, tag
from regledger.projections.facts import in_order

if TYPE_CHECKING:
    from regledger.projections.network import Network

_ALL_GONE = Wording(
    Kind.REMARK,
    "The whole network has passed to {0}. Only the account's releases stay here.",
    "Das ganze Netz ist auf {0} übergegangen. Hier verbleibt nur die Auflösung des Kontos.",
)


class Side(NamedTuple):
    entry: Entry
    is_giver: bool

    def figure(self, field: str, key: object, year: int) -> Named | None:
        of = tag(
            self.entry.data["label"], self.entry.data.get("counterpart"), field, key != year and key
        )
        return self.entry.optional(law.TRANSFER_SHARE, field, str(key), year=year, of=of)

    def signed(self, figure: Figure) -> Figure:
        return -figure if self.is_giver else figure


def sides(network: "Network") -> list[Side]:
    given, received = (
        in_order(network.facts.all(m)) for m in (events.NetworkTransferred, events.NetworkReceived)
    )
    return [Side(entry, True) for entry in given] + [Side(entry, False) for entry in received]


def determined_shares(network: "Network", year: int) -> Named | None:
    parts = [
        side.signed(part)
        for side in network.transfers
        if (part := side.figure("shares", year, year))
    ]
    return law.TRANSFERS(total(parts), year, "determined") if parts else None


def adjusted_shares(
    network: "Network", year: int, indexing: Figure, own: Sequence[Named]
) -> Named | None:
    """`indexing` is VPI_t/VPI_0 - PF_t, and `own` what a whole transfer takes along."""
    parts: list[Figure] = []
    gone = None
    for side in network.transfers:
        if not (part := side.figure("shares", year, year)):
            continue
        data = side.entry.data
        if side.is_giver and data["kind"] in WHOLE_TRANSFERS:
            gone = _ALL_GONE(data["counterpart"])
        basis, unindexed = (side.figure(field, year, year) for field in ("cost_basis", "unindexed"))
        amount = basis * indexing + unindexed if basis and unindexed else part
        # Once a side reports a cost for its new extent, the report holds what moved.
        moved = [
            side.figure("non_controllable", item, data["first_year"]) or ZERO
            for item in _reported(network, data, year)
        ]
        parts.append(side.signed(amount - total(moved) if moved else amount))
    if gone:
        return law.TRANSFERS((-total(own)).noting(gone), year)
    return law.TRANSFERS(total(parts), year) if parts else None


def _reported(network: "Network", data: dict[str, Any], year: int) -> Iterator[str]:
    costs = network.costs(periods.period_of(network.kind.sector, year).number)
    for cost in costs.passed:
        name = cost.item.name
        if name in data.get("non_controllable", ()):
            wanted = (ITEMS[name].report_for(y) for y in range(data["first_year"], year + 1))
            if any(report in cost.reports and report[0] >= data["first_year"] for report in wanted):
                yield name


def _decision(network: "Network", period: periods.Period) -> Decision:
    if decision := network.decision(period.number):
        return decision
    raise MissingInput(events.CapDetermined.type, f"a transfer needs the decision on {period}")


def by_formula(network: "Network", label: str, year: int) -> Named:
    """Anlage 4. The part's return, tax and interest follow its share of the fixed assets."""
    period = periods.period_of(network.kind.sector, year)
    owners = network.year_costs(period.base_year, "network").owners
    decision = _decision(network, period)
    exempt, parts, wholes = exempt_years(network.kind.role, period), [], []
    for owner in owners:
        whole = owner.continued(year, exempt)
        wholes.append(whole.total)
        if held := [holding for holding in owner.holdings if holding.part == label]:
            valued = owner.value(held, year, tag(owner.of, "part", label), exempt)
            weight = share(
                owner.fixed_assets(valued), whole.equity.assets - whole.capital.other_assets
            )
            parts.append(
                owner.depreciation_of(valued) + (whole.total - whole.depreciation) * weight
            )
    if not parts or not total(wholes).value:
        raise MissingInput(
            events.InvestmentsReported.type, f"no asset of the base year has the part {label!r}"
        )
    passed = total(
        decision.items[name] for name in simplified.LARGE_ITEMS if name in decision.items
    )
    part = law.TRANSFER_CAPITAL_COSTS(total(parts), year, label)
    return law.transfer_share(
        part, total(wholes), network.determined(year).original, passed, year, label
    )


def worked_out(network: "Network", data: dict[str, Any]) -> dict[str, Any]:
    """The amounts of a transfer that the user left to the ledger."""
    period = periods.period_of(network.kind.sector, data["first_year"])
    years = range(data["first_year"], period.years.stop)
    if data["kind"] not in WHOLE_TRANSFERS:
        return {"shares": {year: by_formula(network, data["label"], year).value for year in years}}
    decision = _decision(network, period)
    amounts: dict[str, Any] = {"shares": {}, "cost_basis": {}, "unindexed": {}}
    for year in years:
        earlier = total(
            side.signed(part)
            for side in network.transfers
            if side.entry.about != (data["label"], data["counterpart"])
            and (part := side.figure("shares", year, year))
        )
        release = decision.releases.get(year, ZERO)
        amounts["shares"][year] = rounded(
            (network.determined(year).original - release + earlier).value
        )
        amounts["cost_basis"][year] = rounded(network.caps[year].basis.value, 6)
        amounts["unindexed"][year] = rounded((decision.base.non_controllable + earlier).value, 6)
    return amounts | {
        "non_controllable": {name: item.value for name, item in decision.items.items()}
    }
