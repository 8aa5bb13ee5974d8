"""The federal subsidies (§§ 24b, 24c EnWG): each operator's share, and what the account takes."""

from typing import TYPE_CHECKING

from regledger import events
from regledger.errors import MissingInput, Unanswerable
from regledger.figures.figure import Figure, Named, total
from regledger.figures.notes import Kind, Note, Wording
from regledger.law import account
from regledger.law import subsidies as law
from regledger.projections.entries import Entry, tag
from regledger.projections.facts import Facts

if TYPE_CHECKING:
    from regledger.projections.network import Network

_OUTSIDE_POOL = Wording(
    Kind.REMARK,
    "A federal subsidy is counted, though §§ 24b, 24c EnWG grant it to electricity transmission.",
    "Ein Bundeszuschuss ist gebucht, obwohl ihn §§ 24b, 24c EnWG nur Übertragungsnetzen gewähren.",
)
_DUE = Wording(
    Kind.MISSING,
    "{0} of the {1} instalments of the federal subsidy are recorded (subsidy_received); the rest "
    "of the operator's share stands in.",
    "{0} der {1} Raten des Bundeszuschusses sind erfasst; ersatzweise gilt der Rest des Anteils.",
)
_DIFFERS = Wording(
    Kind.REMARK,
    "The recorded instalments count, though they differ from the operator's share of the federal "
    "subsidy.",
    "Es gelten die erfassten Raten, obwohl sie vom Anteil am Bundeszuschuss abweichen.",
)
_NO_SHARE = Wording(
    Kind.MISSING,
    "The operator's share of the federal subsidy is not known without the exchanged caps "
    "(transmission_data_exchanged), so only recorded instalments count.",
    "Ohne die ausgetauschten Erlösobergrenzen ist der Anteil am Bundeszuschuss nicht bekannt; es "
    "zählen nur erfasste Raten.",
)
_NOT_SET = Wording(
    Kind.MISSING,
    "The year's federal subsidy is not recorded (federal_subsidy_set), so only the {0} recorded "
    "instalments of {1} count.",
    "Der Bundeszuschuss des Jahres ist nicht erfasst; es zählen nur {0} von {1} Raten.",
)
_LATE_EXCHANGE = Wording(
    Kind.REMARK,
    "The subsidy is split by the caps behind the published charges. No exchange is dated before "
    "{0}, so the first one stands in for: {items}.",
    "Der Zuschuss wird nach den Erlösobergrenzen der veröffentlichten Entgelte aufgeteilt. Vor {0} "
    "ist kein Austausch datiert; ersatzweise gilt der erste für: {items}.",
)
TOO_FEW = Wording(
    Kind.MISSING,
    "Only {0} of the four operators have exchanged their data (transmission_data_exchanged).",
    "Erst {0} der vier Übertragungsnetzbetreiber haben ihre Daten ausgetauscht.",
)
OPERATORS = 4


def _published_cap(facts: Facts, latest: Entry, year: int) -> Figure:
    """The one last exchanged before `year` began. A later exchange does not move the split."""
    history = facts.history(latest)
    in_time = [entry for entry in history if entry.occurred_on < f"{year}-01-01"]
    name = latest.data["operator"]
    cap = (in_time or history[:1])[-1].figure(law.CAP_IN_KEY, "cap", of=name)
    return cap if in_time else cap.noting(_LATE_EXCHANGE(year, item=name))


def shares(facts: Facts, year: int) -> dict[str, Named]:
    granted, model = facts.one(events.FederalSubsidySet, year), events.TransmissionDataExchanged
    if not granted:
        return {}
    keys = {}
    for entry in facts.by_year(model).get(year, ()):
        name = entry.data["operator"]
        keys[name] = _published_cap(facts, entry, year)
        if year == law.SPLIT_BY_RISE:
            if not (before := facts.one(model, year - 1, name)):
                raise MissingInput(
                    model.type,
                    f"the subsidy of {year} is split by the rise of the caps (§ 24b Abs. 2 EnWG), "
                    f"and needs that of {name} for {year - 1}",
                )
            keys[name] = law.rise(keys[name], _published_cap(facts, before, year))
    if keys and total(keys.values()).value <= 0:
        raise Unanswerable(f"The exchanged caps did not rise in {year}, so they give no key.")
    few = [TOO_FEW(len(keys))] if len(keys) < OPERATORS else []
    return law.split(granted.figure(law.FEDERAL_SUBSIDY, "amount").noting(*few), keys, year)


def received(network: "Network", year: int, notes: list[Note]) -> list[Named]:
    """The recorded instalments, and what is still to come of the operator's share."""
    lines = [
        entry.figure(account.SUBSIDY, "amount", of=entry.data["reference"])
        for entry in network.subsidies.get(year, ())
    ]
    if not network.pool:
        notes += [_OUTSIDE_POOL()] if lines else []
        return lines
    facts, count, expected = network.pool.facts, len(lines), law.instalments(year)
    try:
        share = shares(facts, year).get(network.id)
    except Unanswerable:
        share = None
    if not share:
        if count < expected and facts.one(events.FederalSubsidySet, year):
            notes.append(_NO_SHARE())
        elif count < expected and (lines or year in law.INSTALMENTS):
            notes.append(_NOT_SET(count, expected))
        return lines
    rest = share - total(lines) if lines else share
    if count < expected and rest.value > 0:
        due = rest.noting(_DUE(count, expected))
        return [*lines, account.SUBSIDY(due, year, tag(lines and "due"))]
    # Each instalment may be rounded to the euro.
    notes += [_DIFFERS()] if rest.value.copy_abs() > expected else []
    return lines
