"""What a plan assumes where nothing is recorded, and the figures that it gives."""

from decimal import Decimal
from typing import NamedTuple

from regledger.figures import Quantity, Unit
from regledger.words import Text

_PLAN = "Plan"


class Assumption(NamedTuple):
    quantity: Quantity
    # What stands in until the user sets it.
    default: Text
    # Those that `plan_assumption_set` takes. The others are changed by events of their own.
    bounds: tuple[str, str] | None = None
    is_yearly: bool = True


def _assumed(name: str, en: str, de: str, unit: Unit = "fraction") -> Quantity:
    return Quantity(f"assumed_{name}", en, de, _PLAN, unit)


_LAST_PERIOD = Text("as in period 4")
_NO_CHANGE = Text("no change")
_LAST_REPORT = Text("as in the last year reported")
ASSUMPTIONS = {
    each.quantity.name.removeprefix("assumed_"): each
    for each in (
        Assumption(
            _assumed("inflation", "Inflation", "Inflation"),
            Text("the last published rise"),
            ("-0.05", "0.2"),
        ),
        Assumption(
            _assumed("bond_yield", "Bond yield", "Umlaufrendite"),
            Text("the last known, or what the last rates imply"),
            ("-0.05", "0.13"),
        ),
        Assumption(
            _assumed("upstream_change", "Change in upstream costs", "Änderung vorgelagerte Kosten"),
            _NO_CHANGE,
            ("-0.9", "1"),
        ),
        Assumption(
            _assumed("volume_change", "Change in volumes", "Änderung der Absatzmengen"),
            _NO_CHANGE,
            ("-0.5", "0.5"),
        ),
        Assumption(
            _assumed("budget", "Investments", "Investitionen", "euro"),
            _LAST_REPORT,
        ),
        Assumption(
            _assumed("contribution_share", "Share of contributions", "Anteil der Zuschüsse"),
            _LAST_REPORT,
            ("0", "1"),
        ),
        Assumption(
            _assumed(
                "surcharge_step",
                "Surcharge for a year without investments",
                "Aufschlag je Jahr ohne Investitionsangabe",
                "euro",
            ),
            Text("from the last approved surcharge, else 0; a budget replaces it"),
            is_yearly=False,
        ),
        Assumption(
            _assumed("element", "Transformation element", "Transformationselement", "euro"),
            Text("the extra depreciation less the return lost, else the last recorded"),
        ),
        Assumption(
            _assumed("efficiency", "Efficiency, period 5", "Effizienzwert, 5. Periode"),
            Text("the last, or that of the simplified procedure"),
            ("0.6", "1"),
            is_yearly=False,
        ),
        Assumption(
            _assumed(
                "productivity_factor",
                "Productivity factor, period 5",
                "Produktivitätsfaktor, 5. Periode",
            ),
            _LAST_PERIOD,
            ("-0.05", "0.1"),
            is_yearly=False,
        ),
        Assumption(
            _assumed("equity", "Equity rate, period 5", "Eigenkapitalzinssatz, 5. Periode"),
            _LAST_PERIOD,
            ("0", "0.2"),
            is_yearly=False,
        ),
        Assumption(
            _assumed("debt", "Debt rate, period 5", "Fremdkapitalzinssatz, 5. Periode"),
            _LAST_PERIOD,
            ("-0.05", "0.2"),
            is_yearly=False,
        ),
        Assumption(
            _assumed("capital_share", "Share of capital costs", "Anteil der Kapitalkosten"),
            Text("from the last base year's costs, else 40 %"),
            ("0", "1"),
            is_yearly=False,
        ),
    )
}
ASSUMED_QUANTITIES = {each.quantity for each in ASSUMPTIONS.values()}
SETTABLE = {name: each for name, each in ASSUMPTIONS.items() if each.bounds}
USUAL_CAPITAL_SHARE = Decimal("0.4")

VOLUME_FACTOR = Quantity("volume_factor", "Volume factor", "Mengenfaktor", _PLAN, "factor")
HOUSEHOLD = Quantity("planned_household", "Household, 3,500 kWh", "Haushalt, 3.500 kWh", _PLAN)
GAS_HOUSEHOLD = Quantity(
    "planned_gas_household", "Household, 20,000 kWh", "Haushalt, 20.000 kWh", _PLAN
)


def household_of(sector: str) -> Quantity:
    return GAS_HOUSEHOLD if sector == "gas" else HOUSEHOLD
