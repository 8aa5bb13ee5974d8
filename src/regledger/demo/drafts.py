"""A short way to write down the demo's events."""

from typing import Any

Draft = dict[str, Any]
# A correction has the date of what it corrects. This key holds the later day of its entry.
NOTICED_ON = "noticed_on"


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
