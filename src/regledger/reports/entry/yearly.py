"""The grids of a network's yearly figures."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial

from regledger import events
from regledger.answers.base import NetworkProfile
from regledger.events.base import EventData, NetworkKind, rows_of
from regledger.events.declarations import Grid, GridRow
from regledger.events.shapes import Shape
from regledger.figures import constant, total
from regledger.law import periods
from regledger.law.capital.asset_groups import GROUPS
from regledger.law.cost_items import (
    ITEMS,
    UNITEMISED,
    VOLATILE_NAMES,
    Basis,
    CostItem,
    is_of_sector,
    volatile_item,
)
from regledger.law.simplified import ADJUSTED_ITEMS
from regledger.reports.entry.grid import (
    Block,
    Cell,
    Choice,
    Data,
    EmptyRow,
    Known,
    Line,
    Pick,
    declared_line,
)
from regledger.reports.model import Words

LIFE = Shape("whole", is_required=False, bounds=("1", "100"))
# Which report a column holds, or none.
Wanted = Callable[[CostItem, int], tuple[int, Basis] | None]


@dataclass(frozen=True)
class Yearly:
    network: NetworkProfile
    known: Known
    w: Words

    @property
    def kind(self) -> NetworkKind:
        return NetworkKind(self.network.sector, self.network.role)  # type: ignore[arg-type]

    def line(
        self,
        label: str,
        model: type[EventData],
        years: Sequence[int],
        /,
        *path: str,
        **given: object,
    ) -> Line:
        return Line(label, [Cell(model, {"year": y, **given}, path or ("amount",)) for y in years])

    def _decisions(self, years: Sequence[int]) -> list[Data]:
        """Returns the decisions that cover these years, or the latest one if none does."""
        known = sorted(self.known.all(events.CapDetermined), key=lambda data: data["period"])
        spans = {p.number: range(p.first_year, p.last_year + 1) for p in self.network.periods}
        return [d for d in known if set(years) & set(spans[d["period"]])] or known[-1:]

    def _items(self, years: Sequence[int]) -> list[CostItem]:
        decisions, near = self._decisions(years), range(min(years) - 2, max(years) + 1)
        models = (events.NonControllableCostReported, events.VolatileCostReported)
        reports = (data for model in models for data in self.known.all(model))
        names = {data.get("item") or data["kind"] for data in reports if data["year"] in near}
        for data in decisions:
            is_flat = data["procedure"] == "simplified" and data["period"] < periods.LAST_PERIOD
            names |= {n for n in data["non_controllable"] if not is_flat or n in ADJUSTED_ITEMS}
            names |= set(data.get("volatile_costs", ()))
        trued_up = {kind for data in decisions for kind in data.get("volatile_true_up", ())}
        volatile = (volatile_item(kind, kind in trued_up) for kind in sorted(names - ITEMS.keys()))
        return [*(item for name, item in ITEMS.items() if name in names - {UNITEMISED}), *volatile]

    def _cost(self, item: CostItem, years: Sequence[int], wanted: Wanted, about: str) -> Line:
        model, field = (
            (events.NonControllableCostReported, "item")
            if item.name in ITEMS
            else (events.VolatileCostReported, "kind")
        )
        reports = (wanted(item, year) for year in years)
        cells = [
            each and Cell(model, {"year": each[0], field: item.name, "basis": each[1]}, ("amount",))
            for each in reports
        ]
        sign = self.w(", negative") if item.is_revenue else ""
        return Line(f"{self.w.choice(item.name)} ({about}{sign})", cells)

    def _further_costs(self, shown: list[CostItem], line: Callable[[CostItem], Line]) -> EmptyRow:
        names = (n for n in (*ITEMS, *VOLATILE_NAMES) if is_of_sector(n, self.kind.sector))
        taken = {UNITEMISED, *(item.name for item in shown)}
        options = {name: self.w.choice(name) for name in names if name not in taken}
        choice = Choice(self.w("Further item"), Shape("choice"), options)

        def make(chosen: Data) -> Line:
            return line(ITEMS.get(chosen["item"]) or volatile_item(chosen["item"], True))

        return EmptyRow({"item": choice}, make, 1)

    def costs_in_cap(self, years: Sequence[int]) -> Block:
        w = self.w

        def line(item: CostItem) -> Line:
            late = w("actual, two years before")
            about = w("planned") if item.is_on_plan(years[-1]) else late
            return self._cost(item, years, CostItem.report_for, about)

        items = self._items(years)
        return Block(
            w("Costs that pass through the cap"),
            years,
            list(map(line, items)),
            w("Each column is a cap's year. An empty cell keeps the amount in force before."),
            self._further_costs(items, line),
        )

    def actual_costs(self, years: Sequence[int]) -> Block:
        def wanted(item: CostItem, year: int) -> tuple[int, Basis] | None:
            is_used = item.is_trued_up(year) or not item.is_on_plan(year + 2)
            return (year, "actual") if is_used else None

        line = partial(self._cost, years=years, wanted=wanted, about=self.w("actual"))
        items = self._items(years)
        lines = [each for each in map(line, items) if any(each.cells)]
        title = self.w("Actual costs")
        return Block(title, years, lines, empty_row=self._further_costs(items, line))

    def _rows(self, grid: Grid, years: Sequence[int]) -> list[tuple[type[EventData], GridRow]]:
        """Returns those of a grid's declared rows that this network has in these years."""
        is_regular = any(data["procedure"] != "simplified" for data in self._decisions(years))
        return [
            (model, row)
            for model, row in rows_of(grid)
            if model.networks.include(*self.kind)
            and (is_regular or not row.needs_regular_procedure)
        ]

    def _declared_block(
        self, grid: Grid, title: str, years: Sequence[int], hint: str = ""
    ) -> Block:
        """Makes a grid from its declared rows. The rows that users have added come last."""
        rows, columns = self._rows(grid, years), [{"year": year} for year in years]
        lines = [declared_line(model, row, columns, self.w) for model, row in rows if not row.kinds]
        extensible = [(model, row) for model, row in rows if row.kinds]
        for model, row in extensible:
            in_years = (data for data in self.known.all(model) if data["year"] in years)
            for kind, label in sorted({(data["kind"], data["label"]) for data in in_years}):
                lines.append(self._added_line(model, row, years, kind, label))
        empty_row = self._row_to_add(extensible, years) if extensible else None
        return Block(title, years, lines, hint, empty_row)

    def _added_line(
        self, model: type[EventData], row: GridRow, years: Sequence[int], kind: str, label: str
    ) -> Line:
        """Makes the line for an amount to which the user has given a kind and a label."""
        kind_name = _kind(kind, self.w)
        title = label if label == kind_name else f"{kind_name}: {label}"
        return self.line(title, model, years, row.field, kind=kind, label=label)

    def _row_to_add(
        self, rows: list[tuple[type[EventData], GridRow]], years: Sequence[int]
    ) -> EmptyRow:
        """Makes the empty row in which a user adds an amount. Its kind decides the event's type."""
        w = self.w
        by_kind: dict[str, tuple[type[EventData], GridRow]] = {}
        for model, row in rows:
            for kind in row.kinds:
                by_kind.setdefault(kind, (model, row))

        def line(chosen: Data) -> Line:
            model, row = by_kind[chosen["kind"]]
            return self._added_line(model, row, years, chosen["kind"], chosen["label"])

        choices = {
            "kind": Choice(w.label("kind"), Shape("choice"), {k: _kind(k, w) for k in by_kind}),
            "label": Choice(w.label("label"), Shape("text")),
        }
        return EmptyRow(choices, line, 1)

    def approvals(self, years: Sequence[int]) -> Block:
        title = self.w("Approved amounts")
        return self._declared_block(Grid.APPROVALS, title, years)

    def applications(self, years: Sequence[int]) -> list[Line]:
        """Returns the lines for amounts applied for. An empty surcharge shows the filed one."""
        duties = self.known.all(events.DutyFiled)
        filed = {data["year"]: data.get("amount") for data in duties if data["duty"] == "surcharge"}

        def with_filed_amount(cell: Cell | None) -> Cell | None:
            if cell and cell.model is events.CapitalSurchargeApplied:
                return replace(cell, otherwise=filed.get(cell.given["year"]))
            return cell

        return [
            Line(line.label, [with_filed_amount(cell) for cell in line.cells])
            for line in self._declared_block(Grid.APPLICATIONS, "", years).lines
        ]

    def surcharges(self, years: Sequence[int]) -> Block:
        w, model = self.w, events.CapitalSurchargeApproved
        columns = [{"year": year} for year in years]
        approved = [declared_line(model, row, columns, w) for row in model.grid_rows]
        lines = [*self.applications(years), *approved]
        hint = w(
            "The cap holds it once it is approved. Until then the prices hold what was applied for."
        )
        return Block(w("Application and approval"), years, lines, hint)

    def account(self, years: Sequence[int]) -> Block:
        w = self.w
        hint = w(
            "The settled surcharge may stay empty where the actual investments are recorded. A "
            "further difference is positive if it is owed to the operator."
        )
        title = w("Revenue and further differences")
        return self._declared_block(Grid.ACCOUNT, title, years, hint)

    def balances(self, years: Sequence[int]) -> Block:
        w = self.w
        hint = w("With interest. It is positive if it is owed to the operator.")
        title = w("Approved balances")
        block = self._declared_block(Grid.BALANCES, title, years, hint)
        model, lines = events.AccountBalanceApproved, list(block.lines)
        stated = {d["year"]: d.get("annuities", ()) for d in self.known.all(model)}
        for when in sorted({when for year in years for when in stated.get(year, ())}):
            label = w("Approved annuity in {when}", when=when)
            cells = zip(years, self.line(label, model, years, "annuities", when).cells, strict=True)
            lines.append(Line(label, [c if when in stated.get(y, ()) else None for y, c in cells]))
        return replace(block, lines=lines)

    def investments(self, columns: Sequence[tuple[int, Basis]]) -> Block:
        """Makes the grid of the operator's own investments, without those of lessors.

        Where a group's assets have further details, a cell shows their sum and cannot be changed.
        """
        w, model = self.w, events.InvestmentsReported
        about: list[Data] = [
            {"year": year, "basis": basis, "assets": []} for year, basis in columns
        ]
        reports = [self.known.latest.get(Cell(model, each, ()).subject, {}) for each in about]

        def line(chosen: Data) -> Line:
            key = {name: chosen[name] for name in ("group", "useful_life") if chosen.get(name)}
            cells = []
            for given, report in zip(about, reports, strict=True):
                alike = [
                    a for a in report.get("assets", ()) if _kind_of_asset(a) == _kind_of_asset(key)
                ]
                is_plain = len(alike) < 2 and all(a.keys() == {*key, "cost"} for a in alike)
                whole = (
                    None if is_plain else total(constant(Decimal(a["cost"])) for a in alike).value
                )
                cells.append(Cell(model, given, ("assets", Pick(key), "cost"), fixed=whole))
            life = f", {key['useful_life']} {w('years')}" if "useful_life" in key else ""
            return Line(key["group"] + life, cells)

        recent = (d for d in self._own_investments() if d["year"] >= min(columns)[0] - 1)
        kinds = {_kind_of_asset(a): a for data in recent for a in data["assets"]}
        lines = [line(asset) for _, asset in sorted(kinds.items())]
        for name, label in (
            ("contributions", w("Contributions received")),
            (
                "under_construction",
                w("Under construction at year end"),
            ),
        ):
            lines.append(Line(label, [Cell(model, given, (name,)) for given in about]))
        choices = {
            "group": self.groups(),
            "useful_life": Choice(w.label("useful_life"), LIFE),
        }
        return Block(
            w("Investments, at cost"),
            [f"{year} {w.choice(basis)}" for year, basis in columns],
            lines,
            w("Upload a whole register, or a lessor's assets, as a file."),
            EmptyRow(choices, line, 3),
        )

    def _own_investments(self) -> list[Data]:
        reports = self.known.all(events.InvestmentsReported)
        return [data for data in reports if data.keys().isdisjoint(("owner", "scope"))]

    def groups(self) -> Choice:
        """Returns the choice of an asset group, each with the range of its useful life."""
        options = {}
        for group in GROUPS[self.kind.sector]:
            lives = f" ({group.lives[0]}–{group.lives[-1]})" if group.lives[0] else ""
            options[group.name] = group.name + lives
        return Choice(self.w.label("group"), Shape("choice"), options)

    def since_base_year(self, year: int, today: int) -> Iterator[tuple[int, Basis]]:
        """Yields the year and basis of each column of investments after the base year.

        A year that is over has actual investments, and a later one planned ones. A recorded report
        is shown either way, but an actual one hides the plan.
        """
        reported = {(d["year"], d["basis"]) for d in self._own_investments()}
        for each in range(periods.period_of(self.kind.sector, year).base_year + 1, year + 1):
            has_actual = (each, "actual") in reported
            if not has_actual and (each >= today or (each, "planned") in reported):
                yield each, "planned"
            if has_actual or each < today:
                yield each, "actual"


def _kind_of_asset(asset: Data) -> tuple[str, int]:
    return asset["group"], asset.get("useful_life", 0)


def _kind(kind: str, w: Words) -> str:
    return w("Other") if kind == "other" else w.choice(kind)
