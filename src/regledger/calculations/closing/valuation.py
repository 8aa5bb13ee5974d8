"""What the annuities to come are worth at a year's end: the provision, and the claims."""

from collections.abc import Mapping
from typing import NamedTuple

from regledger import events
from regledger.calculations.closing.owed import AccountYear, Annuities, annuities_from
from regledger.calculations.network import Network, memoised
from regledger.figures import ZERO, Figure, Named, Note, larger, tag, total
from regledger.law import closing as law
from regledger.projections.typed import figure_of


class Worth(NamedTuple):
    """One account year's annuities to come, or the sum of all."""

    undiscounted: Named
    gross: Named
    claims: Named
    # The present value of what is owed to the customers, less that of the claims.
    balance: Named


class Valuation:
    def __init__(
        self,
        network: Network,
        year: int,
        annuities: Annuities,
        rates: Mapping[int, Named],
        is_netted: bool,
    ) -> None:
        self.year, self.rates, self.is_netted = year, rates, is_netted
        # The annuity of the year itself, which has flowed.
        self.flowed = {each: own[year] for each, own in annuities.items() if year in own}
        self.to_come: dict[AccountYear, dict[int, Named]] = {}
        for each, own in sorted(annuities.items()):
            of = tag(each.name_in(network), year)
            if later := {d: law.TO_COME(x, d, of) for d, x in sorted(own.items()) if d > year}:
                self.to_come[each] = later
        self.worth = {
            each: self._worth(own, each.name_in(network)) for each, own in self.to_come.items()
        }
        quantities = law.UNDISCOUNTED, law.GROSS, law.CLAIMS, law.PRESENT_VALUE
        sums = (total(worth[n] for worth in self.worth.values()) for n in range(len(quantities)))
        self.whole = Worth(*(q(x, year, "total") for q, x in zip(quantities, sums, strict=True)))
        self.net = law.NET(larger(self.whole.balance, 0), year)
        self.claims = law.CLAIMS(self._net_claims() if is_netted else self.whole.claims, year)

    def _worth(self, annuities: Mapping[int, Named], of: str) -> Worth:
        year = self.year
        owed = {due: larger(-amount, 0) for due, amount in annuities.items()}
        return Worth(
            law.UNDISCOUNTED(total(owed.values()), year, of),
            law.GROSS(self.present_value(owed), year, of),
            law.CLAIMS(total(larger(amount, 0) for amount in annuities.values()), year, of),
            law.PRESENT_VALUE(self.present_value({d: -x for d, x in annuities.items()}), year, of),
        )

    def _net_claims(self) -> Figure:
        """Returns the claims that are left once they are set off against what is owed."""
        return ZERO if self.net.value else larger(self.whole.claims - self.whole.undiscounted, 0)

    def present_value(self, amounts: Mapping[int, Figure]) -> Figure:
        """Discounts amounts that are keyed by their year, and rounds the sum."""
        parts = (law.present_value(x, due, self.year, self.rates) for due, x in amounts.items())
        return total(parts).round()

    def provided(self, account_year: AccountYear) -> dict[int, Figure]:
        """Returns the annuities that are provided for. A claim that is set off is negative."""
        annuities = self.to_come.get(account_year, {})
        if not self.is_netted:
            return {due: larger(-amount, 0) for due, amount in annuities.items()}
        return {due: -amount for due, amount in annuities.items()} if self.net.value else {}

    def provision(self, account_year: AccountYear) -> Figure:
        """Returns the present value of what is provided for."""
        if not self.provided(account_year):
            return ZERO
        worth = self.worth[account_year]
        return worth.balance if self.is_netted else worth.gross


@memoised
def valuation_of(network: Network, year: int) -> tuple[Valuation, list[Note]]:
    """Values a year's end by all that is known today, whether or not it is closed."""
    notes: list[Note] = []
    published = network.public.all(events.DiscountRatesPublished).get((year,))
    chosen = network.facts.chosen_for(events.NettingChosen, year)
    annuities = annuities_from(network, year, notes)
    rates = rates_in(published.fact) if published else {}
    is_netted = bool(chosen and chosen.netting == "net")
    return Valuation(network, year, annuities, rates, is_netted), notes


def rates_in(stated: events.DiscountRatesPublished | events.YearClosed) -> dict[int, Named]:
    return {
        term: figure_of(law.DISCOUNT_RATE, rate, of=str(term))
        for term, rate in stated.rates.items()
    }
