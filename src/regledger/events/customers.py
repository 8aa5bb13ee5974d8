"""Single customers, and the generators that are paid avoided charges."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated

from regledger.events.base import Fault, NetworkKind, fault_at
from regledger.events.declarations import Networks, Subject
from regledger.events.fields import (
    Energy,
    Flag,
    Load,
    Month,
    Name,
    Peak,
    Positive,
    PositiveAmount,
    Share,
    one_of,
    price,
    whole,
)
from regledger.events.positions import (
    WITH_CHARGES,
    ChargesEvent,
    Level,
)
from regledger.figures import constant, total
from regledger.law.gas_charges import METERED
from regledger.law.single_charges import SINGULAR_LEVELS
from regledger.law.tariffs import (
    LEVELS,
)
from regledger.words import Label, listed

# The level of a customer without load metering.
SLP = "SLP"


class WithdrawalReported(ChargesEvent):
    """One customer's peak in kW and energy in kWh, and what § 19 StromNEV needs to know.

    A gas customer's `level` is SLP or RLM, and its peak is that of an hour.
    `load_days` is the length of the load series behind them, if that was not one whole year.
    """

    type = "withdrawal_reported"
    told_apart_by = "label"
    german = "Entnahme gemeldet"
    about = ("year", "label")
    subject = Subject.CUSTOMERS
    networks = WITH_CHARGES
    sector_fields = {
        "electricity": (
            "monthly_peaks",
            "peaks_by_month",
            "high_load_peak",
            "agreed_charge",
            "singular_costs",
            "loss_share",
            "least_drop",
            "least_drop_share",
            "high_energy",
            "low_energy",
            "position",
        )
    }
    sector_choices = {"electricity": {"level": (*LEVELS, SLP)}, "gas": {"level": (SLP, METERED)}}
    example = {
        "year": 2026,
        "label": "Paper mill",
        "level": "MS",
        "peak": "2000",
        "energy": "15200000",
    }

    label: Name
    level: Annotated[str, one_of("level", (*LEVELS, SLP, METERED))]
    peak: Peak | None = None
    energy: Energy
    monthly_peaks: Load | None = None
    peaks_by_month: dict[Month, Load] = {}
    high_load_peak: Load | None = None
    agreed_charge: PositiveAmount | None = None
    singular_costs: PositiveAmount | None = None
    loss_share: Share | None = None
    load_days: Positive | None = None
    least_drop: Load | None = None
    least_drop_share: Share | None = None
    high_energy: Energy | None = None
    low_energy: Energy | None = None
    position: Name | None = None

    labels = {
        "monthly_peaks": Label("Sum of monthly peaks, kW", "Summe der Monatshöchstlasten, kW"),
        "peaks_by_month": Label("Peak of each month, kW", "Höchstlast je Monat, kW"),
        "high_load_peak": Label("Peak at high load, kW", "Höchstlast im Hochlastzeitfenster, kW"),
        "agreed_charge": Label("Agreed charge", "Vereinbartes Entgelt"),
        "singular_costs": Label("Costs of singly used assets", "Kosten singulärer Betriebsmittel"),
        "loss_share": Label("Share not fed back", "Speicherverlustanteil"),
        "least_drop": Label("Least drop, kW", "Mindestverlagerung, kW"),
        "least_drop_share": Label("Threshold", "Erheblichkeitsschwelle"),
        "high_energy": Label("Energy in the high band, kWh", "Arbeit im Hochtarif, kWh"),
        "low_energy": Label("Energy in the low band, kWh", "Arbeit im Niedertarif, kWh"),
    }

    def faults(self) -> Iterator[Fault]:
        metered = (
            "high_load_peak",
            "agreed_charge",
            "loss_share",
            "least_drop",
            "least_drop_share",
        )
        for name in metered if self.level == SLP else ("high_energy", "low_energy"):
            if getattr(self, name) is not None:
                yield fault_at(
                    name,
                    "does not belong to the level {level:name}; leave it out",
                    level=self.level,
                )
        if (self.high_energy is None) != (self.low_energy is None) or (
            (self.high_energy or 0) + (self.low_energy or 0) > self.energy
        ):
            yield fault_at(
                "high_energy", "and low_energy are given together, as parts of the energy"
            )
        summed = total(map(constant, self.peaks_by_month.values())).value
        if self.peaks_by_month and self.monthly_peaks not in (None, summed):
            yield fault_at("peaks_by_month", "do not add up to the sum of the monthly peaks")
        if not self.peak and self.level != SLP:
            yield fault_at("peak", "is required")
        elif self.peak and (self.high_load_peak or 0) > self.peak:
            yield fault_at("high_load_peak", "is more than the peak")
        if self.singular_costs is not None and self.level not in SINGULAR_LEVELS:
            yield fault_at(
                "singular_costs",
                "are for the levels {levels}",
                levels=listed(SINGULAR_LEVELS, spec="name"),
            )


class AvoidanceReported(ChargesEvent):
    """A level's figures for § 18 StromNEV, with the upstream prices that count under § 120 EnWG.

    `paid_share` is what the phase-out leaves of them. Leave it out if they are cut already.
    """

    type = "avoidance_reported"
    german = "Vermeidungsarbeit und -leistung gemeldet"
    about = ("year", "level")
    subject = Subject.CUSTOMERS
    networks = Networks(sector="electricity", role="distribution")
    example = {
        "year": 2025,
        "level": "MS",
        "peak": "10000",
        "draw_load": "9000",
        "energy": "52000000",
        "draw_energy": "44000000",
        "capacity_price": "60.00",
        "energy_price": "0.15",
    }

    level: Level
    peak: Load
    draw_load: Load
    energy: Energy
    draw_energy: Energy
    capacity_price: Annotated[Decimal, price("€/kW", "0")]
    energy_price: Annotated[Decimal, price("ct/kWh", "0")]
    paid_share: Share | None = None

    labels = {"paid_share": Label("Share still paid", "Noch gezahlter Anteil")}

    def faults_in(self, network: NetworkKind) -> Iterator[Fault]:
        yield from super().faults_in(network)
        if network.role != "distribution":
            yield fault_at("level", "§ 18 StromNEV is for distribution only")


class GenerationReported(ChargesEvent):
    """A plant's feed-in in kWh, and in kW at the moment of its level's peak, if that is metered."""

    type = "generation_reported"
    told_apart_by = "label"
    german = "Dezentrale Einspeisung gemeldet"
    about = ("year", "label")
    subject = Subject.CUSTOMERS
    example = {
        "year": 2025,
        "label": "Heating plant",
        "level": "MS",
        "commissioned": 2012,
        "energy": "8000000",
        "load": "1500",
    }

    label: Name
    level: Level
    commissioned: Annotated[int, whole(1880, 2100)]
    energy: Energy
    load: Load | None = None
    volatile: Flag = False
    smoothed: Flag = False
    support: Annotated[str, one_of("support", ("unsupported", "passed_on", "tendered"))] = (
        "unsupported"
    )

    labels = {
        "commissioned": Label("Commissioned in", "Jahr der Inbetriebnahme"),
        "volatile": Label("Volatile", "Volatil"),
        "smoothed": Label("Smoothed", "Verstetigt"),
        "support": Label("Support", "Förderung"),
    }
    choice_labels = {
        "unsupported": "ungefördert",
        "passed_on": "EEG oder KWKG",
        "tendered": "KWK-Ausschreibung",
    }
