"""What a user can say about a file, on the command line, in the API and in the browser."""

import re
from collections.abc import Mapping
from typing import Any, Literal, Self

from pydantic import ValidationError

from regledger.errors import InvalidQuestion, said
from regledger.events.base import Model
from regledger.events.fields import Name, PastDay, Slug, Year
from regledger.words import Sentence, Text, listed, say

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
            raise InvalidQuestion(listed(map(_cause, error.errors()), "; ")) from None


def _cause(error: Mapping[str, Any]) -> Sentence:
    cause: Sentence | Text = Text(error["msg"], "diese Angabe ist nicht zulässig")
    if error["type"] == "value_error":
        cause = said(error["ctx"]["error"])
    elif error["type"] == "literal_error":
        choices = re.findall("'(.*?)'", error["ctx"]["expected"])
        cause = Text(error["msg"], "möglich sind " + ", ".join(f"`{c}`" for c in choices))
    return say("{name:name}: {cause}", "{name:name}: {cause}", name=error["loc"][0], cause=cause)
