"""What a user should look at before she files a cost review."""

from collections.abc import Iterator

from regledger import events
from regledger.calculations.capital.accounts import Accounts
from regledger.calculations.capital.year_costs import YearCosts
from regledger.calculations.network import Network, Reporter
from regledger.calculations.procedures.claims import open_claim
from regledger.events.labels import choice
from regledger.figures import Asked, Figure, Kind, Note, Wording, rounded, total
from regledger.law.capital import review as law
from regledger.law.capital.positions import BALANCE_SHEET, OF_COST_ITEMS, PROFIT_AND_LOSS
from regledger.law.periods import Period
from regledger.words import Text, formatted

NO_TOTAL = Wording(Kind.MISSING, "The network costs cannot be worked out yet. {0}")
PECULIAR = Wording(
    Kind.REMARK,
    "In {0}, these positions raise the costs by more than a fifth of their earlier mean. The "
    "regulator may call that a peculiarity of the base year (§ 6 Abs. 2 ARegV): {items}.",
)
_FEW_YEARS = Wording(
    Kind.MISSING,
    "The review compares {0} with the four years before, and has only {1} of them.",
    Asked(events.TrialBalanceReported.type),
)
_NOTHING_BOOKED = Wording(
    Kind.MISSING,
    "No expense or income of {0} reaches this network. Map the accounts, and take the trial "
    "balance from before the closing entries.",
    Asked(events.AccountsMapped.type),
)
_UNEVEN = Wording(
    Kind.REMARK,
    "The network's share of the accounts of {0} does not balance: debits less credits are {1} "
    "euros. Its balance sheet needs a clearing item (Kapitalausgleichsposten).",
)
_OTHER_THAN_REPORTED = Wording(
    Kind.MISSING,
    "For {items}, the books of {0} give {1} euros, and the reported actual costs are {2}. The "
    "plan goes by the books.",
)
_OTHER_TOTAL = Wording(
    Kind.REMARK,
    "The plan counts the {0} euros that are recorded as filed or as drafted in all. The lines "
    "here come to {1}.",
)


def _euros(amount: Figure) -> Text:
    return formatted(rounded(amount.value), ",f")


def on_books(reporter: Reporter, accounts: Accounts, earlier_years: int) -> Iterator[Note]:
    year = accounts.year
    if not accounts.has(PROFIT_AND_LOSS):
        yield _NOTHING_BOOKED(year)
    if earlier_years < law.YEARS_COMPARED - 1:
        yield _FEW_YEARS(year, earlier_years)
    own = (row.by_activity.get(accounts.activity) for row in accounts.rows)
    rest = total(filter(None, own))
    if rest.value and accounts.has(BALANCE_SHEET) and not accounts.unmapped:
        yield _UNEVEN(year, _euros(rest))
    for item, names in OF_COST_ITEMS.items() if not accounts.owner else ():
        report = reporter.facts.find(events.NonControllableCostReported, year, item, "actual")
        booked = accounts.sum_of(*names)
        if report and abs(booked.value - report.amount) >= 1:
            reported = formatted(rounded(report.amount), ",f")
            yield _OTHER_THAN_REPORTED(year, _euros(booked), reported, item=choice(item))


def on_procedure(network: Network, period: Period | None, costs: YearCosts) -> Iterator[Note]:
    claim = open_claim(network, "cost-review", period.years[0]) if period else None
    if claim and rounded(claim.amount.value) != costs.totals[2].value:
        yield _OTHER_TOTAL(_euros(claim.amount), _euros(costs.totals[2]))
