"""What a user can say about a file, on the command line, in the API and in the browser."""

from collections.abc import Mapping
from typing import Any, Literal, Self

from pydantic import ValidationError

from regledger.errors import InvalidQuestion
from regledger.events.base import Model
from regledger.events.fields import Name, PastDay, Slug, Year


class ImportOptions(Model):
    network: Slug | None = None
    decimal: Literal["comma", "point"] | None = None
    base: Year | None = None
    year: Year | None = None
    occurred_on: PastDay | None = None
    level: Name | None = None
    label: Name | None = None
    unit: Literal["kW", "MW", "kWh", "MWh"] | None = None
    marks: Literal["start", "end"] | None = None
    pooling: Literal["netted", "same-direction"] | None = None

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> Self:
        try:
            return cls.model_validate(given)
        except ValidationError as error:
            causes = (
                f"{e['loc'][0]}: {e['msg'].removeprefix('Value error, ')}" for e in error.errors()
            )
            raise InvalidQuestion("; ".join(causes)) from None
