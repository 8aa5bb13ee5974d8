"""A decision, in the order in which it is printed."""

from collections.abc import Iterator

from regledger import events
from regledger.events.shapes import Shape
from regledger.law import periods
from regledger.law.cost_items import ITEMS, UNITEMISED, VOLATILE_NAMES, is_of_sector
from regledger.reports.entry.grid import Among, Block, Cell, Choice, Data, EmptyRow, Line, Step
from regledger.reports.entry.yearly import Yearly

_USUAL_ITEMS = {
    False: (
        "upstream_network",
        "avoided_charges",
        "wage_supplements",
        "works_council",
        "training",
        "contribution_release",
    ),
    True: ("upstream_network", "pensions", "smart_meter_fees"),
}


def blocks(sheet: Yearly, number: int) -> Iterator[Block]:
    w, (sector, role) = sheet.w, sheet.kind
    period, given = periods.period(sector, number), {"period": number, "non_controllable": {}}

    def cell(*path: Step) -> Cell:
        return Cell(events.CapDetermined, given, path)

    def covers(scope: periods.Applicability) -> bool:
        return number in (scope.distribution if role == "distribution" else scope.transmission)

    recorded = sheet.known.latest.get(cell().subject, {})
    fields = {
        "procedure": True,
        "total_costs": True,
        "capital_costs": covers(periods.CAPITAL_APART),
        "efficiency": True,
        "efficiency_bonus": covers(periods.BONUS),
        "productivity_factor": True,
        "trade_tax_multiplier": covers(periods.CAPITAL_COSTS),
        "flat_share": number < 3,
    }
    yield Block(
        w("Starting level, base year {base_year}", base_year=period.base_year),
        [w("As printed")],
        [Line(w.label(n), [cell(n)]) for n, has in fields.items() if has or n in recorded],
        w("Give the productivity factor that the decision computes with, even if that is 0."),
    )

    def item(chosen: Data) -> Line:
        known = ITEMS[chosen["item"]]
        sign = w(" (negative)") if known.is_revenue else ""
        prefix = (
            known.number
            if known.number.startswith(("Nr", "Satz")) and not period.is_assumed
            else ""
        )
        return Line(
            f"{prefix} {w.choice(known.name)}{sign}".strip(), [cell("non_controllable", known.name)]
        )

    possible = [
        n for n, each in ITEMS.items() if is_of_sector(n, sector) and each.first_period <= number
    ]
    usual = {UNITEMISED, *_USUAL_ITEMS[period.is_assumed]}.intersection(possible)
    shown = [
        name for name in ITEMS if name in usual or name in recorded.get("non_controllable", ())
    ]
    others = {name: item({"item": name}).label for name in possible if name not in shown}
    flat_share_hint = w(
        "In the simplified procedure give only upstream costs and avoided charges; the flat "
        "share is added."
    )
    if sector == "gas":
        flat_share_hint = w(
            "In the simplified procedure give only upstream costs; the flat share is added."
        )
    yield Block(
        w.title("base_non_controllable"),
        [period.base_year],
        [item({"item": name}) for name in shown],
        "" if period.is_assumed else flat_share_hint,
        EmptyRow({"item": Choice(w("Further item"), Shape("choice"), others)}, item),
    )
    kinds = {
        *(k for k in VOLATILE_NAMES if is_of_sector(k, sector)),
        *recorded.get("volatile_costs", ()),
    }
    yield Block(
        w.label("volatile_costs"),
        [period.base_year, w("Trued up")],
        [
            Line(
                w.choice(kind),
                [cell("volatile_costs", kind), cell("volatile_true_up", Among(kind))],
            )
            for kind in sorted(kinds)
        ],
    )
    yearly = {
        "capital_cost_deduction": covers(periods.CAPITAL_COSTS),
        "account_release": covers(periods.RELEASE_IN_DECISION),
        "printed_caps": True,
    }
    yield Block(
        w("The years of the period"),
        list(period.years),
        [
            Line(w.label(name), [cell(name, str(year)) for year in period.years])
            for name, has in yearly.items()
            if has
        ],
        w("The preview holds the printed caps against your entries."),
    )
