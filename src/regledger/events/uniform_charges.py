"""What the transmission operators exchange for their uniform charges."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated

from regledger.events.base import Fault, fault_at
from regledger.events.charges import LevelForecast, Rounding
from regledger.events.declarations import Subject
from regledger.events.fields import (
    Peak,
    Positive,
    PositiveAmount,
    Slug,
    one_of,
    positive,
)
from regledger.events.pool import EqualisationYear, PoolEvent
from regledger.law.tariffs import (
    TRANSMISSION_LEVELS,
)
from regledger.words import Label

TransmissionLevel = Annotated[str, one_of("level", TRANSMISSION_LEVELS)]


class ExchangedLevel(LevelForecast):
    costs: PositiveAmount


class TransmissionDataExchanged(PoolEvent):
    """An operator's data under § 14d StromNEV. Without `levels`, the ledger fills in its own."""

    type = "transmission_data_exchanged"
    german = "Daten für die einheitlichen Entgelte ausgetauscht"
    about = ("year", "operator")
    subject = Subject.UNIFORM_CHARGES
    example = {
        "year": 2026,
        "operator": "uenb-nord",
        "cap": "2100000000",
        "levels": {
            "HoeS": {
                "costs": "2000000000",
                "peak": "20000000",
                "above_load": "24000000",
                "above_energy": "110000000000",
            }
        },
    }

    year: EqualisationYear
    operator: Slug
    cap: Annotated[Decimal, positive("€")] | None = None
    levels: dict[TransmissionLevel, ExchangedLevel] = {}

    labels = {"operator": Label("Operator", "Übertragungsnetzbetreiber")}

    def faults(self) -> Iterator[Fault]:
        if bool(self.cap) != bool(self.levels):
            yield fault_at("cap", "and levels are given together or not at all")

    def operators_named(self) -> Iterator[tuple[str, str]]:
        yield "operator", self.operator


class JointPeakReported(PoolEvent):
    """The transmission operators' joint peak at a level, in kW (§ 16 Abs. 1 StromNEV)."""

    type = "joint_peak_reported"
    german = "Gemeinsame Jahreshöchstlast gemeldet"
    about = ("year", "level")
    subject = Subject.UNIFORM_CHARGES
    example = {"year": 2026, "level": "HoeS", "peak": "52000000"}

    year: EqualisationYear
    level: TransmissionLevel
    peak: Peak
    load_days: Positive | None = None


class UniformRoundingAgreed(PoolEvent):
    """How the uniform charges are rounded from `year` on. `down`, they earn at most their costs."""

    type = "uniform_rounding_agreed"
    german = "Rundung der einheitlichen Entgelte abgestimmt"
    subject = Subject.UNIFORM_CHARGES
    example = {"year": 2027, "rounding": "down"}

    year: EqualisationYear
    rounding: Rounding


class FederalSubsidySet(PoolEvent):
    """A year's whole subsidy (§§ 24b, 24c EnWG). It is split in the ratio of the exchanged caps."""

    type = "federal_subsidy_set"
    german = "Bundeszuschuss festgesetzt"
    subject = Subject.UNIFORM_CHARGES
    example = {"year": 2026, "amount": "1500000000"}

    year: EqualisationYear
    amount: PositiveAmount
