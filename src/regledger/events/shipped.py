"""The public figures that travel with the product, as ordinary events."""

import csv
import hashlib
import json
from collections.abc import Iterator
from importlib.resources import files
from typing import Any

from regledger.events.base import PUBLIC
from regledger.events.envelope import SHIPPED_PREFIX, canonical


def shipped_events() -> Iterator[dict[str, Any]]:
    """Each key comes from the content, so a figure corrected in a later release is a new event."""
    table = files(__package__).joinpath("shipped.tsv").read_text(encoding="utf-8")
    for row in csv.DictReader(table.splitlines(), delimiter="\t", quoting=csv.QUOTE_NONE):
        data = json.loads(row["data"])
        content = f"{row['type']} {row['occurred_on']} {canonical(data)}"
        key = SHIPPED_PREFIX + hashlib.sha256(content.encode()).hexdigest()[:10]
        yield {**row, "stream": PUBLIC, "key": key, "data": data}
