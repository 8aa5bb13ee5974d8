"""The asset register as figures."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from decimal import Decimal

from regledger import events
from regledger.calculations.capital import kanu
from regledger.calculations.capital.rates import Rates
from regledger.calculations.network import Network, Reporter, memoised, replaceable
from regledger.events.capital import Asset
from regledger.figures import Figure, Kind, Named, Note, Quantity, Wording, tag, total
from regledger.law.capital import depreciation
from regledger.law.capital import kanu as kanu_law
from regledger.law.capital.asset_groups import Group, find_group, is_of_the_network, kind_of_group
from regledger.law.cost_items import Basis
from regledger.law.firmness import Firmness
from regledger.law.periods import Sector
from regledger.projections.entries import Entry, unless_default
from regledger.projections.facts import in_order
from regledger.projections.firmness import firmest
from regledger.projections.typed import figure_if_given, figure_of
from regledger.runtime.lazy import cached_property
from regledger.words import folded

_UNKNOWN_GROUP = Wording(
    Kind.REMARK, "Anlage 1 has no such asset group, so its life is not checked: {items}."
)
_ODD_LIFE = Wording(
    Kind.REMARK, "{0}: Anlage 1 gives {1} to {2} years, and the register has {items}."
)
_SHORT_GAS_LIFE = Wording(
    Kind.REMARK,
    "{0}: {items} years is below the {1} of Anlage 1, as the regulator may allow gas networks.",
)
PLANNED = Wording(Kind.REMARK, "The investments are planned ones for: {items}.")
_NOT_FOLLOWED = Wording(
    Kind.NO_EFFECT,
    "The KANU rule from {0} does not reach assets that have a closer one, of their own or of their "
    "group. To change those too, record it for them: {items}.",
)
_SINCE_ITS_TRANSFER = Wording(
    Kind.REMARK,
    "A KANU rule reaches a part only from its transfer. If the giver shortened the depreciation "
    "before, give that with the assets (kanu_from, end_year): {items}.",
)
_NEGATIVE_COST = Wording(
    Kind.REMARK, "A negative cost lowers the figures until it is written off: {items}."
)
_UNDER_MEASURE = Wording(
    Kind.REMARK, "Assets under an investment measure are left out (§ 35 Abs. 6 ARegV): {items}."
)
_NO_MEASURE = Wording(
    Kind.MISSING,
    "Assets name a measure that is not recorded (investment_measure_approved), so they are left "
    "out and earn nothing: {items}.",
)

Approval = Entry[events.InvestmentMeasureApproved]


def life_notes(sector: Sector, name: str, lives: Iterable[int | None]) -> Iterator[Note]:
    group = find_group(sector, name)
    if not group:
        yield _UNKNOWN_GROUP(item=name)
        return
    for life in lives:
        if life and sector == "gas" and life < group.lives[0]:
            yield _SHORT_GAS_LIFE(group.name, group.lives[0], item=life)
        elif life and life not in group.lives:
            yield _ODD_LIFE(group.name, group.lives[0], group.lives[-1], item=life)


@dataclass(frozen=True)
class Holding:
    """One row of the register."""

    asset: depreciation.Asset
    group: Group
    measure: str | None
    part: str | None

    @property
    def kind(self) -> str:
        return kind_of_group(self.group.name)


class Additions:
    """One owner's investments of one year."""

    def __init__(
        self,
        entry: Entry[events.InvestmentsReported],
        reporter: Reporter,
        rules: list[kanu.Rule],
        arrivals: Mapping[str, int],
    ) -> None:
        """`arrivals` gives the year from which the rules hold for each part that was taken over."""
        report, self._arrivals = entry.fact, arrivals
        self.entry, self.reporter, self._kanu_rules = entry, reporter, rules
        self.year = report.year
        self.owner = report.owner or ""
        self.is_planned = report.basis == "planned"
        # A report that calls itself actual is an estimate if it is dated before its year ends.
        self.is_actual = entry.firmness is Firmness.ACTUAL
        scope = unless_default(report.scope)
        whose = tag(reporter.tag, scope, self.owner) if scope else reporter.whose(self.owner)
        self._of = tag(whose, "planned" if self.is_planned else "")
        self.under_construction = figure_if_given(
            depreciation.UNDER_CONSTRUCTION, report.under_construction, of=self._of
        )
        # The stocks under construction that belong to investment measures, by measure.
        self.being_built = self._by_name(
            depreciation.UNDER_CONSTRUCTION, report.measures_under_construction
        )
        # By the part of the network to which they belong, if any.
        self.contributions: dict[str | None, Named] = {}
        if general := figure_if_given(
            depreciation.CONTRIBUTIONS, report.contributions, of=self._of
        ):
            self.contributions[None] = general
        by_part = self._by_name(depreciation.CONTRIBUTIONS, report.parts_contributions)
        self.contributions.update(by_part.items())

    def _by_name(self, quantity: Quantity, amounts: dict[str, Decimal]) -> dict[str, Named]:
        return {
            name: figure_of(quantity, amounts[name], of=tag(self._of, name))
            for name in sorted(amounts)
        }

    @cached_property
    def holdings(self) -> list[Holding]:
        return [self._holding(row, number) for number, row in enumerate(self.entry.fact.assets, 1)]

    def _holding(self, row: Asset, number: int) -> Holding:
        sector = self.reporter.network.kind.sector
        group = find_group(sector, row.group) or Group(row.group, range(0))
        of = tag(self._of, group.name, number)
        cost = figure_of(depreciation.ASSET_COST, row.cost, of=of)
        cost.notes |= frozenset(life_notes(sector, row.group, (row.useful_life, row.new_life)))
        if cost.value < 0:
            cost.notes |= {_NEGATIVE_COST(item=f"{group.name} {self.year}")}
        known = figure_if_given(depreciation.KNOWN_RESIDUAL, row.residual_value, of=of)
        new_life = figure_if_given(depreciation.USEFUL_LIFE, row.new_life, of=tag(of, "changed"))
        asset = depreciation.Asset(
            self.year,
            cost,
            figure_if_given(depreciation.USEFUL_LIFE, row.useful_life, of=of),
            (row.residual_year, known) if known and row.residual_year else None,
            (row.life_changed_in, new_life) if new_life and row.life_changed_in else None,
            row.disposed_in,
        )
        if sector == "gas" and kanu_law.covers(group.name):
            asset = self._under_kanu(asset, row, group.name, of)
        return Holding(asset, group, row.measure, row.part)

    def _under_kanu(
        self, asset: depreciation.Asset, row: Asset, group: str, of: str
    ) -> depreciation.Asset:
        """Returns the asset with the rules that shorten its depreciation, if any does."""
        own = None
        end = figure_if_given(kanu_law.END_YEAR, row.end_year, of=of)
        if end and row.kanu_from:
            rate = figure_if_given(kanu_law.DEGRESSIVE_RATE, row.degressive_rate, of=of)
            own = kanu_law.Shortening(row.kanu_from, end, rate)
        since = self._arrivals.get(folded(row.part or ""), 0)
        in_force = [r._replace(holds_from=max(r.holds_from, since)) for r in self._kanu_rules]
        if in_force != self._kanu_rules and self.year < since and not own:
            asset.cost.notes |= {_SINCE_ITS_TRANSFER(item=row.part or "")}
        rules, passed_over = kanu.shortenings(in_force, group, self.year, own)
        asset.cost.notes |= {_NOT_FOLLOWED(each.first_year, item=group) for each in passed_over}
        if not rules:
            return asset
        given = (getattr(asset, each.name) for each in fields(asset) if each.init)
        return replace(kanu_law.ShortenedAsset(*given), rules=rules, of=tag(self.year, of))


class Register:
    """A network's investments, by year and owner. Each may be reported as planned and as actual."""

    def __init__(self, reports: Sequence[Additions], rates: Rates) -> None:
        """Takes the reports in the order in which statements list them."""
        self.rates = rates
        self.is_empty = not reports
        self._reports: dict[tuple[str, int, Reporter, str], dict[str, Additions]] = {}
        for each in reports:
            key = each.entry.fact.scope, each.year, each.reporter, each.owner
            self._reports.setdefault(key, {})[each.entry.fact.basis] = each
        self._approvals: dict[tuple[Reporter, str], Approval | None] = {}

    def additions(
        self, acquired: range, scope: str = "network", prefer: Basis | None = None
    ) -> list[Additions]:
        """Returns each owner's report of each of these years, the firmest or of that basis."""
        return [
            reports.get(prefer or "") or _firmest(reports.values())
            for (its_scope, year, _, _), reports in self._reports.items()
            if its_scope == scope and year in acquired
        ]

    def additions_in(self, year: int, acquired: range) -> list[Additions]:
        """Returns those additions whose assets are the network's in `year`."""
        return self.additions(acquired)

    def additions_for_measure(self, reporter: Reporter, year: int, basis: Basis) -> list[Additions]:
        """Returns the reports behind a year's costs of a measure.

        A plan for a year is made in the year before, when that year is a plan too.
        """
        earlier = self.additions(range(year - 1))
        return earlier + self.additions(range(year - 1, year + 1), prefer=basis)

    def every(self) -> Iterator[Additions]:
        return (each for reports in self._reports.values() for each in reports.values())

    def has_part(self, reporter: Reporter, part: str | None, year: int) -> bool:
        """Says whether the assets marked as a part belong to the network in that year."""
        return True

    def is_provider(self, reporter: Reporter, owner: str, base_year: int) -> bool:
        """Says whether an owner is a service provider, whose assets count only within its fee."""
        return bool(reporter.facts.one(events.ServiceFeeReported, base_year, owner, None))

    def leases_out(self, reporter: Reporter, owner: str) -> bool:
        """Says whether an owner has parts of the network itself, and not only general assets."""
        own = (each for each in self.every() if (each.reporter, each.owner) == (reporter, owner))
        return any(is_of_the_network(holding.group) for each in own for holding in each.holdings)

    def is_only_provider(self, report: Additions, base_year: int) -> bool:
        """Says whether a report's owner is a service provider, and no lessor as well."""
        who = report.reporter, report.owner
        return self.is_provider(*who, base_year) and not self.leases_out(*who)

    def covering(self, reporter: Reporter, year: int) -> Iterable[Reporter]:
        """Returns the others whose reports of a year can hold a reporter's investments."""
        return ()

    def approval(self, reporter: Reporter, measure: str) -> Approval | None:
        """Returns the approval of the investment measure that an asset names."""
        if (reporter, measure) not in self._approvals:
            self._approvals[reporter, measure] = self._find_approval(reporter, measure)
        return self._approvals[reporter, measure]

    def _find_approval(self, reporter: Reporter, measure: str) -> Approval | None:
        """Returns a measure's approval, even if its name is spelled a little differently there.

        The name is typed twice, in the register and in the approval.
        """
        approvals = in_order(reporter.facts.all(events.InvestmentMeasureApproved))
        alike = (each for each in approvals if folded(each.fact.measure) == folded(measure))
        return reporter.facts.one(events.InvestmentMeasureApproved, measure) or next(alike, None)

    def unapproved(self, reporter: Reporter) -> dict[str, int]:
        """Returns the measures that assets name and no approval does, each with its first year."""
        found: dict[str, int] = {}
        for each in self.every():
            if each.reporter is not reporter:
                continue
            named = {asset.measure for asset in each.entry.fact.assets if asset.measure}
            for name in named.union(each.being_built):
                if not self.approval(reporter, name):
                    found.setdefault(name, each.year)
        return found

    def is_under_measure(self, reporter: Reporter, measure: str | None, year: int) -> bool:
        """Says whether an asset is paid for by its measure, or names one that is not approved."""
        if not measure:
            return False
        approval = self.approval(reporter, measure)
        return not approval or year <= approval.fact.last_year

    def left_out(self, reporter: Reporter, measure: str) -> Note:
        wording = _UNDER_MEASURE if self.approval(reporter, measure) else _NO_MEASURE
        return wording(item=measure)

    def under_construction(self, additions: Additions, year: int) -> list[Named]:
        """Returns a report's closing stock, with that of measures which have ended by `year`."""
        stocks = [
            stock
            for measure, stock in additions.being_built.items()
            if not self.is_under_measure(additions.reporter, measure, year)
        ]
        return [stock for stock in (additions.under_construction, *stocks) if stock and stock.value]

    def contributions(self, additions: Additions, year: int) -> Figure | None:
        parts = additions.contributions.items()
        held = [amount for part, amount in parts if self.has_part(additions.reporter, part, year)]
        return total(held) if held else None


def _firmest(reports: Iterable[Additions]) -> Additions:
    by_entry = {each.entry: each for each in reports}
    entry = firmest(by_entry)
    assert entry
    return by_entry[entry]


def reports_of(
    reporter: Reporter, rules: list[kanu.Rule], arrivals: Mapping[str, int]
) -> list[Additions]:
    """Returns the investments in one stream, by scope, year and owner."""
    entries = reporter.facts.all(events.InvestmentsReported)
    reports = [Additions(entry, reporter, rules, arrivals) for entry in entries]
    return sorted(reports, key=lambda each: (each.entry.fact.scope, each.year, each.owner))


@memoised
@replaceable
def register_of(network: Network) -> Register:
    return Register(reports_of(network.own, kanu.own_rules(network, ""), {}), Rates(network))
