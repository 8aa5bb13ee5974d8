"""The rates, the tax multiplier and the index factors that apply to a register."""

from collections.abc import Iterator
from functools import cache

from regledger import events
from regledger.calculations.network import Member, Network
from regledger.errors import MissingInput, Unanswerable
from regledger.events.base import PUBLIC
from regledger.figures import ZERO, Figure, Kind, Named, Quantity, Wording
from regledger.law.capital import replacement_value
from regledger.law.capital import surcharge as law
from regledger.law.capital.network_costs import ReturnRates
from regledger.law.periods import PERIODS, Period
from regledger.law.ramen import RULES
from regledger.projections.entries import Entry, tag, unless_default
from regledger.runtime.lazy import cached_property

_PERIODS_EQUITY = Wording(
    Kind.MISSING,
    "No yearly equity rate is recorded (capital_rates_set or bond_yield_published), so the "
    "period's stands in for: {items}.",
    "Ein jährlicher Eigenkapitalzinssatz ist nicht erfasst; ersatzweise gilt der der Periode "
    "für: {items}.",
)
_PERIODS_DEBT = Wording(
    Kind.MISSING,
    "No yearly debt rate is recorded (capital_rates_set), so the period's stands in for: {items}.",
    "Ein jährlicher Fremdkapitalzinssatz ist nicht erfasst; ersatzweise gilt der der Periode "
    "für: {items}.",
)
_FROM_YIELD = Wording(
    Kind.UNCONFIRMED,
    "The yearly equity rate is worked out from the bond yield, with a tax factor that is "
    "unconfirmed, until it is recorded (capital_rates_set): {items}.",
    "Der jährliche Eigenkapitalzinssatz ist aus der Umlaufrendite mit einem unbestätigten "
    "Steuerfaktor berechnet, bis er erfasst ist: {items}.",
)
_EARLIER_RATES = Wording(
    Kind.MISSING,
    "The rates of period 5 are not recorded (capital_rates_set); those of period 4 stand in.",
    "Die Zinssätze der 5. Regulierungsperiode sind nicht erfasst; ersatzweise gelten die der 4.",
)
_EARLIER_MULTIPLIER = Wording(
    Kind.MISSING,
    "No trade_tax_multiplier is recorded for period 5; that of period 4 stands in.",
    "Für die 5. Regulierungsperiode ist kein Hebesatz erfasst; ersatzweise gilt der der 4.",
)
_NO_MULTIPLIER = Wording(
    Kind.MISSING,
    "No trade_tax_multiplier is recorded (cap_determined or balance_sheet_reported); the tax is 0.",
    "Es ist kein Gewerbesteuerhebesatz erfasst; die Gewerbesteuer zählt als 0.",
)


class Rates:
    """Each network keeps its own, as after a won appeal, when it passes to another."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self.index_factor = cache(self._index_factor)
        self.multiplier = cache(self._multiplier)
        self.for_surcharge = cache(self._for_surcharge)
        self.for_measure = cache(self._for_measure)

    def _entries(self, member: Member, period: Period, acquired: int | None) -> Iterator[Entry]:
        sector, role = member.network.kind
        known = member.network.public.all(events.CapitalRatesSet)
        found = (known.get((period.number, sector, each, acquired)) for each in (role, None))
        # The network's own go before the public ones, and then those for its role.
        return iter(sorted(filter(None, found), key=lambda entry: entry.row.stream == PUBLIC))

    def _of_period(self, member: Member, period: Period, quantity: Quantity, field: str) -> Named:
        for entry in self._entries(member, period, None):
            if "debt" in entry.data:
                if field not in entry.data:
                    raise MissingInput(
                        entry.type,
                        "the rates of {period} lack {field:name}",
                        "in den Zinssätzen für die {period} fehlt die Angabe „{field:name}“",
                        period=period.title,
                        field=field,
                    )
                return _rate(entry, member, quantity, field, period.years[0], "period")
        if period.is_assumed:
            before = self._of_period(member, _before(member, period), quantity, field)
            of = tag(member.tag, "period")
            return quantity(before.noting(_EARLIER_RATES()), period.years[0], of)
        raise MissingInput(
            events.CapitalRatesSet.type,
            "capital costs need the equity and debt rates of {period}",
            "für die Kapitalkosten werden der Eigen- und der Fremdkapitalzinssatz "
            "für die {period} benötigt",
            period=period.title,
        )

    def equity(self, member: Member, period: Period) -> Named:
        return self._of_period(member, period, law.EQUITY_RATE, "equity")

    def on_equity(self, member: Member, period: Period) -> ReturnRates:
        return ReturnRates(
            self.equity(member, period),
            self._of_period(member, period, law.OLD_EQUITY_RATE, "equity_old_assets"),
            self._of_period(member, period, law.DEBT_RATE, "debt"),
        )

    def of_period(self, member: Member, period: Period) -> law.Rates:
        """In period 5 they make one weighted rate for all capital."""
        debt = self._of_period(member, period, law.DEBT_RATE, "debt")
        rates = law.Rates(self.equity(member, period), debt)
        if not period.is_assumed:
            return rates
        share = member.network.public.rule("equity_share", member.network.kind.sector)
        return rates._replace(equity_share=share.noting(RULES["capital"].note))

    def _for_surcharge(self, member: Member, period: Period, acquired: int) -> law.Rates:
        """An unconfirmed yearly rate gives way to the yield that it should come from."""
        entry = next(self._entries(member, period, acquired), None)
        if period.is_assumed:
            own = entry and _rate(entry, member, law.EQUITY_RATE, "equity", acquired)
            rates = self.of_period(member, period)
            debt = self._debt(member, period, acquired, is_yearly=False)
            return rates._replace(equity=own or rates.equity, debt=debt)
        is_yearly = acquired >= law.YEARLY_RATES_FROM
        mean_yield = member.network.public.bond_yield(acquired) if is_yearly else None
        equity: Figure
        if mean_yield and (not entry or entry.data.get("unconfirmed")):
            rate = law.yearly_equity_rate(mean_yield).noting(_FROM_YIELD(item=acquired))
            equity = law.EQUITY_RATE(rate, acquired, member.tag)
        elif entry:
            equity = _rate(entry, member, law.EQUITY_RATE, "equity", acquired)
        else:
            lacking = [_PERIODS_EQUITY(item=acquired)] if is_yearly else []
            equity = self.equity(member, period).noting(*lacking)
        return law.Rates(equity, self._debt(member, period, acquired, is_yearly=is_yearly))

    def _for_measure(self, member: Member, period: Period, acquired: int) -> law.Rates:
        """The yearly equity rate is determined for the surcharge alone."""
        debt = self._debt(member, period, acquired, is_yearly=False)
        return law.Rates(self.equity(member, period), debt)

    def _debt(self, member: Member, period: Period, acquired: int, *, is_yearly: bool) -> Figure:
        for entry in self._entries(member, period, acquired):
            if "debt" in entry.data:
                return _rate(entry, member, law.DEBT_RATE, "debt", acquired)
        # § 10a Abs. 7 gives transmission a yearly one.
        is_yearly |= (member.network.kind.role, period.number) == ("transmission", 4)
        lacking = [_PERIODS_DEBT(item=acquired)] if is_yearly else []
        return self._of_period(member, period, law.DEBT_RATE, "debt").noting(*lacking)

    def _multiplier(
        self,
        member: Member,
        period: Period,
        owner: str,
        year: int | None = None,
        scope: str = "network",
    ) -> Figure:
        """The owner's own in that year's balance sheet, else the decision's. A network without a
        decision of its own takes that of another in the same hands."""
        about = year or period.base_year, owner or None, unless_default(scope)
        has_own = member.facts.one(events.CapDetermined, period.number)
        for each in [member] if has_own else [member, *self._network.held(period.years[-1])]:
            for entry, of in (
                (
                    each.facts.one(events.BalanceSheetReported, *about),
                    tag(unless_default(scope), owner),
                ),
                (each.facts.one(events.CapDetermined, period.number), "determined"),
            ):
                if entry and "trade_tax_multiplier" in entry.data:
                    when = entry.data.get("year", period.base_year)
                    return entry.figure(
                        law.MULTIPLIER, "trade_tax_multiplier", year=when, of=tag(each.tag, of)
                    )
        if period.is_assumed:
            # The first surcharge of a period is applied for long before its decision.
            before = self.multiplier(member, _before(member, period), owner, None, scope)
            return before.noting(*member.notes([_EARLIER_MULTIPLIER()] * bool(before.value)))
        return ZERO.noting(*member.notes([_NO_MULTIPLIER()]))

    @cached_property
    def _series(self) -> dict[str, dict[int, Named]]:
        entries: dict[tuple[str, int], Entry] = {}
        for member in reversed(self._network.members):
            entries |= member.network.public.all(events.AssetIndexPublished)
        series: dict[str, dict[int, Named]] = {}
        bases: dict[str, int] = {}
        for (name, year), entry in entries.items():
            if (base := entry.data.get("index_base")) and bases.setdefault(name, base) != base:
                raise Unanswerable(
                    "The series {name:name} has values in the bases {one} = 100 and {other} = "
                    "100. Import it again in one base.",
                    "Die Indexreihe „{name:name}“ hat Werte zur Basis {one} = 100 und {other} "
                    "= 100. Lesen Sie sie mit einer Basis neu ein.",
                    name=name,
                    one=bases[name],
                    other=base,
                )
            value = entry.figure(replacement_value.ASSET_INDEX, "value", of=name)
            series.setdefault(name, {})[year] = value
        return series

    def _index_factor(self, mix: str, acquired: int, valued_in: int) -> Named:
        for member in self._network.members:
            entry = member.network.public.all(events.IndexFactorsPublished).get((valued_in, mix))
            if entry and str(acquired) in entry.data["factors"]:
                quantity, of = replacement_value.INDEX_FACTOR, tag(mix, acquired)
                return entry.figure(quantity, "factors", str(acquired), of=of)
        return replacement_value.index_factor(self._series, mix, acquired, valued_in)


def _before(member: Member, period: Period) -> Period:
    return PERIODS[member.network.kind.sector][period.number - 2]


def _rate(
    entry: Entry, member: Member, quantity: Quantity, field: str, year: int, of: str = ""
) -> Named:
    is_own = entry.row.stream == member.id
    return entry.figure(quantity, field, year=year, of=tag(is_own and member.tag, of))
