"""Network charges for gas: a price sheet's tables, the customers and the operator's choices."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Annotated

from pydantic import Field

from regledger.events.base import Fault, LabelledModel, fault_at
from regledger.events.declarations import Networks
from regledger.events.fields import (
    Count,
    Energy,
    Flag,
    Load,
    Name,
    Peak,
    Positive,
    PositiveAmount,
    Share,
    fraction,
    number,
    one_of,
    positive,
    price,
)
from regledger.events.positions import ChargesEvent
from regledger.law import gas_charges as law
from regledger.law.firmness import Firmness
from regledger.words import Label

MOST_TIERS = 60
MOST_NAMED = 200
MOST_GROUPS = 5000

EnergyLimit = Annotated[Decimal, positive("kWh")]
YearlyPrice = Annotated[Decimal, price("€/a", "0")]
CentsPrice = Annotated[Decimal, number("0", "100", "euros", "ct/kWh")]
Exponent = Annotated[Decimal, number("0.01", "10", "number")]
CurvePrice = Annotated[Decimal, number("0", "1000", "number")]
Rebate = Annotated[Decimal, fraction("0", law.HIGHEST_REBATE)]
GAS_DISTRIBUTION = Networks("gas", "distribution")

# The fields of a gas price sheet that price the use of the network, and those that go with them.
TABLES = ("steps", "energy_zones", "capacity_zones", "energy_function", "capacity_function")
NAMED_PRICES = ("meters", "readings", "concession_fees", "special_charges")
FURTHER_PRICES = (*NAMED_PRICES, "municipal_rebate")


class Step(LabelledModel):
    """Its price is for the whole energy of a customer without load metering."""

    up_to: EnergyLimit | None = None
    base_price: Annotated[Decimal, price("€/a")] | None = None
    monthly_base_price: Annotated[Decimal, price("€")] | None = None
    price: CentsPrice

    labels = {
        "up_to": Label("Up to", "Bis einschließlich"),
        "monthly_base_price": Label("Base price a month, €", "Grundpreis je Monat, €"),
        "price": Label("Price", "Preis"),
    }


class EnergyZone(LabelledModel):
    """Its price is for the energy above the zone below. `base_amount` pays for all below."""

    up_to: EnergyLimit | None = None
    base_amount: PositiveAmount | None = None
    price: CentsPrice

    labels = {"base_amount": Label("Base amount, €", "Sockelbetrag, €")}


class CapacityZone(LabelledModel):
    up_to: Peak | None = None
    base_amount: PositiveAmount | None = None
    price: Annotated[Decimal, number("0", "1000", "euros", "€/kW")]


class Function(LabelledModel):
    """The price is d + a / (1 + (x/b)^c), in ct/kWh of x kWh or in €/kW of x kW."""

    a: CurvePrice
    b: Positive
    c: Exponent
    d: CurvePrice

    labels = {
        "a": Label("A: local distribution", "A: Briefmarke Ortsverteilnetz"),
        "b": Label("B: turning point", "B: Wendepunkt"),
        "c": Label("C: exponent", "C: Exponent"),
        "d": Label("D: local transport", "D: Briefmarke Ortstransportnetz"),
    }


def limit_faults(field: str, limits: Sequence[Decimal | None], suffix: str = "") -> Iterator[Fault]:
    """Yields a fault for each upper limit that is missing or does not rise."""
    for index, (before, limit) in enumerate(pairwise(limits)):
        if before is None:
            yield fault_at(f"{field}.{index}{suffix}", "is required, except in the last row")
        elif limit is not None and limit <= before:
            yield fault_at(f"{field}.{index + 1}{suffix}", "is not above that of the row before")


def step_faults(steps: Sequence[Step]) -> Iterator[Fault]:
    yield from limit_faults("steps", [step.up_to for step in steps], ".up_to")
    for index, step in enumerate(steps):
        if (step.base_price is None) == (step.monthly_base_price is None):
            yield fault_at(
                f"steps.{index}.base_price",
                "give it either by the year or by the month, even if it is 0",
            )


class CustomerGroup(LabelledModel):
    """Customers of about the same size: their number of `points`, and their sums of kWh and kW.

    `yearly_energy` is needed only in the sales of a part of a year, where it chooses the step.
    """

    level: Annotated[str, one_of("level", law.LEVELS)]
    points: Positive
    energy: Energy
    peak: Load | None = None
    yearly_energy: Energy | None = None
    is_municipal: Flag = False

    labels = {
        "yearly_energy": Label("Energy of the whole year, kWh", "Arbeit des ganzen Jahres, kWh"),
        "is_municipal": Label("With the municipal rebate", "Mit Kommunalrabatt"),
    }


def group_faults(groups: dict[str, CustomerGroup], is_part_of_year: bool) -> Iterator[Fault]:
    for label, group in groups.items():
        place = f"groups.{label}"
        if group.level == law.METERED and group.peak is None:
            yield fault_at(f"{place}.peak", "is required")
        if is_part_of_year and group.yearly_energy is None:
            yield fault_at(f"{place}.yearly_energy", "is required for a part of a year")
        elif not is_part_of_year and group.yearly_energy not in (None, group.energy):
            yield fault_at(f"{place}.yearly_energy", "belongs only to a part of a year")
        elif group.yearly_energy is not None and group.yearly_energy < group.energy:
            yield fault_at(f"{place}.yearly_energy", "is less than the energy of its part")


class GasSalesForecastReported(ChargesEvent):
    """The customers that a gas network expects in a year, and their meters and readings by name.

    `is_from_list` says that an import has put the unmetered customers into narrow groups.
    """

    type = "gas_sales_forecast_reported"
    german = "Absatzprognose Gas gemeldet"
    networks = GAS_DISTRIBUTION
    firmness = Firmness.ESTIMATED
    example = {
        "year": 2026,
        "groups": {
            "Haushalte": {"level": "SLP", "points": "400", "energy": "8000000"},
            "Ziegelei": {"level": "RLM", "points": "1", "energy": "4000000", "peak": "1500"},
        },
        "meters": {"G4": "400"},
    }

    groups: dict[Name, CustomerGroup] = Field(max_length=MOST_GROUPS)
    meters: dict[Name, Count] = Field(default={}, max_length=MOST_NAMED)
    readings: dict[Name, Count] = Field(default={}, max_length=MOST_NAMED)
    is_from_list: Flag = False

    labels = {
        "groups": Label("Groups of customers", "Kundengruppen"),
        "meters": Label("Meter operation, by meter", "Messstellenbetrieb nach Zähler"),
        "readings": Label("Measuring, by reading", "Messung nach Ablesung"),
        "is_from_list": Label("Grouped from a list", "Aus einer Kundenliste gruppiert"),
    }

    def faults(self) -> Iterator[Fault]:
        yield from group_faults(self.groups, is_part_of_year=False)
        if not any(group.energy for group in self.groups.values()):
            yield fault_at("groups", "hold no energy")


class GasPricingChosen(ChargesEvent):
    """How the ledger works out a gas network's prices, from `year` on.

    The limits are the upper ones. With `steps` instead of `step_limits`, those prices are fixed and
    the zones carry the rest. Meters, readings, fees and special charges are published as given.
    """

    type = "gas_pricing_chosen"
    german = "Entgeltbildung Gas gewählt"
    networks = GAS_DISTRIBUTION
    firmness = Firmness.ESTIMATED
    example = {
        "year": 2026,
        "transport_share": "0.25",
        "energy_share": "0.3",
        "energy_turning_point": "6000000",
        "energy_exponent": "1.4",
        "capacity_turning_point": "3000",
        "capacity_exponent": "1",
        "step_limits": ["10000", "50000", "1500000"],
        "energy_limits": ["2000000", "10000000"],
        "capacity_limits": ["1000", "5000"],
        "meters": {"G4": "13.75"},
    }

    transport_share: Share
    energy_share: Share
    energy_turning_point: EnergyLimit
    energy_exponent: Exponent
    capacity_turning_point: Peak
    capacity_exponent: Exponent
    peak_factor: Annotated[Decimal, number("0.01", "100", "number")] | None = None
    peak_exponent: Exponent | None = None
    step_limits: list[EnergyLimit] = Field(default=[], max_length=MOST_TIERS)
    energy_limits: list[EnergyLimit] = Field(default=[], max_length=MOST_TIERS)
    capacity_limits: list[Peak] = Field(default=[], max_length=MOST_TIERS)
    steps: list[Step] = Field(default=[], max_length=MOST_TIERS)
    meters: dict[Name, YearlyPrice] = Field(default={}, max_length=MOST_NAMED)
    readings: dict[Name, YearlyPrice] = Field(default={}, max_length=MOST_NAMED)
    concession_fees: dict[Name, CentsPrice] = Field(default={}, max_length=MOST_NAMED)
    special_charges: dict[Name, YearlyPrice] = Field(default={}, max_length=MOST_NAMED)
    municipal_rebate: Rebate | None = None

    labels = {
        "transport_share": Label("Share of local transport", "Anteil Ortstransportnetz"),
        "energy_share": Label("Share of energy", "Anteil Arbeit"),
        "energy_turning_point": Label("Turning point of energy, kWh", "Wendepunkt Arbeit, kWh"),
        "energy_exponent": Label("Exponent of energy", "Exponent Arbeit"),
        "capacity_turning_point": Label("Turning point of capacity, kW", "Wendepunkt Leistung, kW"),
        "capacity_exponent": Label("Exponent of capacity", "Exponent Leistung"),
        "peak_factor": Label("Factor of an unmetered peak", "Faktor der SLP-Höchstlast"),
        "peak_exponent": Label("Exponent of an unmetered peak", "Exponent der SLP-Höchstlast"),
        "step_limits": Label("Limits of the steps, kWh", "Grenzen der Stufen, kWh"),
        "energy_limits": Label("Limits of the energy zones, kWh", "Grenzen der Arbeitszonen, kWh"),
        "capacity_limits": Label(
            "Limits of the capacity zones, kW", "Grenzen der Leistungszonen, kW"
        ),
        "steps": Label("Steps", "Stufen"),
        "concession_fees": Label("Concession fees", "Konzessionsabgaben"),
        "special_charges": Label("Special charges (§ 20)", "Sonderentgelte (§ 20)"),
        "municipal_rebate": Label("Municipal rebate", "Kommunalrabatt"),
    }

    def faults(self) -> Iterator[Fault]:
        for field in ("step_limits", "energy_limits", "capacity_limits"):
            yield from limit_faults(field, getattr(self, field))
        yield from step_faults(self.steps)
        if self.steps and self.step_limits:
            yield fault_at(
                "step_limits", "have no effect beside fixed steps; leave one of them out"
            )
        if bool(self.energy_limits) != bool(self.capacity_limits):
            yield fault_at("capacity_limits", "and energy_limits are given together or not at all")
        if not (self.steps or self.step_limits or self.energy_limits):
            yield fault_at("step_limits", "is required")
