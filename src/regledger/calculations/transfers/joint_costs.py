"""A taker's cost reports, shared out among the networks that they cover.

Each network keeps its own decision, with its own base year. Given its part of a joint report,
its cap and its true-up are worked out as if it stood alone, and their sums are the holder's.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from regledger.calculations.costs.passed import Reports, reported
from regledger.calculations.decision.terms import Decision
from regledger.calculations.network import Member
from regledger.calculations.network.succession import covered
from regledger.figures import ZERO, Figure, Kind, Named, Note, Wording, total
from regledger.law import transfers as law
from regledger.law.cost_adjustment import title
from regledger.law.cost_items import ITEMS, Basis, CostItem, volatile_item
from regledger.law.periods import Period
from regledger.projections.entries import Entry, tag
from regledger.words import Text

_NO_BASE = Wording(
    Kind.MISSING,
    "The report of {0} for {items} also covers {1}, whose decision holds these costs without an "
    "amount that is adjusted, so that part counts twice. Report it for {1}, even if it is 0.",
    "Die Meldung von {0} für {items} umfasst auch {1}, dessen Beschluss diese Kosten ohne "
    "anpassbaren Betrag enthält; dieser Teil zählt doppelt. Bitte für {1} gesondert melden, auch "
    "wenn er 0 ist.",
)
_CANNOT_SHARE = Wording(
    Kind.MISSING,
    "The report of {0} for {items} has no effect there, so the part of {1} is not known. Report "
    "it for {1}.",
    "Die Meldung von {0} für {items} bleibt dort ohne Wirkung; der Anteil von {1} ist daher nicht "
    "bekannt. Bitte für {1} gesondert melden.",
)
_UNLIKE_TRUE_UP = Wording(
    Kind.MISSING,
    "Only some of the decisions true up {items}; the joint report is split by the base year.",
    "Nur ein Teil der Beschlüsse gleicht {items} ab; die gemeinsame Meldung wird nach dem "
    "Basisjahr aufgeteilt.",
)
_NO_EARLIER_COST = Wording(
    Kind.MISSING,
    "The actual cost of {1} is recorded for {items}, but not that of {0}, which was still apart "
    "then; it counts as 0.",
    "Für {items} sind die Istkosten {1} erfasst, nicht aber die von {0}, das damals noch "
    "getrennt war; sie zählen als 0.",
)

Key = tuple[int, Basis]


class Shared(NamedTuple):
    reports: dict[Member, dict[str, Reports]]
    cap_notes: defaultdict[int, list[Note]]
    account_notes: defaultdict[int, list[Note]]


def share_out(
    period: Period, decisions: Mapping[Member, Decision], own: Mapping[Member, dict[str, Reports]]
) -> Shared:
    result = Shared(
        {m: {name: dict(reports) for name, reports in own[m].items()} for m in own},
        defaultdict(list),
        defaultdict(list),
    )
    for name in sorted({name for reports in own.values() for name in reports}):
        item = ITEMS.get(name) or volatile_item(
            name, any(name in decision.trued_up_kinds for decision in decisions.values())
        )
        uses: defaultdict[Key, list[list[Note]]] = defaultdict(list)
        for year in period.years:
            uses[item.report_for(year)].append(result.cap_notes[year])
            if item.is_trued_up(year):
                uses[year, "actual"].append(result.account_notes[year])
        for key, places in uses.items():
            notes = list(_share(item, key, set(uses), period, decisions, result.reports))
            for place in places:
                place += notes
    return result


def _share(
    item: CostItem,
    key: Key,
    keys: set[Key],
    period: Period,
    decisions: Mapping[Member, Decision],
    reports: Mapping[Member, dict[str, Reports]],
) -> Iterator[Note]:
    name, year = item.name, key[0]

    def report(member: Member) -> Entry | Named | None:
        found = reports[member].get(name, {}).get(key)
        # What is worked out for one network's measures says nothing of another's.
        return found if isinstance(found, Entry) or name not in law.OF_OWN_MEASURES else None

    cover = covered(list(decisions), year, report)
    yield from cover.doubled(Text(f"{name} of {year}", f"{item.de} {year}"), year)
    # A later period's decision covers these, which were still apart in the year of the report.
    apart = [
        m for m in decisions if decisions[m].is_blank and year < m.first_year <= period.years[0]
    ]
    for member in apart:
        carrier = next(
            (m for m in member.takers(period.years[0]) if not decisions[m].is_blank), None
        )
        if member in cover.lacking and cover.reports:
            yield _NO_EARLIER_COST(member.id, year, item=title(item))
        elif member in cover.reports and carrier and carrier not in cover.reports:
            if carrier.network.is_shell(year):
                nothing = law.PART_OF_REPORT(ZERO, year, tag(name, key[1]))
                reports[carrier].setdefault(name, {})[key] = nothing
            else:
                # The taker's stand-in is for both networks.
                del reports[member][name][key]
    for reporter, group in cover.groups.items():
        deciding = [member for member in group if not decisions[member].is_blank]
        adjusting = [member for member in deciding if not decisions[member].leaves_out(name)]
        if group == [reporter] or (deciding and not adjusting):
            continue
        if reporter in deciding and reporter not in adjusting:
            yield from (_CANNOT_SHARE(reporter.id, m.id, item=title(item)) for m in adjusting)
            continue
        hiding = (member for member in deciding if member not in adjusting)
        yield from (_NO_BASE(reporter.id, member.id, item=title(item)) for member in hiding)
        if len({name in decisions[member].trued_up_kinds for member in adjusting}) > 1:
            yield _UNLIKE_TRUE_UP(item=title(item))
        bases = {member: decisions[member].base_of(name) or ZERO for member in adjusting}
        parts = _parts(reported(cover.reports[reporter], item), bases or {reporter: ZERO})
        for member in group:
            has_others = not keys.isdisjoint(reports[member].get(name, ()))
            if member in parts or (member not in deciding and has_others):
                part = law.PART_OF_REPORT(parts.get(member, ZERO), year, tag(name, key[1]))
                reports[member].setdefault(name, {})[key] = part


def _parts(joint: Named, bases: Mapping[Member, Figure]) -> dict[Member, Figure]:
    """By the base year. The first takes the rest, so the parts add up to the report exactly."""
    quoted = {m: m.quoted(base) if isinstance(base, Named) else base for m, base in bases.items()}
    parts = law.split(joint, list(quoted.values()))
    parts[0] = joint - total(parts[1:]) if parts[1:] else joint
    return dict(zip(bases, parts, strict=True))
