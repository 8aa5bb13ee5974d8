"""The public figures that travel with the product, as ordinary events."""

import csv
import hashlib
import json
from collections.abc import Iterator
from importlib.resources import files
from typing import Any

from regledger.events.base import PUBLIC
from regledger.events.envelope import SHIPPED_PREFIX, canonical
from regledger.words import Text

# Their sources are stored in English, and stored events never change.
_PHRASES = (
    Text(", decision "),
    Text(", determination under "),
    Text(", mean under "),
    Text(", table "),
    Text("; debt under "),
    Text("; date unconfirmed"),
    Text("; docket and date unconfirmed"),
    Text("; dated at the deadline of "),
    Text("; may be 0.01 to 0.02 points off"),
    Text("From the Deutsche Bundesbank's mean bond yield of the year"),
    Text("Ten-year mean of the Deutsche Bundesbank's bond yields"),
)


def german_source(source: str) -> str:
    for phrase in _PHRASES:
        source = source.replace(phrase.en, phrase.de)
    return source


def shipped_events() -> Iterator[dict[str, Any]]:
    """Yields the public figures that are shipped with the package, as events.

    Each key comes from the content, so a figure corrected in a later release is a new event.
    """
    table = files(__package__).joinpath("shipped.tsv").read_text(encoding="utf-8")
    for row in csv.DictReader(table.splitlines(), delimiter="\t", quoting=csv.QUOTE_NONE):
        data = json.loads(row["data"])
        content = f"{row['type']} {row['occurred_on']} {canonical(data)}"
        key = SHIPPED_PREFIX + hashlib.sha256(content.encode()).hexdigest()[:10]
        yield {**row, "stream": PUBLIC, "key": key, "data": data}
