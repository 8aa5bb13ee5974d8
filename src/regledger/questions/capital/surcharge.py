"""The capital cost surcharge (§ 10a ARegV)."""

from regledger import answers, events
from regledger.calculations.capital.register import register_of
from regledger.calculations.capital.surcharge import compute
from regledger.calculations.network import Network, succession
from regledger.events.labels import words
from regledger.law import cap
from regledger.law.capital import surcharge as law
from regledger.questions.question import Page, Question, Subjects, each
from regledger.questions.worksheet import COMPARISON, Line, Section, Worksheet, beside
from regledger.words import Text

_COLUMNS = [q.title for q in (law.DEPRECIATION, law.INTEREST_BASE, law.INTEREST, law.TRADE_TAX)]


def capital_surcharge(network: Network, year: int) -> Worksheet:
    result = compute(network, year)
    approvals = (
        (m, m.facts.one(events.CapitalSurchargeApproved, year)) for m in network.held(year)
    )
    binding = succession.summed(
        (m, e.figure(cap.CAPITAL_SURCHARGE, "amount")) for m, e in approvals if e
    )
    amount, approved, deviation = beside(result.amount, binding)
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
            [*(Line(*row) for row in lines), Line(whole, summed, True)],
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


def _years(network: Network) -> Subjects:
    return each(sorted({a.year for a in register_of(network).every()}.intersection(network.years)))


SURCHARGE = Question(
    capital_surcharge,
    answers.CapitalSurcharge,
    Text("Surcharge", "Kapitalkostenaufschlag"),
    _years,
    [Page("surcharge", Text("Surcharge", "Aufschlag"), years_ahead=1)],
)
