"""What only the comparison by structure class and the investment report need."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated

from pydantic import Field

from regledger.events.base import Fault, LabelledModel, fault_at
from regledger.events.cap import YearEvent
from regledger.events.declarations import Networks, Subject
from regledger.events.fields import Count, Positive, Remark, one_of
from regledger.law.tariffs import LEVELS
from regledger.words import Label


class LevelStructure(LabelledModel):
    size: Positive
    size_in_east: Count = Decimal(0)
    area_supplied: Positive

    labels = {
        "size": Label("Circuit length or installed capacity", "Stromkreislänge oder Trafoleistung"),
        "size_in_east": Label("Of which in the East", "Davon im Osten"),
        "area_supplied": Label("Area supplied", "Versorgte Fläche"),
    }


class StructureReported(YearEvent):
    """Each level's circuit km, or a transformation's installed kVA, and the km² it supplies."""

    type = "structure_reported"
    german = "Strukturmerkmale gemeldet"
    subject = Subject.REVIEW
    networks = Networks("electricity", "distribution")
    in_template = False
    example = {"year": 2025, "levels": {"NS": {"size": "820", "area_supplied": "31"}}}

    levels: dict[Annotated[str, one_of("level", LEVELS)], LevelStructure] = Field(min_length=1)

    def faults(self) -> Iterator[Fault]:
        for name, level in self.levels.items():
            if level.size_in_east > level.size:
                yield fault_at(f"levels.{name}.size_in_east", "is more than the whole")


class AssetConditionDescribed(YearEvent):
    """The operator's own words on the condition of its assets, for the report of § 21 ARegV."""

    type = "asset_condition_described"
    german = "Zustand der Anlagen beschrieben"
    subject = Subject.REVIEW
    is_setting = True
    in_template = False
    example = {"year": 2025, "condition": ["Die Kabel der Innenstadt werden bis 2030 erneuert."]}

    condition: list[Remark] = Field(min_length=1, max_length=20)

    labels = {"condition": Label("Condition, by paragraph", "Zustand, absatzweise")}
