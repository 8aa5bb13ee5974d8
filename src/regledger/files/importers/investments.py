"""Turns a file's subtotals into events that replace or add to years of the recorded register."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from regledger.calculations.capital.register import life_notes
from regledger.errors import InvalidQuestion, Problem, quoted
from regledger.events import InvestmentsReported
from regledger.figures import EXACT, Note, sentences
from regledger.files.importers import replacements
from regledger.files.importers.base import Job
from regledger.files.importers.subtotals import NAMED, Key, Subtotals, event_data
from regledger.files.reader import some
from regledger.law.capital.asset_groups import kind_of_group
from regledger.projections.entries import Entry, unless_default
from regledger.projections.facts import Facts
from regledger.words import Option, Sentence, folded, listed, say

_ADDED_TO = "added to"  # for programs
_DIGEST = re.compile(r"sha256 ([0-9a-f]{12})")
_DIGESTS_KEPT = 20
_OTHERS = {"contributions": "Zuschüsse", "under_construction": "Anlagen im Bau"}


def spelled_as_recorded(facts: Facts, owner: str | None) -> str | None:
    """Returns the owner's name in the spelling that the ledger already has, if it has one.

    Otherwise "STADT" would become a second owner beside "Stadt", with the same assets.
    """
    known = (entry.data.get("owner") for entry in facts.all(InvestmentsReported))
    alike = sorted(name for name in known if name and owner and folded(name) == folded(owner))
    return owner if owner in alike or not alike else alike[0]


def _recorded(facts: Facts, key: Key) -> Entry | None:
    year, basis, owner, scope = key
    return facts.one(InvestmentsReported, year, basis, owner, unless_default(scope))


def offer(job: Job, register: Subtotals) -> None:
    network = job.required_network()
    facts, notes, lost = network.facts, list[Note](), list[str]()
    owners = {key[2] for key in register.events}
    spelled = {owner: spelled_as_recorded(facts, owner) for owner in owners}
    spelled = {old: old if new in owners else new for old, new in spelled.items()}
    for found, sums in sorted(register.events.items(), key=lambda item: str(item[0])):
        key = found[0], found[1], spelled[found[2]], found[3]
        data, cells = event_data(key, sums)
        for name in (name for name in NAMED if data.get(name, 0) < 0):
            fault = say("enter them as positive amounts")
            if name == "contributions":
                fault = say(
                    "in {year}, more is paid back than received. Give a refund the year in which "
                    "its contribution was received",
                    year=key[0],
                )
            job.reader.add_problem(Problem(cells[f"data.{name}"], name, fault))
        for asset in data["assets"]:
            lives = map(asset.get, ("useful_life", "new_life"))
            notes += life_notes(register.sector, asset["group"], lives)
        place = say(
            "sum of {first} to {last}", first=sums.first.place(), last=sums.last.number_in_file
        )
        known, credit = _recorded(facts, key), ""
        if known and job.options.mode == "add":
            if _is_already_recorded(job, data, known):
                job.result.unchanged += 1
                continue
            data, credit = _added(data, known.data), _earlier_files(known)
            job.result.position = job.view.point.position
        elif known:
            _require_mode(job, data, known)
            gone = _contents(known.data) - _contents(data)
            lost += (f"{name} {key[0]}" for name in sorted(gone))
        elif key[1] == "actual" and (plan := _recorded(facts, (key[0], "planned", *key[2:]))):
            _require_mode(job, data, plan)
            job.reader.tally.replaced += replacements.between(InvestmentsReported, plan.data, data)
        job.offer(InvestmentsReported, data, job.day, place, credit, network.id, cells)
    job.reader.raise_problems()
    if lost:
        job.reader.note(
            "The file replaces whole years, and lacks what they held: {lost}. If it holds only "
            "further entries, say {add}; otherwise put those into it.",
            lost=some(lost),
            add=Option("mode", "add"),
        )
    job.reader.notes += _new_owners(facts, {*spelled.values()})
    job.reader.notes += sentences(notes)


def _contents(data: dict[str, Any]) -> set[str]:
    held = {word for name, word in _OTHERS.items() if data.get(name) or data.get(NAMED[name])}
    return held | {asset["group"] for asset in data["assets"]}


def _has_fixed_assets(data: dict[str, Any]) -> bool:
    return any(kind_of_group(asset["group"]) == "fixed_assets" for asset in data["assets"])


def _require_mode(job: Job, data: dict[str, Any], known: Entry) -> None:
    """Refuses to replace fixed assets by a file without any, unless the user gives the mode.

    A list of only land or contributions is hardly meant to take the place of the cables.
    """
    if job.options.mode or _has_fixed_assets(data) or not _has_fixed_assets(known.data):
        return
    before = replacements.amounts(InvestmentsReported, known.data)["assets.cost", "€"]
    raise InvalidQuestion(
        "For {year} the file has only {held}. It would replace assets that cost {cost:,f} €. "
        "Say {add} or {replace}.",
        year=data["year"],
        held=listed(sorted(_contents(data))) or "0 €",
        cost=before,
        add=Option("mode", "add"),
        replace=Option("mode", "replace"),
    )


def _digests(source: str) -> list[str]:
    earlier = source.partition(";")[0].split()[2:] if source.startswith(_ADDED_TO) else []
    return [*earlier, *_DIGEST.findall(source)[-1:]]


def _earlier_files(known: Entry) -> str:
    """Returns a text for the event's source that lists the files which the year already holds.

    It names them by their digests, so that none is added twice.
    """
    return " ".join([_ADDED_TO, *_digests(known.row.source or "")[-_DIGESTS_KEPT:]])


def _is_already_recorded(job: Job, data: dict[str, Any], known: Entry) -> bool:
    """Says whether the recorded year already holds this file, or all of its entries.

    If it holds only some of the amounts, that gets a note.
    """

    def entries(of: dict[str, Any]) -> list[dict[str, object]]:
        return [
            {n: Decimal(v) if n in ("cost", "residual_value") else v for n, v in asset.items()}
            for asset in of["assets"]
        ]

    is_same_file = _digests(job.reader.file.label)[0] in _digests(known.row.source or "")
    recorded = entries(known.data)
    is_only_assets = not _contents(data | {"assets": []})
    if is_same_file or (is_only_assets and all(each in recorded for each in entries(data))):
        job.reader.note(
            "The register of {year} already holds these entries, so they are not added again.",
            year=data["year"],
        )
        return True
    repeated = [each["group"] for each in entries(data) if each in recorded]
    repeated += (
        word for n, word in _OTHERS.items() if data.get(n) == Decimal(known.data.get(n, -1))
    )
    if repeated:
        job.reader.note(
            "Added, although {year} already has the same amount for: {groups}.",
            year=data["year"],
            groups=some(repeated),
        )
    return False


def _added(data: dict[str, Any], known: dict[str, Any]) -> dict[str, Any]:
    """Returns the recorded data with the new data added to it.

    The new assets come first, so that each keeps the index by which its cell is known.
    """
    both = known | data | {"assets": [*data["assets"], *known["assets"]]}
    for name, by_name in NAMED.items():
        if name in data and name in known:
            both[name] = EXACT.add(data[name], Decimal(known[name]))
        for of, amount in known.get(by_name, {}).items() if by_name in data else ():
            both[by_name][of] = EXACT.add(data[by_name].get(of, 0), Decimal(amount))
    return both


def _new_owners(facts: Facts, owners: set[str | None]) -> Iterator[Sentence]:
    known = {entry.data.get("owner") for entry in facts.all(InvestmentsReported)}
    if known and (new := sorted(filter(None, owners - known))):
        yield say(
            "New owner: {new}. Assets that the register has under another name, or as the "
            "operator's own, would count twice.",
            new=some([quoted(name) for name in new]),
        )
