"""The capital cost surcharge (§ 10a ARegV)."""

from collections.abc import Iterator
from decimal import Decimal
from typing import cast

from regledger import answers, events
from regledger.calculations.capital.register import register_of
from regledger.calculations.capital.surcharge import Surcharge, compute
from regledger.calculations.transfers import coverage
from regledger.calculations.transfers.holder import Holder
from regledger.events.labels import words
from regledger.figures import Figure, Named, tag, total
from regledger.law import cap, periods
from regledger.law.capital import surcharge as law
from regledger.law.capital.depreciation import USEFUL_LIFE, Asset
from regledger.projections.typed import figure_of
from regledger.questions.question import Page, Question, Subjects, each
from regledger.questions.table import Table
from regledger.questions.worksheet import COMPARISON, Worksheet, beside, labelled, section
from regledger.words import Text, formatted, in_context

_COLUMNS = [q.title for q in (law.DEPRECIATION, law.INTEREST_BASE, law.INTEREST, law.TRADE_TAX)]


def capital_surcharge(network: Holder, year: int) -> Worksheet:
    result = compute(network, year)
    approvals = (
        (m, m.facts.one(events.CapitalSurchargeApproved, year)) for m in network.held(year)
    )
    binding = coverage.summed(
        (m, figure_of(cap.CAPITAL_SURCHARGE, e.fact.amount)) for m, e in approvals if e
    )
    amount, approved, deviation = beside(result.amount, binding)
    whole = Text("Total")
    by_year = [labelled(acquired, summed) for acquired, (_, summed) in result.years.items()]
    sections = [
        section(
            Text("The surcharge"), COMPARISON, [labelled(year, [amount, approved, deviation], True)]
        ),
        section(
            Text("By year of acquisition"),
            _COLUMNS,
            [*by_year, labelled(whole, result.totals, True)],
        ),
    ]
    sections += (
        section(
            Text("Acquired in {year}", year=acquired),
            _COLUMNS,
            [*(labelled(*row) for row in lines), labelled(whole, summed, True)],
            True,
        )
        for acquired, (lines, summed) in result.years.items()
    )
    sections += _inputs(network, year, result)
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


def _inputs(network: Holder, year: int, result: Surcharge) -> Iterator[Table]:
    """Yields the tables of costs, useful lives and rates that § 10a Abs. 9 ARegV asks for."""
    register, period = register_of(network), periods.period_of(network.kind.sector, year)
    costs, rates = [], {}
    for source, holdings in result.assets:
        owner = source.reporter.whose(source.owner)
        whose, basis = owner and f"({owner})", "actual" if source.is_actual else "planned"
        alike: dict[tuple[str, Decimal], list[Asset]] = {}
        for holding in holdings:
            years = holding.asset.life.value if holding.asset.life else Decimal(0)
            alike.setdefault((holding.group.name, years), []).append(holding.asset)
        for (group, years), assets in sorted(alike.items()):
            of = tag(source.year, owner, group, years)
            cost = law.GROUP_COST(total(asset.cost for asset in assets), year, of)
            apart = f"({years})" if sum(name == group for name, _ in alike) > 1 else ""
            label = words(source.year, basis, "·", formatted(group), apart, whose)
            costs.append(labelled(label, [cost, cast("Named | None", assets[0].life)]))
        further = [*source.contributions.values(), *register.under_construction(source, year)]
        costs += (
            labelled(words(source.year, basis, "·", each.quantity.title, whose), [each, None])
            for each in further
        )
        used = register.rates.for_surcharge(source.reporter, period, source.year)
        multiplier = register.rates.multiplier(source.reporter, period, source.owner)
        rates[words(source.year, whose)] = list(map(_named, (used.equity, used.debt, multiplier)))
    yield section(
        Text("Costs and lives, by year and group"),
        [law.GROUP_COST.title, USEFUL_LIFE.title],
        costs,
        is_detail=True,
        is_quoted=True,
    )
    yield section(
        Text("Rates, by year of acquisition"),
        [each.title for each in (law.EQUITY_RATE, law.DEBT_RATE, law.MULTIPLIER)],
        [labelled(*each) for each in rates.items()],
        is_detail=True,
        is_quoted=True,
    )


def _named(figure: Figure) -> Named | None:
    """Returns the named figure of a rate. A stand-in rate is wrapped in a figure with a note."""
    return figure if isinstance(figure, Named) else next(map(_named, figure.operands), None)


def _years(network: Holder) -> Subjects:
    return each(sorted({a.year for a in register_of(network).every()}.intersection(network.years)))


SURCHARGE = Question(
    capital_surcharge,
    answers.CapitalSurcharge,
    Text("Surcharge"),
    _years,
    [Page("surcharge", in_context("tab", "Surcharge"), years_ahead=1)],
)
