"""The grids of the cost review: the mapping, its keys, the adjustments and the draft."""

from collections.abc import Iterator
from dataclasses import replace

from regledger import events
from regledger.events.base import EventData
from regledger.events.shapes import Shape, shape_of
from regledger.law.capital.review import ACTIVITIES, YEARS_COMPARED
from regledger.reports.entry.grid import (
    At,
    Block,
    Cell,
    Choice,
    Data,
    EmptyRow,
    Known,
    Line,
    subject_of,
)
from regledger.reports.model import Words

# Each row holds a list of all positions, so a longer mapping is edited in a spreadsheet.
_MOST_RULES_SHOWN = 80
_OF_A_RULE = ("account", "last_account", "form_position", "activity", "allocation_key")


class ReviewGrids:
    """The grids of one base year, for the operator or for the `owner` that `about` names."""

    def __init__(self, known: Known, about: Data, w: Words) -> None:
        self._known, self._about, self._w = known, about, w
        self._year: int = about["year"]

    def blocks(self, unmapped: list[str]) -> Iterator[Block]:
        yield self._mapping(unmapped)
        yield self._keys()
        yield self._adjustments()
        yield self._draft()

    def _own(self, model: type[EventData]) -> list[Data]:
        return [d for d in self._known.all(model) if d.get("owner") == self._about.get("owner")]

    def _carried(self, model: type[EventData], among: list[Data]) -> Data:
        """Shows the entry that holds for the year, which may be another year's."""
        year = self._year
        found = min(among, key=lambda d: (d["year"] > year, abs(d["year"] - year)), default={})
        if found:
            carried = found | {"year": year}
            self._known.latest.setdefault(subject_of(model.type, carried), carried)
        return found

    def _mapping(self, unmapped: list[str]) -> Block:
        w, model = self._w, events.AccountsMapped
        count = len(self._carried(model, self._own(model)).get("rules", ()))
        hint = w(
            "Give each account or range a position, and either an activity or the name of a key. "
            "The narrower row goes before the wider."
        )
        rows = range(count + max(min(len(unmapped), 20), 3))
        if count > _MOST_RULES_SHOWN:
            rows = range(0)
        lines = [
            Line(str(n + 1), [Cell(model, self._about, ("rules", At(n), f)) for f in _OF_A_RULE])
            for n in rows
        ]
        block = Block(w("Mapping of accounts"), list(map(w.label, _OF_A_RULE)), lines, hint)
        return replace(block, is_folded=not unmapped)

    def _keys(self) -> Block:
        w, model = self._w, events.AllocationKeySet

        def line(chosen: Data) -> Line:
            given = self._about | {"label": chosen["label"]}
            cells = [Cell(model, given, ("activity_shares", name)) for name in ACTIVITIES]
            return Line(chosen["label"], cells)

        own = self._own(model)
        labels = dict.fromkeys(each["label"] for each in own)
        lines = [line(self._carried(model, [d for d in own if d["label"] == n])) for n in labels]
        new = EmptyRow({"label": Choice(w.label("allocation_key"), Shape("text"))}, line)
        columns = [title.to(w.language) for title in ACTIVITIES.values()]
        return Block(w("Allocation keys"), columns, lines, w("Each row adds up to 100 %."), new)

    def _position_choice(self, model: type[EventData]) -> Choice:
        names = shape_of(model).parts["form_position"].choices
        options = {name: self._w.choice(name) for name in names}
        return Choice(self._w.label("form_position"), Shape("choice"), options)

    def _adjustments(self) -> Block:
        w, model = self._w, events.CostAdjusted
        years = range(self._year - YEARS_COMPARED + 1, self._year + 1)

        def line(chosen: Data) -> Line:
            given = self._about | {name: chosen[name] for name in ("form_position", "reason")}
            cells = [Cell(model, given | {"year": year}, ("amount",)) for year in years]
            return Line(f"{w.choice(chosen['form_position'])}: {chosen['reason']}", cells)

        own = {(d["form_position"], d["reason"]): d for d in self._own(model) if d["year"] in years}
        choices = {
            "form_position": self._position_choice(model),
            "reason": Choice(w.label("reason"), Shape("text")),
        }
        hint = w("A reduction has a minus sign. That holds for income and liabilities too.")
        lines, new = list(map(line, own.values())), EmptyRow(choices, line, 3)
        return Block(w("Adjustments and their reasons"), years, lines, hint, new, len(years) - 1)

    def _draft(self) -> Block:
        w, model = self._w, events.PositionDrafted

        def line(chosen: Data) -> Line:
            given = self._about | {"form_position": chosen["form_position"]}
            return Line(w.choice(chosen["form_position"]), [Cell(model, given, ("amount",))])

        lines = [line(each) for each in self._own(model) if each["year"] == self._year]
        new = EmptyRow({"form_position": self._position_choice(model)}, line, 5)
        hint = w("Enter what the draft recognises, where that is not what you claim.")
        return Block(
            w("The regulator's draft"), [self._year], lines, hint, new, is_folded=not lines
        )
