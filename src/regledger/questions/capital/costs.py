"""A year's network costs."""

from regledger import answers, events
from regledger.calculations.capital.year_costs import costs_of, years_with_costs
from regledger.calculations.network import Network
from regledger.events.labels import words
from regledger.figures import tag, total
from regledger.law.cap import TOTAL_COSTS
from regledger.law.capital import network_costs as law
from regledger.projections.entries import unless_default
from regledger.projections.typed import figure_of
from regledger.questions.question import TRANSMISSION, Page, Question, Subjects
from regledger.questions.worksheet import COMPARISON, Worksheet, beside, labelled, line, section
from regledger.words import Text, in_context, say

_COLUMNS = [quantity.title for quantity in (law.CLAIMED, law.CUT, law.RECOGNISED)]
_GROUP_COLUMNS = [law.GROUP_DEPRECIATION.title, law.GROUP_RESIDUAL.title]


def network_costs(network: Network, year: int, scope: str = "network") -> Worksheet:
    costs = costs_of(network, year, scope)
    is_base = scope == "network" and costs.period.base_year == year
    entry = network.facts.one(events.CapDetermined, costs.period.number) if is_base else None
    recognised, determined, deviation = beside(
        costs.totals[2], entry and figure_of(TOTAL_COSTS, entry.fact.total_costs, year)
    )
    balance = costs.balance(year)
    name = law.NETWORK_COSTS.title
    sections = [
        section(
            Text("Costs"),
            _COLUMNS,
            [*(labelled(*row) for row in costs.rows), labelled(name, costs.totals, True)],
        ),
        section(
            Text("Against the decision"),
            COMPARISON,
            [labelled(name, [recognised, determined, deviation])] if determined else [],
        ),
        section(
            Text("To be recovered later"), [year], [line(balance, is_total=True)] if balance else []
        ),
    ]
    sections += (
        section(
            words(law.PROVIDERS_COSTS.title, f"({o.name})"), _COLUMNS, [labelled(*r) for r in rows]
        )
        for o, rows in costs.providers.items()
        if o.books.has_costs
    )
    for owner in (*costs.owners, *(o for o in costs.providers if o.books.has_costs)):
        whose = owner.name and f"({owner.name})"
        steps = (*owner.base.capital, owner.ratio, *owner.base.equity, owner.base.trade_tax)
        title = words(Text("Return on equity"), whose)
        sections.append(section(title, [year], [line(step) for step in steps]))
        title, groups = words(Text("Assets"), whose), owner.valued.groups
        lines = [labelled(words(f"{group},", kind), pair) for (group, kind), pair in groups.items()]
        sections.append(section(title, _GROUP_COLUMNS, lines, is_detail=True))
    headline = {
        "year": year,
        "scope": scope,
        "depreciation": total(owner.base.depreciation for owner in costs.owners),
        "equity_return": total(owner.base.equity.amount for owner in costs.owners),
        "trade_tax": total(owner.base.trade_tax for owner in costs.owners),
        **dict(zip(("claimed", "cut", "recognised"), costs.totals, strict=True)),
        "determined": determined,
        "deviation": deviation,
        "balance": balance,
    }
    return Worksheet(words(name, tag(unless_default(scope)), year), sections, headline=headline)


def _years(network: Network) -> Subjects:
    scopes = ("network", "offshore")
    return {
        tag(y, unless_default(scope)): (y, scope)
        for scope in scopes
        for y in years_with_costs(network, scope)
    }


COSTS = Question(
    network_costs,
    answers.NetworkCosts,
    Text("Network costs"),
    _years,
    [
        Page("costs", in_context("tab", "Costs"), years_ahead=None),
        Page("offshore", Text("Offshore"), -1, TRANSMISSION, {"offshore": True}),
    ],
    options={"offshore": say("Those of offshore connections.")},
)
