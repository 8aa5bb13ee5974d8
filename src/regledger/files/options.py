"""What a user can say about a file, on the command line, in the API and in the browser."""

from collections.abc import Mapping
from typing import Any, Literal, Self

from pydantic import ValidationError

from regledger.errors import InvalidQuestion
from regledger.events.base import Model
from regledger.events.fields import Name, PastDay, Slug, Year

Mark = Literal["comma", "point"]
LoadUnit = Literal["kW", "MW", "kWh", "MWh"]
Edge = Literal["start", "end"]
PoolingRule = Literal["netted", "same-direction"]


class ImportOptions(Model):
    network: Slug | None = None
    decimal: Mark | None = None
    base: Year | None = None
    year: Year | None = None
    occurred_on: PastDay | None = None
    level: Name | None = None
    label: Name | None = None
    unit: LoadUnit | None = None
    marks: Edge | None = None
    pooling: PoolingRule | None = None

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> Self:
        try:
            return cls.model_validate(given)
        except ValidationError as error:
            causes = (
                f"{e['loc'][0]}: {e['msg'].removeprefix('Value error, ')}" for e in error.errors()
            )
            raise InvalidQuestion("; ".join(causes)) from None
