"""Load files: a customer's withdrawal, perhaps pooled, and the joint peak of transmission."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from functools import reduce

from regledger import clock
from regledger.errors import InvalidQuestion, UnreadableFile
from regledger.events import JointPeakReported, WithdrawalReported
from regledger.events.base import POOL
from regledger.events.envelope import Import
from regledger.figures import EXACT
from regledger.files.importers.base import Job
from regledger.files.load_series import local, read_series
from regledger.words import Option, Sentence, listed, say

_ZERO = Decimal(0)
_POOLINGS: dict[str, Callable[[Decimal], Decimal]] = {
    # § 17 Abs. 2a Satz 4: at one node the points are netted; otherwise only withdrawals add up.
    "netted": lambda load: load,
    "same-direction": lambda load: max(load, _ZERO),
}


def _sum(values: Iterable[Decimal]) -> Decimal:
    return reduce(EXACT.add, values, _ZERO)


def _points(job: Job) -> dict[datetime, list[Decimal]]:
    """All columns of all files, interval by interval."""
    readers = [
        job.reader,
        *(replace(job.reader, file=file, problems=[]) for file in job.further_files),
    ]
    first, *others = series = [
        read_series(reader, job.options.unit, job.options.marks) for reader in readers
    ]
    for other in others:
        if odd := first.loads.keys() ^ other.loads.keys():
            raise UnreadableFile(
                say(
                    "Only one of {first} and {other} has the interval from {start}.",
                    "Nur eine der Dateien {first} und {other} enthält die Viertelstunde "
                    "ab {start}.",
                    first=first.name,
                    other=other.name,
                    start=local(min(odd)),
                )
            )
    return {
        start: [load for each in series for load in each.loads[start]]
        for start in sorted(first.loads)
    }


def _pooled(points: dict[datetime, list[Decimal]], pooling: str | None) -> dict[datetime, Decimal]:
    """What is fed in is no withdrawal."""
    if pooling not in _POOLINGS and len(next(iter(points.values()))) > 1:
        raise InvalidQuestion(
            say(
                "Several series need {option}: netted, or same-direction (§ 17 Abs. 2a StromNEV).",
                "Geben Sie für mehrere Lastgänge {netted} oder {same} an (§ 17 Abs. 2a StromNEV).",
                option=Option("pooling"),
                netted=Option("pooling", "netted"),
                same=Option("pooling", "same-direction"),
            )
        )
    counted = _POOLINGS.get(pooling or "", _POOLINGS["netted"])
    return {start: max(_sum(map(counted, loads)), _ZERO) for start, loads in points.items()}


def _peak(job: Job, loads: dict[datetime, Decimal]) -> tuple[Decimal, int, Sentence]:
    """The peak, the year that the event is for, and where the peak stands."""
    at = max(loads, key=loads.__getitem__)
    first, last = (clock.day_of(edge(loads)) for edge in (min, max))
    if first.year != last.year and not job.options.year:
        raise InvalidQuestion(
            say(
                "The load runs from {first} to {last}. Say which year it is for, with {option}.",
                "Der Lastgang reicht vom {first} bis zum {last}. Geben Sie mit {option} an, "
                "für welches Jahr er gilt.",
                first=first,
                last=last,
                option=Option("year"),
            )
        )
    if not 364 <= (last - first).days <= 365:
        job.reader.notes.append(
            say(
                "The load covers {first} to {last}, which is not one year.",
                "Der Lastgang reicht vom {first} bis zum {last} und umfasst damit nicht genau "
                "ein Jahr.",
                first=first,
                last=last,
            )
        )
    if not job.options.level:
        raise InvalidQuestion(
            say(
                "Say which level the load belongs to, with {option}.",
                "Geben Sie mit {option} an, zu welcher Netz- oder Umspannebene der "
                "Lastgang gehört.",
                option=Option("level"),
            )
        )
    others = listed(
        (say("with {file}, ", "mit {file}, ", file=file.label) for file in job.further_files), ""
    )
    return (
        loads[at],
        job.options.year or first.year,
        say(
            "{others}peak from {start}",
            "{others}Höchstlast ab {start}",
            others=others,
            start=local(at),
        ),
    )


def withdrawal(job: Job) -> Import:
    network, points = job.required_network(), _points(job)
    loads = _pooled(points, job.options.pooling)
    peak, year, place = _peak(job, loads)
    months: dict[str, Decimal] = {}
    for start, load in loads.items():
        month = f"{clock.day_of(start):%Y-%m}"
        months[month] = max(load, months.get(month, _ZERO))
    label = job.options.label or job.reader.file.label.partition(", sha256")[0]
    data = {"year": year, "label": label, "level": job.options.level, "peak": peak}
    data |= {
        # Pooling is for the capacity price alone: all energy that is drawn is paid for.
        "energy": EXACT.divide(_sum(_pooled(points, "same-direction").values()), 4),
        "monthly_peaks": _sum(months.values()),
    }
    # What a load file cannot say stays as it was recorded.
    known = network.facts.one(WithdrawalReported, year, label)
    result = job.start()
    job.offer(
        result,
        WithdrawalReported,
        (known.data if known else {}) | data,
        job.day,
        place,
        stream=network.id,
    )
    return result


def joint_peak(job: Job) -> Import:
    peak, year, place = _peak(job, _pooled(_points(job), "netted"))
    result = job.start()
    job.offer(
        result,
        JointPeakReported,
        {"year": year, "level": job.options.level, "peak": peak},
        job.day,
        place,
        stream=POOL,
    )
    return result
