"""A short way to write down the demo's events."""

from typing import Any

Draft = dict[str, Any]


def event(
    stream: str, event_type: str, day: str, source: str | None = None, /, **data: Any
) -> Draft:
    return {
        "stream": stream,
        "type": event_type,
        "occurred_on": day,
        "source": source,
        "data": data,
    }


def by_year(first: int, *amounts: int) -> dict[int, int]:
    return dict(enumerate(amounts, first))
