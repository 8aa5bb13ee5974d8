"""The federal subsidies (§§ 24b, 24c EnWG): each operator's share."""

from regledger import events
from regledger.errors import MissingInput, Unanswerable
from regledger.figures import Figure, Kind, Named, Wording, total
from regledger.law import subsidies as law
from regledger.projections.entries import Entry
from regledger.projections.facts import Facts
from regledger.projections.typed import figure_of

_LATE_EXCHANGE = Wording(
    Kind.REMARK,
    "The subsidy is split by the caps behind the published charges. No exchange is dated before "
    "{0}, so the first one stands in for: {items}.",
)
TOO_FEW = Wording(
    Kind.MISSING,
    "Only {0} of the four operators have exchanged their data (transmission_data_exchanged).",
)
OPERATORS = 4


def _published_cap(
    facts: Facts, latest: Entry[events.TransmissionDataExchanged], year: int
) -> Figure:
    """Returns the cap last exchanged before `year` began. A later one does not move the split."""
    history = facts.history(latest)
    in_time = [entry for entry in history if entry.occurred_on < f"{year}-01-01"]
    name = latest.fact.operator
    amount = (in_time or history[:1])[-1].fact.cap
    # The ledger fills in a cap that was left open when the exchange is recorded.
    assert amount is not None
    cap = figure_of(law.CAP_IN_KEY, amount, of=name)
    return cap if in_time else cap.noting(_LATE_EXCHANGE(year, item=name))


def shares(facts: Facts, year: int) -> dict[str, Named]:
    granted, model = facts.one(events.FederalSubsidySet, year), events.TransmissionDataExchanged
    if not granted:
        return {}
    keys = {}
    for entry in facts.by_year(model).get(year, ()):
        name = entry.fact.operator
        keys[name] = _published_cap(facts, entry, year)
        if year == law.SPLIT_BY_RISE:
            if not (before := facts.one(model, year - 1, name)):
                raise MissingInput(
                    model.type,
                    "the subsidy of {year} is split by the rise of the caps (§ 24b Abs. 2 "
                    "EnWG), and needs that of {name} for {before}",
                    year=year,
                    name=name,
                    before=year - 1,
                )
            keys[name] = law.rise(keys[name], _published_cap(facts, before, year))
    if keys and total(keys.values()).value <= 0:
        raise Unanswerable(
            "The exchanged caps did not rise in {year}, so they give no key.", year=year
        )
    few = [TOO_FEW(len(keys))] if len(keys) < OPERATORS else []
    return law.split(figure_of(law.FEDERAL_SUBSIDY, granted.fact.amount).noting(*few), keys, year)
