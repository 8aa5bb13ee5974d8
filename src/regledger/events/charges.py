"""Network charges: the inputs for electricity, and both sectors' published sheets and sales."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated

from pydantic import Field

from regledger.events import gas
from regledger.events.base import Fault, LabelledModel, NetworkKind, fault_at
from regledger.events.fields import (
    Amount,
    CapacityPrice,
    Count,
    Day,
    Energy,
    EnergyPrice,
    Fee,
    Flag,
    Load,
    Name,
    Peak,
    PositiveAmount,
    Share,
    fraction,
    one_of,
    positive,
    price,
)
from regledger.events.positions import (
    MAX_POSITIONS,
    WITH_CHARGES,
    ChargesEvent,
    Level,
    PositionPrices,
    PositionVolumes,
)
from regledger.law import positions
from regledger.law.firmness import Firmness
from regledger.law.tariffs import (
    HIGHEST_START,
    LEVELS,
    LOW_VOLTAGE,
    TRANSMISSION_LEVELS,
    TRANSMISSION_STARTS,
)
from regledger.words import Label, in_context, say

# These are recovered apart from the prices. Anlage 3 adds the other two centres to a level.
APART = ("street_lighting", "singular_assets")
FURTHER_CENTRES = ("system_services", "house_connections", *APART)
UNMETERED = "unmetered"
UNMETERED_PRICES = ("base_price", "unmetered_price", "unmetered_metering")
VOLUME_FIELDS = ("peak", "below_load", "below_energy", "above_load", "above_energy", "points")
Rounding = Annotated[str, one_of("rounding", ("down", "nearest"))]
BILLING_RULES = ("rounds_hours", "bills_months_by_days")
RESERVE_FIELDS = ("reserve_200", "reserve_400", "reserve_600")

_NONE = Decimal(0)


class CostCentresReported(ChargesEvent):
    """The cost centres of Anlage 2 StromNEV, without upstream costs. They are scaled to the cap."""

    type = "cost_centres_reported"
    firmness = Firmness.ESTIMATED
    german = "Kostenstellen gemeldet"
    example = {
        "year": 2026,
        "centres": {"MS": "400000", "NS": "900000"},
        "metering": {"MS": "9000"},
    }

    centres: dict[
        Annotated[str, one_of("cost centre", (*LEVELS, *FURTHER_CENTRES))], PositiveAmount
    ]
    metering: dict[Annotated[str, one_of("level", (*LEVELS, UNMETERED))], PositiveAmount] = {}

    labels = {"centres": Label("Cost centres", "Kostenstellen")}
    choice_labels = {
        "system_services": "Systemdienstleistungen",
        "house_connections": "Hausanschlüsse",
        "singular_assets": "Singulär genutzte Betriebsmittel",
    }

    def faults(self) -> Iterator[Fault]:
        if not any(self.centres.values()):
            yield fault_at("centres", "hold no costs")


class Volumes(LabelledModel):
    below_load: Load = _NONE
    below_energy: Energy = _NONE
    above_load: Load = _NONE
    above_energy: Energy = _NONE
    points: Count = _NONE

    labels = {
        "below_load": Label("Load below 2,500 h, kW", "Leistung unter 2.500 h, kW"),
        "below_energy": Label("Energy below 2,500 h, kWh", "Arbeit unter 2.500 h, kWh"),
        "above_load": Label("Load from 2,500 h, kW", "Leistung ab 2.500 h, kW"),
        "above_energy": Label("Energy from 2,500 h, kWh", "Arbeit ab 2.500 h, kWh"),
    }


class LevelForecast(Volumes):
    peak: Peak
    draw_load: Peak | None = None
    draw_energy: Energy | None = None
    start: Annotated[Decimal, fraction("0", str(HIGHEST_START))] | None = None

    labels = {"start": Label("g at 0 h", "g bei 0 h")}


class SalesForecastReported(ChargesEvent):
    """The sales of Anlage 5 StromNEV in kW and kWh, by level and by band of hours of use."""

    type = "sales_forecast_reported"
    firmness = Firmness.ESTIMATED
    german = "Absatzprognose gemeldet"
    example = {
        "year": 2026,
        "levels": {
            "MS": {
                "peak": "10000",
                "below_load": "8000",
                "below_energy": "12000000",
                "above_load": "8000",
                "above_energy": "40000000",
            }
        },
    }

    levels: dict[Level, LevelForecast]
    unmetered_load: Peak | None = None
    unmetered_energy: Annotated[Decimal, positive("kWh")] | None = None
    unmetered_points: Count = _NONE
    base_price: Annotated[Decimal, price("€/a", "0")] = _NONE
    reserve_200: Share | None = None
    reserve_400: Share | None = None
    reserve_600: Share | None = None

    labels = {"unmetered_load": Label("Unmetered load, kW", "SLP-Leistung, kW")}

    def faults(self) -> Iterator[Fault]:
        if not self.levels:
            yield fault_at("levels", in_context("levels", "is empty"))
        if (self.unmetered_load is None) != (self.unmetered_energy is None):
            yield fault_at(
                "unmetered_load", "and unmetered_energy are given together or not at all"
            )
        if self.unmetered_energy and LOW_VOLTAGE not in self.levels:
            yield fault_at("unmetered_energy", "needs the level {level}", level=LOW_VOLTAGE)

    def faults_in(self, network: NetworkKind) -> Iterator[Fault]:
        yield from super().faults_in(network)
        for name, level in self.levels.items() if network.is_in_pool else ():
            if name not in TRANSMISSION_STARTS:
                yield fault_at(
                    f"levels.{name}",
                    "transmission has the levels {upper:name} and {lower:name}",
                    upper=TRANSMISSION_LEVELS[0],
                    lower=TRANSMISSION_LEVELS[1],
                )
            elif level.start not in (None, TRANSMISSION_STARTS[name]):
                yield fault_at(
                    f"levels.{name}.start",
                    "is {start} (Anlage 4 StromNEV)",
                    start=TRANSMISSION_STARTS[name],
                )


def _outside(event: ChargesEvent, *names: str) -> Iterator[Fault]:
    for name in names:
        if (day := getattr(event, name)) and day.year != event.year:
            yield fault_at(name, "lies outside {year}", year=event.year)


class PriceRoundingChosen(ChargesEvent):
    """How the prices are rounded from `year` on. Rounded `down`, they earn at most the cap."""

    type = "price_rounding_chosen"
    german = "Rundung der Entgelte gewählt"
    firmness = Firmness.ESTIMATED
    in_template = False
    example = {"year": 2027, "rounding": "down"}

    rounding: Rounding

    labels = {"rounding": Label("Rounding", "Rundung")}
    choice_labels = {"down": "abrunden", "nearest": "kaufmännisch runden"}


class BillingRulesChosen(ChargesEvent):
    """How the sheets that the ledger works out are billed, from `year` on.

    With `rounds_hours`, 2,499.6 hours of use count as 2,500. With `bills_months_by_days`, a month's
    capacity price is twelve times the monthly one, times the month's share in the year's days.
    """

    type = "billing_rules_chosen"
    german = "Abrechnungsregeln gewählt"
    firmness = Firmness.ESTIMATED
    example = {"year": 2027, "rounds_hours": True}

    rounds_hours: Flag = False
    bills_months_by_days: Flag = False

    labels = {
        "rounds_hours": Label("Round the hours of use", "Benutzungsstunden runden"),
        "bills_months_by_days": Label("Monthly price by days", "Monatspreis nach Tagen"),
    }


class LevelPrices(LabelledModel):
    below_capacity: CapacityPrice
    below_price: EnergyPrice
    above_capacity: CapacityPrice
    above_price: EnergyPrice
    monthly_capacity: Annotated[Decimal, price("€/kW/month")] | None = None
    metering: Fee | None = None
    reserve_200: CapacityPrice | None = None
    reserve_400: CapacityPrice | None = None
    reserve_600: CapacityPrice | None = None

    labels = {
        "below_capacity": Label("Below 2,500 h, €/kW", "Unter 2.500 h, €/kW"),
        "below_price": Label("Below 2,500 h, ct/kWh", "Unter 2.500 h, ct/kWh"),
        "above_capacity": Label("From 2,500 h, €/kW", "Ab 2.500 h, €/kW"),
        "above_price": Label("From 2,500 h, ct/kWh", "Ab 2.500 h, ct/kWh"),
        "monthly_capacity": Label("€/kW a month", "€/kW je Monat"),
    }


class PriceSheetPublished(ChargesEvent):
    """A year's prices in €/kW and ct/kWh, and in € a year where they go by time.

    Electricity has `levels`. Gas has `steps`, and for metered customers either zones or functions.
    Without any of these, the ledger works the prices out.
    """

    type = "price_sheet_published"
    german = "Preisblatt veröffentlicht"
    about = ("year", "status", "valid_from")
    networks = WITH_CHARGES
    sector_fields = {
        "electricity": ("levels", *UNMETERED_PRICES, "positions", *BILLING_RULES),
        "gas": (*gas.TABLES, *gas.FURTHER_PRICES),
    }
    example = {
        "year": 2026,
        "status": "final",
        "levels": {
            "MS": {
                "below_capacity": "20.00",
                "below_price": "1.77",
                "above_capacity": "49.88",
                "above_price": "0.57",
            }
        },
    }

    status: Annotated[str, one_of("status", ("provisional", "final"))]
    valid_from: Day | None = None
    levels: dict[Level, LevelPrices] = {}
    base_price: Fee | None = None
    unmetered_price: EnergyPrice | None = None
    unmetered_metering: Fee | None = None
    positions: dict[Name, PositionPrices] = Field(default={}, max_length=MAX_POSITIONS)
    rounds_hours: Flag = False
    bills_months_by_days: Flag = False
    steps: list[gas.Step] = Field(default=[], max_length=gas.MOST_TIERS)
    energy_zones: list[gas.EnergyZone] = Field(default=[], max_length=gas.MOST_TIERS)
    capacity_zones: list[gas.CapacityZone] = Field(default=[], max_length=gas.MOST_TIERS)
    energy_function: gas.Function | None = None
    capacity_function: gas.Function | None = None
    meters: dict[Name, gas.YearlyPrice] = Field(default={}, max_length=gas.MOST_NAMED)
    readings: dict[Name, gas.YearlyPrice] = Field(default={}, max_length=gas.MOST_NAMED)
    concession_fees: dict[Name, gas.CentsPrice] = Field(default={}, max_length=gas.MOST_NAMED)
    special_charges: dict[Name, gas.YearlyPrice] = Field(default={}, max_length=gas.MOST_NAMED)
    municipal_rebate: gas.Rebate | None = None

    labels = {
        "status": Label("Status", "Status"),
        "valid_from": Label("Valid from", "Gültig ab"),
        "unmetered_metering": Label("Metering without load, €", "SLP-Messstellenbetrieb, €"),
        "energy_zones": Label("Energy zones", "Arbeitszonen"),
        "capacity_zones": Label("Capacity zones", "Leistungszonen"),
        "energy_function": Label("Function of energy", "Funktion der Arbeit"),
        "capacity_function": Label("Function of capacity", "Funktion der Leistung"),
    }
    choice_labels = {
        "provisional": "vorläufig",
        "final": "endgültig",
    }

    def faults(self) -> Iterator[Fault]:
        yield from _outside(self, "valid_from")
        yield from self._gas_faults()
        seen = set()
        for label, each in self.positions.items():
            faults = [*each.misfits(self.year), *self._lacks_for(each)]
            if each.kind in (*positions.SINGLE, "monthly") and (each.kind, each.level) in seen:
                faults.append(("kind", say("appears twice")))
            seen.add((each.kind, each.level))
            yield from ((f"positions.{label}.{name}", fault) for name, fault in faults)
        if self.positions and not self.levels:
            yield fault_at(
                "positions",
                "need levels; for the ledger to work a sheet out, record price_position_set",
            )

    def _gas_faults(self) -> Iterator[Fault]:
        yield from gas.step_faults(self.steps)
        has = {}
        for name in ("energy", "capacity"):
            zones, function = getattr(self, f"{name}_zones"), getattr(self, f"{name}_function")
            yield from gas.limit_faults(f"{name}_zones", [zone.up_to for zone in zones], ".up_to")
            if zones and function:
                yield fault_at(f"{name}_function", "stands beside zones; give one of the two")
            has[name] = bool(zones or function)
        if has["energy"] != has["capacity"]:
            lacking = "capacity_zones" if has["energy"] else "energy_zones"
            yield fault_at(lacking, "are required, since metered customers pay for energy and peak")
        for name in gas.FURTHER_PRICES if not (self.steps or any(has.values())) else ():
            if getattr(self, name):
                yield fault_at(
                    name,
                    "needs steps or zones; for the ledger to work a sheet out, record "
                    "gas_pricing_chosen",
                )

    def _lacks_for(self, position: PositionPrices) -> Iterator[Fault]:
        """Yields a fault if a position has no price, and none can be derived from the sheet."""
        kind, level = position.kind, self.levels.get(position.level or "")
        has_price = any(getattr(position, name) is not None for name in positions.PRICES)
        if kind in (positions.HIGH, positions.LOW, "street_lighting") and not (
            position.energy_price is not None or position.share is not None
        ):
            yield fault_at("energy_price", "is required")
        is_derived = position.share is not None or not has_price or kind == "monthly"
        if kind in positions.METERS:
            general = (level and level.metering) if position.level else self.unmetered_metering
        else:
            general = level if position.level else self.unmetered_price
        if is_derived and general is None and kind != "vat":
            yield fault_at("kind", "follows from a general price that this sheet lacks")


class SalesReported(ChargesEvent):
    """Actual volumes, which the published prices turn into the achievable revenue.

    For a part of the year, give its energy, the year's peaks, and the points that it had. A
    monthly position's load is the sum of that part's monthly peaks.

    Gas has `groups`, such as one for each step and one for each metered customer. Metered
    customers can also be given together, by what fell into each zone of the price sheet.
    """

    type = "sales_reported"
    looks_back = True
    german = "Ist-Absatz gemeldet"
    effect = "account"
    about = ("year", "first_day")
    networks = WITH_CHARGES
    sector_fields = {
        "electricity": ("levels", "unmetered_energy", "unmetered_points", "positions"),
        "gas": (
            "groups",
            "energy_by_zone",
            "capacity_by_zone",
            "meters",
            "readings",
            "is_from_list",
        ),
    }
    example = {"year": 2026, "levels": {"MS": {"above_load": "8100", "above_energy": "39000000"}}}

    first_day: Day | None = None
    last_day: Day | None = None
    levels: dict[Level, Volumes] = {}
    unmetered_energy: Energy = _NONE
    unmetered_points: Count = _NONE
    other_revenue: Amount | None = None
    positions: dict[Name, PositionVolumes] = Field(default={}, max_length=MAX_POSITIONS)
    groups: dict[Name, gas.CustomerGroup] = Field(default={}, max_length=gas.MOST_GROUPS)
    energy_by_zone: list[Energy] = Field(default=[], max_length=gas.MOST_TIERS)
    capacity_by_zone: list[Load] = Field(default=[], max_length=gas.MOST_TIERS)
    meters: dict[Name, Count] = Field(default={}, max_length=gas.MOST_NAMED)
    readings: dict[Name, Count] = Field(default={}, max_length=gas.MOST_NAMED)
    is_from_list: Flag = False

    labels = {
        "first_day": Label("First day", "Erster Tag"),
        "last_day": Label("Last day", "Letzter Tag"),
        "other_revenue": Label("Other revenue from charges", "Weitere Erlöse aus Netzentgelten"),
        "energy_by_zone": Label("Energy by zone, kWh", "Arbeit je Zone, kWh"),
        "capacity_by_zone": Label("Peak by zone, kW", "Leistung je Zone, kW"),
    }

    def faults(self) -> Iterator[Fault]:
        yield from _outside(self, "first_day", "last_day")
        first, last = self.first_day, self.last_day
        if bool(first) != bool(last) or (first and last and last < first):
            yield fault_at("last_day", "and first_day are given together, in their order")
        yield from gas.group_faults(self.groups, is_part_of_year=bool(first))
        if bool(self.energy_by_zone) != bool(self.capacity_by_zone):
            yield fault_at(
                "capacity_by_zone", "and energy_by_zone are given together or not at all"
            )

    def faults_in(self, network: NetworkKind) -> Iterator[Fault]:
        yield from super().faults_in(network)
        if network.sector == "electricity" and "levels" not in self.model_fields_set:
            yield fault_at("levels", "is required")
        if network == ("gas", "distribution") and not (self.groups or self.energy_by_zone):
            yield fault_at("groups", "is required")
