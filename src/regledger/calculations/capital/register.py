"""The asset register as figures."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, fields, replace
from functools import cache
from itertools import product
from typing import Any

from regledger import events
from regledger.calculations.capital.rates import Rates
from regledger.calculations.capital.shortenings import shortenings
from regledger.calculations.network import Member, Network, memoised
from regledger.figures import Figure, Kind, Named, Note, Quantity, Wording, total
from regledger.law.capital import depreciation, kanu
from regledger.law.capital.asset_groups import Group, find_group, kind_of_group
from regledger.law.cost_items import Basis
from regledger.law.periods import Sector
from regledger.projections.entries import Entry, tag, unless_default
from regledger.projections.facts import in_order
from regledger.runtime.lazy import cached_property
from regledger.words import folded

_UNKNOWN_GROUP = Wording(
    Kind.REMARK,
    "Anlage 1 has no such asset group, so its life is not checked: {items}.",
    "Anlage 1 kennt diese Anlagengruppe nicht; ihre Nutzungsdauer ist ungeprüft: {items}.",
)
_ODD_LIFE = Wording(
    Kind.REMARK,
    "{0}: Anlage 1 gives {1} to {2} years, and the register has {items}.",
    "{0}: Anlage 1 nennt {1} bis {2} Jahre, das Anlagenverzeichnis {items}.",
)
_SHORT_GAS_LIFE = Wording(
    Kind.REMARK,
    "{0}: {items} years is below the {1} of Anlage 1, as the regulator may allow gas networks.",
    "{0}: {items} Jahre liegen unter den {1} der Anlage 1; für Gasnetze kann das zulässig sein.",
)
PLANNED = Wording(
    Kind.REMARK, "The investments are planned ones for: {items}.", "Planwerte gelten für: {items}."
)
_NEGATIVE_COST = Wording(
    Kind.REMARK,
    "A negative cost lowers the figures until it is written off: {items}.",
    "Negative Anschaffungskosten mindern die Werte, bis sie abgeschrieben sind: {items}.",
)
_UNDER_MEASURE = Wording(
    Kind.REMARK,
    "Assets under an investment measure are left out (§ 35 Abs. 6 ARegV): {items}.",
    "Anlagen aus Investitionsmaßnahmen bleiben außer Ansatz (§ 35 Abs. 6 ARegV): {items}.",
)
_NO_MEASURE = Wording(
    Kind.MISSING,
    "Assets name a measure that is not recorded (investment_measure_approved), so they are left "
    "out and earn nothing: {items}.",
    "Anlagen nennen eine nicht erfasste Investitionsmaßnahme; sie bleiben außer Ansatz und "
    "verdienen nichts: {items}.",
)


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
    asset: depreciation.Asset
    group: Group
    measure: str | None
    part: str | None

    @property
    def kind(self) -> str:
        return kind_of_group(self.group.name)


class Additions:
    """One owner's investments of one year, in one network's stream."""

    def __init__(self, entry: Entry, member: Member) -> None:
        self.entry, self.member, self._sector = entry, member, member.network.kind.sector
        self.year: int = entry.data["year"]
        self.owner: str = entry.data.get("owner", "")
        self.is_actual = entry.data["basis"] == "actual"
        basis = "" if self.is_actual else "planned"
        scope = unless_default(entry.data.get("scope"))
        whose = tag(member.tag, scope, self.owner) if scope else member.whose(self.owner)
        self._of = tag(whose, basis)
        self.under_construction = entry.optional(
            depreciation.UNDER_CONSTRUCTION, "under_construction", of=self._of
        )
        self.being_built = self._by_name(
            depreciation.UNDER_CONSTRUCTION, "measures_under_construction"
        )
        # By the part to which they belong, if any.
        self.contributions: dict[str | None, Named] = {}
        if general := entry.optional(depreciation.CONTRIBUTIONS, "contributions", of=self._of):
            self.contributions[None] = general
        self.contributions.update(
            self._by_name(depreciation.CONTRIBUTIONS, "parts_contributions").items()
        )

    def _by_name(self, quantity: Quantity, field: str) -> dict[str, Named]:
        return {
            name: self.entry.figure(quantity, field, name, of=tag(self._of, name))
            for name in sorted(self.entry.data.get(field, ()))
        }

    @cached_property
    def holdings(self) -> list[Holding]:
        return [self._holding(*numbered) for numbered in enumerate(self.entry.data["assets"])]

    def _holding(self, index: int, data: dict[str, Any]) -> Holding:
        group = find_group(self._sector, data["group"]) or Group(data["group"], range(0))
        of = tag(self._of, group.name, index + 1)

        def read(quantity: Quantity, field: str, suffix: str = "") -> Named | None:
            return self.entry.optional(quantity, "assets", index, field, of=tag(of, suffix))

        cost = self.entry.figure(depreciation.ASSET_COST, "assets", index, "cost", of=of)
        lives = map(data.get, ("useful_life", "new_life"))
        cost.notes = frozenset(life_notes(self._sector, data["group"], lives))
        if cost.value < 0:
            cost.notes |= {_NEGATIVE_COST(item=f"{group.name} {self.year}")}
        known = read(depreciation.KNOWN_RESIDUAL, "residual_value")
        changed = read(depreciation.USEFUL_LIFE, "new_life", "changed")
        asset = depreciation.Asset(
            self.year,
            cost,
            read(depreciation.USEFUL_LIFE, "useful_life"),
            known and (data["residual_year"], known),
            changed and (data["life_changed_in"], changed),
            data.get("disposed_in"),
        )
        if self._sector == "gas" and kanu.covers(group.name):
            own = []
            if end := read(kanu.END_YEAR, "end_year"):
                rate = read(kanu.DEGRESSIVE_RATE, "degressive_rate")
                own.append(kanu.Shortening(data["kanu_from"], end, rate))
            if rules := shortenings(self.member, group.name, self.year, own):
                given = (getattr(asset, each.name) for each in fields(asset) if each.init)
                asset = replace(kanu.ShortenedAsset(*given), rules=rules, of=tag(self.year, of))
        return Holding(asset, group, data.get("measure"), data.get("part"))


class Register:
    """That of a network, and of all that it has succeeded to."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._reports: dict[tuple[str, int, int, str], dict[str, Additions]] = {}
        for number, member in enumerate(network.members):
            for entry in member.facts.all(events.InvestmentsReported):
                additions = Additions(entry, member)
                key = entry.data.get("scope", "network"), additions.year, number, additions.owner
                self._reports.setdefault(key, {})[entry.data["basis"]] = additions
        self._reports = dict(sorted(self._reports.items()))
        self.is_empty = not self._reports
        self.rates = Rates(network)
        self.approval = cache(self._approval)

    def additions(
        self,
        years: range,
        members: Collection[Member],
        scope: str = "network",
        prefer: Basis = "actual",
    ) -> list[Additions]:
        chosen = [
            (reports.get(prefer) or next(iter(reports.values())), reports)
            for (its_scope, year, number, _), reports in self._reports.items()
            if its_scope == scope and year in years and self._network.members[number] in members
        ]
        actual = {(each.member, each.year, each.owner) for each, _ in chosen if each.is_actual}
        # A taker's actual report covers the giver, whose plan has then been overtaken.
        return [
            each
            for each, reports in chosen
            if "actual" in reports
            or actual.isdisjoint(
                product(each.member.takers(each.year), [each.year], ["", each.owner])
            )
        ]

    def every(self) -> Iterator[Additions]:
        return (each for reports in self._reports.values() for each in reports.values())

    @cached_property
    def parts(self) -> set[str]:
        """Folded, since each is typed twice: here and in its transfer."""
        return {folded(h.part) for each in self.every() for h in each.holdings if h.part}

    def has_part(self, member: Member, part: str | None, year: int) -> bool:
        """Whether a labelled part of a member's register belongs to it in that year."""
        if not part:
            return True
        sides = [
            side
            for each in (member, *member.takers(year))
            for side in each.network.parts
            if folded(side.part) == folded(part) and (each is member or side.is_giver)
        ]
        # Received and passed on in one year, it has gone.
        sides.sort(key=lambda side: (side.first_year, side.is_giver))
        if past := [side for side in sides if side.first_year <= year]:
            return not past[-1].is_giver
        return not sides or sides[0].is_giver

    def _approval(self, member: Member, measure: str) -> Entry | None:
        """The member's own measure of that name, else one of a network that it has taken over."""
        model = events.InvestmentMeasureApproved
        for each in member.network.members:
            alike = (
                e for e in in_order(each.facts.all(model)) if folded(e.about[0]) == folded(measure)
            )
            if found := each.facts.one(model, measure) or next(alike, None):
                return found
        return None

    def unapproved(self, member: Member) -> dict[str, int]:
        """The measures that its assets name and no approval does, each with its first year."""
        found: dict[str, int] = {}
        for each in (each for each in self.every() if each.member is member):
            named = {asset.get("measure") for asset in each.entry.data["assets"]}
            for name in filter(None, named.union(each.being_built)):
                if not self.approval(member, name):
                    found.setdefault(name, each.year)
        return found

    def is_under_measure(self, member: Member, measure: str | None, year: int) -> bool:
        if not measure:
            return False
        approval = self.approval(member, measure)
        return not approval or year <= approval.data["last_year"]

    def left_out(self, member: Member, measure: str) -> Note:
        return (_UNDER_MEASURE if self.approval(member, measure) else _NO_MEASURE)(item=measure)

    def under_construction(self, additions: Additions, year: int) -> list[Named]:
        """Its closing stock, with that of the measures which no longer run in `year`."""
        stocks = [
            stock
            for measure, stock in additions.being_built.items()
            if not self.is_under_measure(additions.member, measure, year)
        ]
        return [stock for stock in (additions.under_construction, *stocks) if stock and stock.value]

    def contributions(self, additions: Additions, year: int) -> Figure | None:
        parts = additions.contributions.items()
        held = [amount for part, amount in parts if self.has_part(additions.member, part, year)]
        return total(held) if held else None


register_of = memoised(Register)
