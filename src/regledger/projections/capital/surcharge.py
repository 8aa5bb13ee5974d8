"""The capital cost surcharge from the register, by acquisition year and asset group."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from regledger import events
from regledger.errors import MissingInput, NoRuleInForce
from regledger.figure import ZERO, Figure, Named, total
from regledger.law import cap, depreciation, periods
from regledger.law import capital_surcharge as law
from regledger.law.depreciation import InYear
from regledger.notes import Kind, Text, Word, Wording
from regledger.projections.capital.register import Additions
from regledger.projections.entries import tag
from regledger.projections.worksheet import COMPARISON, Line, Section, Worksheet, beside, words

if TYPE_CHECKING:
    from regledger.projections.network import Network

_NO_INVESTMENTS = Wording(
    Kind.MISSING,
    "No investments are recorded (investments_reported), and none are counted, for: {items}.",
    "Es sind keine Investitionen erfasst und keine angesetzt für: {items}.",
)
_PLANNED = Wording(
    Kind.REMARK, "The investments are planned ones for: {items}.", "Planwerte gelten für: {items}."
)
_UNDER_MEASURE = Wording(
    Kind.REMARK,
    "Assets under an investment measure are left out (§ 35 Abs. 6 ARegV): {items}.",
    "Anlagen aus Investitionsmaßnahmen bleiben außer Ansatz (§ 35 Abs. 6 ARegV): {items}.",
)
_COLUMNS = [q.title for q in (law.DEPRECIATION, law.INTEREST_BASE, law.INTEREST, law.TRADE_TAX)]


class Costs(NamedTuple):
    depreciation: Named
    base: Named
    interest: Named
    trade_tax: Named


@dataclass(frozen=True)
class Surcharge:
    amount: Named
    totals: Costs
    # By acquisition year: its lines, and their sum.
    years: dict[int, tuple[list[Line], Costs]]
    is_actual: bool


def _summed(rows: Iterable[Costs], year: int, of: str, *, rounded: bool = False) -> Costs:
    sums = [total(column) for column in zip(*rows, strict=True)] or [ZERO] * 4
    quantities = law.DEPRECIATION, law.INTEREST_BASE, law.INTEREST, law.TRADE_TAX
    return Costs(
        *(q(s.round() if rounded else s, year, of) for q, s in zip(quantities, sums, strict=True))
    )


def compute(network: "Network", year: int) -> Surcharge:
    period = periods.period_of(network.kind.sector, year)
    if not periods.CAPITAL_COSTS.covers(network.kind.role, "regular", period):
        raise NoRuleInForce(f"{network.kind} has no capital cost surcharge in {period}.")
    register, span = network.register, range(period.base_year + 1, year + 1)
    reported = register.additions(span)
    if not reported:
        raise MissingInput(
            events.InvestmentsReported.type,
            f"the surcharge of {year} needs the investments of {span[0]} to {year}",
        )
    notes = [_NO_INVESTMENTS(item=y) for y in set(span) - {each.year for each in reported}]
    is_actual = not notes and all(each.is_actual for each in reported)
    notes += (_PLANNED(item=each.year) for each in reported if not each.is_actual)
    rows: dict[int, list[tuple[Word, Costs]]] = {}

    def add(acquired: int, owner: str, name: Word, values: InYear) -> None:
        of = tag(acquired, owner, name.en if isinstance(name, Text) else name)
        rates, base = (
            register.surcharge_rates(period, acquired),
            law.INTEREST_BASE(values.mean, year, of),
        )
        costs = Costs(
            law.DEPRECIATION(values.depreciation, year, of),
            base,
            law.INTEREST(law.interest(base, rates), year, of),
            law.TRADE_TAX(
                law.trade_tax_on(base, rates, register.multiplier(period, owner)), year, of
            ),
        )
        rows.setdefault(acquired, []).append((words(name, owner and f"({owner})"), costs))

    for each in reported:
        groups: dict[str, list[InYear]] = {}
        for holding in each.holdings:
            if register.is_under_measure(holding, year):
                notes.append(_UNDER_MEASURE(item=holding.measure or ""))
            else:
                groups.setdefault(holding.group.name, []).append(holding.asset.in_year(year))
        for name, values in sorted(groups.items()):
            add(each.year, each.owner, name, InYear(*map(total, zip(*values, strict=True))))
        if each.contributions:
            held = depreciation.mean_contribution(each.contributions, each.year, year)
            add(each.year, each.owner, depreciation.CONTRIBUTIONS.title, InYear(ZERO, -held))
    for owner, stock in _construction(reported, year).items():
        add(year, owner, depreciation.UNDER_CONSTRUCTION.title, InYear(ZERO, stock))

    years = {
        acquired: (
            [Line(*row) for row in listed],
            _summed((c for _, c in listed), year, tag(acquired, "total")),
        )
        for acquired, listed in sorted(rows.items())
    }
    totals = _summed((summed for _, summed in years.values()), year, "", rounded=True)
    amount = totals.depreciation + totals.interest + totals.trade_tax
    return Surcharge(law.COMPUTED(amount.noting(*notes), year), totals, years, is_actual)


def _construction(reported: list[Additions], year: int) -> dict[str, Figure]:
    """Each owner's mean of the two year-end stocks."""
    stocks: dict[str, list[Named]] = {}
    for each in reported:
        if each.year >= year - 1 and each.under_construction and each.under_construction.value:
            stocks.setdefault(each.owner, []).append(each.under_construction)
    return {owner: total(listed) / 2 for owner, listed in stocks.items()}


def worksheet(network: "Network", year: int) -> Worksheet:
    result = compute(network, year)
    entry = network.facts.one(events.CapitalSurchargeApproved, year)
    amount, approved, deviation = beside(
        result.amount, entry and entry.figure(cap.CAPITAL_SURCHARGE, "amount")
    )
    whole = Text("Total", "Summe")
    by_year = [Line(acquired, summed) for acquired, (_, summed) in result.years.items()]
    sections = [
        Section(
            Text("The surcharge", "Der Aufschlag"),
            COMPARISON,
            [Line(year, [amount, approved, deviation], True)],
        ),
        Section(
            Text("By year of acquisition", "Nach Anschaffungsjahren"),
            _COLUMNS,
            [*by_year, Line(whole, result.totals, True)],
        ),
    ]
    sections += (
        Section(
            words(Text("Acquired in", "Angeschafft"), acquired),
            _COLUMNS,
            [*lines, Line(whole, summed, True)],
            True,
        )
        for acquired, (lines, summed) in result.years.items()
    )
    headline = {
        name: getattr(result.totals, name) for name in ("depreciation", "interest", "trade_tax")
    }
    headline |= {
        "year": year,
        "amount": amount,
        "approved": approved,
        "deviation": deviation,
        "is_actual": result.is_actual,
    }
    return Worksheet(words(cap.CAPITAL_SURCHARGE.title, year), sections, headline=headline)
