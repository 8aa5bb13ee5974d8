"""A taker's cost reports, shared out among the networks that they cover.

Each network keeps its own decision, with its own base year. Given its part of a joint report,
its cap and its true-up are worked out as if it stood alone, and their sums are the holder's.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from regledger import events
from regledger.calculations.costs.passed import CostEntry, Reports, YearNotes, reported
from regledger.calculations.decision.terms import Decision, Rules
from regledger.calculations.transfers.coverage import covered
from regledger.calculations.transfers.holder import Member
from regledger.figures import ZERO, Asked, Figure, Kind, Named, Note, Wording, tag, total
from regledger.law import transfers as law
from regledger.law.cost_adjustment import title
from regledger.law.cost_items import ITEMS, Basis, CostItem, volatile_item
from regledger.law.periods import Period
from regledger.projections.entries import Entry
from regledger.words import Label, Text

_NO_BASE = Wording(
    Kind.MISSING,
    "The report of {0} for {items} also covers {1}, whose decision holds these costs without an "
    "amount that is adjusted, so that part counts twice. Report it for {1}, even if it is 0.",
    Asked(events.NonControllableCostReported.type),
)
_CANNOT_SHARE = Wording(
    Kind.MISSING,
    "The report of {0} for {items} has no effect there, so the part of {1} is not known. Report "
    "it for {1}.",
    Asked(events.NonControllableCostReported.type),
)
_UNLIKE_TRUE_UP = Wording(
    Kind.MISSING,
    "Only some of the decisions true up {items}; the joint report is split by the base year.",
)
_NO_EARLIER_COST = Wording(
    Kind.MISSING,
    "The actual cost of {1} is recorded for {items}, but not that of {0}, which was still apart "
    "then; it counts as 0.",
    Asked(events.NonControllableCostReported.type),
)

Key = tuple[int, Basis]


def share_out(
    period: Period, rules: Mapping[Member, Rules], own: Mapping[Member, dict[str, Reports]]
) -> YearNotes:
    """Replaces each joint report in `own` by the networks' parts of it, and returns the notes."""
    result = YearNotes()
    for name in sorted({name for reports in own.values() for name in reports}):
        item = ITEMS.get(name) or volatile_item(
            name, any(name in each.trued_up_kinds for each in rules.values())
        )
        uses: defaultdict[Key, list[list[Note]]] = defaultdict(list)
        for year in period.years:
            uses[item.report_for(year)].append(result.cap[year])
            if item.is_trued_up(year):
                uses[year, "actual"].append(result.account[year])
        for key, places in uses.items():
            notes = list(_share(item, key, set(uses), period, rules, own))
            for place in places:
                place += notes
    return result


def _share(
    item: CostItem,
    key: Key,
    keys: set[Key],
    period: Period,
    rules: Mapping[Member, Rules],
    reports: Mapping[Member, dict[str, Reports]],
) -> Iterator[Note]:
    name, year = item.name, key[0]

    def has_decision(member: Member) -> bool:
        return isinstance(rules[member], Decision)

    def report(member: Member) -> CostEntry | Named | None:
        found = reports[member].get(name, {}).get(key)
        # What is worked out for one network's measures says nothing of another's.
        return found if isinstance(found, Entry) or name not in law.OF_OWN_MEASURES else None

    cover = covered(list(rules), year, report)
    yield from cover.doubled(Text("{item} of {year}", item=Label(name, item.de), year=year), year)
    # A later period's decision covers these, which were still apart in the year of the report.
    apart = [m for m in rules if not has_decision(m) and year < m.first_year <= period.years[0]]
    for member in apart:
        carrier = next((m for m in member.takers(period.years[0]) if has_decision(m)), None)
        if member in cover.lacking and cover.reports:
            yield _NO_EARLIER_COST(member.id, year, item=title(item))
        elif member in cover.reports and carrier and carrier not in cover.reports:
            if carrier.network.is_new_operator(year):
                nothing = law.PART_OF_REPORT(ZERO, year, tag(name, key[1]))
                reports[carrier].setdefault(name, {})[key] = nothing
            else:
                # The taker's stand-in is for both networks.
                del reports[member][name][key]
    for reporter, group in cover.groups.items():
        deciding = [member for member in group if has_decision(member)]
        adjusting = [member for member in deciding if not rules[member].why_left_out(name)]
        if group == [reporter] or (deciding and not adjusting):
            continue
        if reporter in deciding and reporter not in adjusting:
            yield from (_CANNOT_SHARE(reporter.id, m.id, item=title(item)) for m in adjusting)
            continue
        hiding = set(deciding).difference(adjusting)
        yield from (_NO_BASE(reporter.id, member.id, item=title(item)) for member in hiding)
        if len({name in rules[member].trued_up_kinds for member in adjusting}) > 1:
            yield _UNLIKE_TRUE_UP(item=title(item))
        bases = {member: rules[member].base_of(name) or ZERO for member in adjusting}
        parts = _parts(reported(cover.reports[reporter], item), bases or {reporter: ZERO})
        for member in group:
            # A network without a decision gets 0, or it would keep its earlier amount beside the
            # joint one. That amount is a report of its own, or is named in a transfer.
            has_others = not keys.isdisjoint(reports[member].get(name, ()))
            has_own = has_others or rules[member].has_base_for(name)
            if member in parts or (has_own and not has_decision(member)):
                part = law.PART_OF_REPORT(parts.get(member, ZERO), year, tag(name, key[1]))
                reports[member].setdefault(name, {})[key] = part


def _parts(joint: Named, bases: Mapping[Member, Figure]) -> dict[Member, Figure]:
    """Splits a report by the base year. The first takes the rest, so that the parts add up."""
    quoted = {m: m.quoted(base) if isinstance(base, Named) else base for m, base in bases.items()}
    parts = law.split(joint, list(quoted.values()))
    parts[0] = joint - total(parts[1:]) if parts[1:] else joint
    return dict(zip(bases, parts, strict=True))
