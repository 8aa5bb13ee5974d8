"""One owner's books for a year's costs: its assets, stated book values and balance sheets."""

from collections.abc import Iterable, Iterator, Sequence

from regledger import events
from regledger.calculations.capital.register import PLANNED, Holding, register_of
from regledger.calculations.network import Member, Network
from regledger.calculations.network.succession import covered
from regledger.errors import MissingInput
from regledger.events.base import EventData
from regledger.events.capital import BOOKED_KINDS
from regledger.events.labels import CHOICES
from regledger.figures import ZERO, Figure, Kind, Named, Note, Quantity, Wording, total
from regledger.law.capital import depreciation
from regledger.law.capital import network_costs as law
from regledger.law.capital.depreciation import BOOK_DEPRECIATION, BOOK_VALUE, InYear
from regledger.law.periods import Period
from regledger.projections.entries import Entry, tag, unless_default
from regledger.runtime.lazy import cached_property
from regledger.words import Text

_NO_SHEET = Wording(
    Kind.MISSING,
    "No balance sheet is recorded for {0} (balance_sheet_reported); {items} has no stocks "
    "but its assets.",
    "Für {0} sind keine Bilanzwerte erfasst; bei {items} zählen nur die Sachanlagen.",
)
_NO_OPENING_SHEET = Wording(
    Kind.MISSING,
    "No balance sheet is recorded for {0} (balance_sheet_reported); the closing one stands "
    "in for {items}.",
    "Für {0} sind keine Bilanzwerte erfasst; bei {items} gilt der Endbestand auch am Jahresanfang.",
)
_NO_ASSETS = Wording(
    Kind.MISSING,
    "No fixed assets are recorded (investments_reported or book_values_reported) for {items}.",
    "Für {items} sind keine Sachanlagen erfasst.",
)
_REPLACED = Wording(
    Kind.REMARK,
    "Stated book values count in place of the register for: {items}.",
    "Anstelle des Anlagenverzeichnisses gelten die angegebenen Restwerte für: {items}.",
)
_PLAN_LEFT_OUT = Wording(
    Kind.MISSING,
    "A base year takes no planned investments (§ 6 Abs. 2 ARegV), and no actual ones are recorded "
    "for: {items}.",
    "Im Basisjahr zählen keine Planwerte (§ 6 Abs. 2 ARegV); Ist-Werte fehlen für: {items}.",
)
PROVIDERS_ASSETS = Wording(
    Kind.REMARK,
    "The assets of the service provider {items} count only within its fee, and have no deduction. "
    "If it also leases assets to the network, record those under another owner.",
    "Die Anlagen des Dienstleisters {items} zählen nur im Rahmen seines Entgelts und ohne Abzug. "
    "Verpachtet er auch Anlagen, bitte diese unter einem anderen Eigentümer erfassen.",
)
NOTHING_OF_GIVER = Wording(
    Kind.MISSING,
    "Neither assets nor costs of {0} are recorded for {items}, which has passed here.",
    "Für das übernommene Netz {items} sind weder Anlagen noch Kosten {0} erfasst.",
)
_ACCOUNTS = (events.ExpenseReported, events.BalanceSheetReported)
_ASSET_KINDS = ("fixed_assets", "intangibles", "land")


def in_scope(entries: Iterable[Entry], scope: str) -> list[Entry]:
    return [entry for entry in entries if entry.data.get("scope", "network") == scope]


def _entries(member: Member, model: type[EventData], year: int, scope: str) -> list[Entry]:
    return in_scope(member.facts.by_year(model).get(year, ()), scope)


def are_kept(member: Member, year: int, scope: str) -> bool:
    return any(_entries(member, model, year, scope) for model in _ACCOUNTS)


def members_in(network: Network, period: Period | None, year: int) -> list[Member]:
    """The networks in a year's costs. A base year's are those that the period's decision covers."""
    if not period or period.base_year != year:
        return network.held(year)
    found: list[Member] = []
    for member in network.held(period.years[0]):
        is_apart = member.facts.one(events.CapDetermined, period.number)
        if not member.taker or (member.taker in found and not is_apart):
            found.append(member)
    return found


def of_owners(
    network: Network, period: Period, year: int, scope: str, notes: list[Note]
) -> Iterator["Books"]:
    """A giver's assets join its taker's books once those cover it, and stand apart before."""
    members = members_in(network, period, year)
    groups = covered(members, year, lambda member: are_kept(member, year, scope)).groups
    groups |= {m: [m] for m in members if not any(m in group for group in groups.values())}
    for keeper in filter(groups.__contains__, members):
        models = (*_ACCOUNTS, events.BookValuesReported, events.ServiceFeeReported)
        entries = (entry for model in models for entry in _entries(keeper, model, year, scope))
        names = {entry.data.get("owner", "") for entry in entries}
        names |= {
            a.owner for a in register_of(network).additions(range(year + 1), groups[keeper], scope)
        }
        for name in sorted(names):
            yield (own := Books(network, period, year, scope, keeper, groups[keeper], name))
            if own.fee and (own.holdings or own.stated_assets):
                notes.append(PROVIDERS_ASSETS(item=own.name))
        for member in groups[keeper] if scope == "network" and members[1:] else ():
            has_assets = register_of(network).additions(range(year + 1), [member], scope)
            if not (has_assets or are_kept(member, year, scope) or member.network.is_shell(year)):
                notes.append(NOTHING_OF_GIVER(year, item=member.id))


class Stated:
    """A row of book values. A year that it lacks is asked for, unless nothing was left by then."""

    def __init__(self, entry: Entry, of: str) -> None:
        self._entry, self.kind = entry, entry.data["kind"]
        self.label: str = entry.data["label"]
        self.acquired: int = entry.data["acquisition_year"]
        self._of = tag(of, self.kind, self.label, self.acquired)

    def in_year(self, year: int) -> InYear:
        return self._in_year(year, "residual_values", "depreciation", "")

    def revalued(self, year: int) -> InYear:
        if "replacement_values" not in self._entry.data:
            return self.in_year(year)
        return self._in_year(year, "replacement_values", "replacement_depreciation", "replacement")

    def _in_year(self, year: int, values: str, written_off: str, of: str) -> InYear:
        def read(quantity: Quantity, field: str, when: int) -> Named | None:
            return self._entry.optional(quantity, field, str(when), year=when, of=tag(self._of, of))

        def residual(when: int) -> Figure:
            if stated := read(BOOK_VALUE, values, when):
                return stated
            known = {int(each): value for each, value in self._entry.amounts(values).items()}
            opens_empty = self.kind not in ("fixed_assets", "contributions")
            if (when < self.acquired and opens_empty) or (
                when > max(known) and not known[max(known)]
            ):
                return ZERO
            raise self._lacks(values, when)

        opening, closing = residual(year - 1), residual(year)
        amount: Figure | None = read(BOOK_DEPRECIATION, written_off, year)
        if self.kind not in ("fixed_assets", "intangibles"):
            amount = ZERO
        elif not amount:
            is_given = written_off in self._entry.data and opening.value
            if is_given or closing.value > opening.value:
                raise self._lacks(written_off, year)
            amount = opening - closing
        return InYear(amount, (opening + closing) / 2)

    def _lacks(self, field: str, year: int) -> MissingInput:
        return MissingInput(
            self._entry.type,
            "the row {label!r} lacks {field:name} for {year}",
            "in der Zeile „{label}“ fehlt für {year} die Angabe „{field:name}“",
            label=self.label,
            field=field,
            year=year,
        )


class Books:
    def __init__(
        self,
        network: Network,
        period: Period,
        year: int,
        scope: str,
        keeper: Member,
        members: Sequence[Member],
        owner: str,
    ) -> None:
        """`keeper` has recorded the year's accounts, which cover the assets of all `members`."""
        self.period, self.year, self.scope = period, year, scope
        self.keeper, self.owner = keeper, owner
        self.name = keeper.whose(owner)
        self.of = tag(unless_default(scope), self.name)
        self.register = register = register_of(network)
        self.notes: list[Note] = []
        reported = register.additions(range(year + 1), members, scope)
        self._additions = [each for each in reported if each.owner == owner]
        is_base = year == period.base_year
        for plan in [each for each in self._additions if not each.is_actual]:
            self.notes.append((_PLAN_LEFT_OUT if is_base else PLANNED)(item=plan.year))
            if is_base:
                self._additions.remove(plan)
        self.holdings = list(self._holdings())
        self._stated = [Stated(entry, self.of) for entry in self._own(events.BookValuesReported)]
        self.stated_assets = [row for row in self._stated if row.kind in _ASSET_KINDS]
        replaced = {row.kind for row in self._stated}
        # The register's assets of the kinds for which no book values are stated.
        self.counted = [holding for holding in self.holdings if holding.kind not in replaced]
        in_register = {holding.kind for holding in self.holdings}
        for each in self._additions:
            in_register.update(kind for kind in BOOKED_KINDS[3:] if getattr(each, kind))
        for kind in replaced & in_register:
            self.notes.append(_REPLACED(item=Text(kind, CHOICES[kind])))
        fees = self._own(events.ServiceFeeReported)
        self.fee = fees[0].figure(law.SERVICE_FEE, "amount", of=self.of) if fees else None
        self.has_costs = bool(self._own(events.ExpenseReported))

        # In the year of a merger, the opening stocks are still those of each network.
        joining = [m for m in members if m is keeper or m.first_year == year]
        self._opening = [
            (m, sheet)
            for m in joining
            for sheet in self._own(events.BalanceSheetReported, m, year - 1)
        ]
        self._closing = [(keeper, sheet) for sheet in self._own(events.BalanceSheetReported)]
        who = self.name or network.id
        if not self._closing:
            self.notes.append(_NO_SHEET(year, item=who))
        elif not self._opening:
            self.notes.append(_NO_OPENING_SHEET(year - 1, item=who))
        if not (self.holdings or self._stated or self.fee):
            self.notes.append(_NO_ASSETS(item=who))

    def _holdings(self) -> Iterator[Holding]:
        register, first = self.register, self.period.years[0]
        # A base year leaves out what the coming period pays for as a measure.
        when = first if self.year == self.period.base_year else self.year
        for each in self._additions:
            for holding in each.holdings:
                if holding.measure and register.is_under_measure(
                    each.member, holding.measure, when
                ):
                    self.notes.append(register.left_out(each.member, holding.measure))
                elif register.has_part(each.member, holding.part, self.year):
                    yield holding

    def _own(
        self, model: type[EventData], member: Member | None = None, year: int | None = None
    ) -> list[Entry]:
        entries = _entries(member or self.keeper, model, year or self.year, self.scope)
        return [entry for entry in entries if entry.data.get("owner", "") == self.owner]

    def expenses(self, kind: str) -> list[Entry]:
        return [entry for entry in self._own(events.ExpenseReported) if entry.data["kind"] == kind]

    def in_year(self, holding: Holding, year: int) -> InYear:
        return holding.asset.in_review(year, self.year, opens_empty=holding.kind == "intangibles")

    def of_kind(self, kind: str) -> InYear:
        """In the year of the books, at cost."""
        values = [self.in_year(h, self.year) for h in self.counted if h.kind == kind]
        values += (row.in_year(self.year) for row in self._stated if row.kind == kind)
        return InYear(total(v.depreciation for v in values), total(v.mean for v in values))

    def mean(self, field: str) -> Figure:
        def item(member: Member, sheet: Entry) -> Figure:
            of = tag(unless_default(self.scope), member.whose(self.owner), field)
            return sheet.optional(law.BALANCE_ITEM, field, of=of) or ZERO

        opening = total(item(*each) for each in self._opening)
        closing = total(item(*each) for each in self._closing)
        return (opening + closing) / 2 if self._opening and self._closing else closing

    @cached_property
    def under_construction(self) -> Figure:
        if any(row.kind == "under_construction" for row in self._stated):
            return self.of_kind("under_construction").mean
        when = max(self.year, self.period.years[0])
        recent = (each for each in self._additions if each.year >= self.year - 1)
        return total(s for each in recent for s in self.register.under_construction(each, when)) / 2

    def contributions(self, year: int, exempt: range) -> Figure:
        def when(received: int) -> int:
            return self.year if received in exempt else year

        if stated := [row for row in self._stated if row.kind == "contributions"]:
            return total(row.in_year(when(row.acquired)).mean for row in stated)
        return total(
            depreciation.mean_contribution(amount, each.year, when(each.year))
            for each in self._additions
            if (amount := self.register.contributions(each, self.year))
        )
