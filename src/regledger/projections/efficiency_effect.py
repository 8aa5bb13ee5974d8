"""What another efficiency value would do to a period's caps."""

from decimal import Decimal

from regledger import events
from regledger.answers.efficiency import EffectYear, EfficiencyEffect
from regledger.errors import MissingInput
from regledger.figures.figure import Figure, total
from regledger.figures.notes import Kind, Wording, spell
from regledger.law import periods
from regledger.projections.caps import CapFigures
from regledger.projections.decision import Decision
from regledger.projections.entries import Entry
from regledger.projections.facts import Facts
from regledger.projections.network import Network
from regledger.projections.statements import cents, heading
from regledger.projections.view import View

_BONUS_LOST = Wording(
    Kind.REMARK,
    "Below 100 % the efficiency bonus is lost (§ 12a Abs. 1 ARegV).",
    "Unter 100 % entfällt der Effizienzbonus (§ 12a Abs. 1 ARegV).",
)
_SIMPLIFIED = Wording(
    Kind.REMARK,
    "The flat share of the simplified procedure is kept; only the efficiency is changed.",
    "Die Pauschale des vereinfachten Verfahrens bleibt; nur der Effizienzwert ist geändert.",
)
_INCOMPLETE = Wording(
    Kind.MISSING,
    "The caps rest on stand-ins; see their notes.",
    "Die Erlösobergrenzen beruhen auf Ersatzwerten; siehe deren Hinweise.",
)


def _decision(network: Network, number: int | None) -> Decision:
    sector = network.kind.sector
    asked = periods.PERIODS[sector] if number is None else [periods.period(sector, number)]
    for period in reversed(asked):
        if decision := network.decision(period.number):
            return decision
    raise MissingInput(events.CapDetermined.type, "an efficiency value needs a decision to change")


def _changed(view: View, network: Network, entry: Entry | None, efficiency: Decimal) -> Network:
    assert entry
    data = entry.data | {"efficiency": efficiency}
    if efficiency < 1:
        data.pop("efficiency_bonus", None)
    entries = [Entry(e.row, data) if e is entry else e for e in network.facts.entries]
    return View(view.point, facts={network.id: Facts(entries)}).network(network.id)


def _release(figures: CapFigures) -> Figure:
    return total(term for term in figures.terms if term.quantity.name == "account_release")


def effect(view: View, name: str, number: int | None, efficiency: Decimal) -> EfficiencyEffect:
    before = view.network(name)
    old = _decision(before, number)
    after = _changed(view, before, old.entry, efficiency)
    new = _decision(after, number)
    notes = [_BONUS_LOST()] if old.base.bonus and not new.base.bonus else []
    notes += [_SIMPLIFIED()] if old.is_simplified else []
    years, direct = [], []
    for year in old.period.years:
        then, now = before.caps[year], after.caps[year]
        change = now.cap - then.cap
        released = _release(now) - _release(then)
        direct.append(change - released)
        notes += now.cap.summarised(_INCOMPLETE()).notes
        years.append(
            EffectYear(
                year=year,
                cap=cents(then.cap),
                changed_cap=cents(now.cap),
                change=cents(change),
                through_account=cents(released),
            )
        )
    return EfficiencyEffect(
        **heading(view, before),
        period=old.period.number,
        efficiency=old.base.efficiency.value,
        changed_efficiency=new.base.efficiency.value,
        years=years,
        total=cents(total(direct)),
        notes=spell(notes, view.language),
    )
