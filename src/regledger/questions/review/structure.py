"""Compares networks level by level within their structure classes: East or West, dense or not."""

import os
from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from statistics import mean, median

from regledger import events
from regledger.answers.review import ClassMember, LevelComparison, StructureComparison
from regledger.calculations.charges.tariffs import Tariffs
from regledger.calculations.transfers.holder import Holder
from regledger.calculations.view import View
from regledger.errors import MissingInput, Unanswerable, argument
from regledger.events.charges import UNMETERED
from regledger.events.fields import positive
from regledger.figures import ZERO, rounded, total
from regledger.files import samples
from regledger.files.options import Mark
from regledger.files.samples import LevelFigures
from regledger.law import RULES_VERSION
from regledger.law.tariffs import LEVELS
from regledger.words import Language, Sentence, say

Threshold = Decimal | int | str | None
_METHOD = say(
    "Costs and revenue are a level's own, without what the level above passes down, for each km "
    "of circuit or each kVA installed. The comparison is a first look, and has no force in law."
)


def compare_structure(
    file: str | os.PathLike[str],
    *,
    threshold: Threshold = None,
    decimal: Mark | None = None,
    language: Language = "en",
) -> StructureComparison:
    """Compares the networks in a table by structure class.

    `threshold` is the density in kWh/km² above which a level is dense: by default its median.
    """
    figures, notes = samples.levels_in(file, decimal)
    return _compared(figures, threshold, notes, language)


def of_ledger(view: View, year: int, threshold: Threshold) -> StructureComparison:
    figures: list[LevelFigures] = []
    notes: list[Sentence] = []
    for network in filter(None, map(view.find_network, view.network_ids())):
        if network.kind == ("electricity", "distribution") and not network.is_gone(year):
            try:
                figures += list(_levels_of(network, year))
            except Unanswerable as error:
                notes.append(say("{name} is left out. {why}", name=network.id, why=error.message))
    return _compared(figures, threshold, notes, view.language)


def _levels_of(network: Holder, year: int) -> Iterator[LevelFigures]:
    """Yields each level's figures, from the calculation of the year's prices."""
    structure = network.facts.chosen_for(events.StructureReported, year)
    if not structure:
        raise MissingInput(events.StructureReported.type, "the comparison needs it")
    tariffs = Tariffs(network, year)
    names = tariffs.volumes.levels
    for name, lower in zip(names, [*names[1:], None], strict=True):
        if not (stated := structure.levels.get(name)):
            raise MissingInput(structure.type, "it lacks the level {level}", level=name)
        demand, level = tariffs.demand[name], tariffs.levels[name]
        uses = [demand.below, demand.above, demand.unmetered, lower and tariffs.demand[lower].draw]
        paid = [tariffs.sales.get(name, ZERO), tariffs.levels[lower].cascaded if lower else ZERO]
        paid.append(tariffs.sales.get(UNMETERED, ZERO) if demand.unmetered else ZERO)
        yield LevelFigures(
            network.id,
            name,
            stated.size,
            stated.size_in_east,
            stated.area_supplied,
            energy=total(use.energy for use in uses if use).value,
            costs=level.own.value,
            revenue=total(paid).value,
            cascaded=level.cascaded.value,
        )


def _compared(
    figures: Sequence[LevelFigures], given: Threshold, notes: list[Sentence], language: Language
) -> StructureComparison:
    threshold = None if given is None else argument("threshold", positive().read, given)
    # By how much a network's circuits in the East exceed those in the West.
    lead: defaultdict[str, Decimal] = defaultdict(Decimal)
    for line in (each for each in figures if "/" not in each.level):
        lead[line.id] += 2 * line.size_in_east - line.size
    eastern = {name for name, length in lead.items() if length > 0}
    by_level = {name: [each for each in figures if each.level == name] for name in LEVELS}
    return StructureComparison(
        rules_version=RULES_VERSION,
        levels=[_level(rows, eastern, threshold) for rows in by_level.values() if rows],
        notes=[each.to(language) for each in (_METHOD, *notes)],
    )


def _level(
    rows: Sequence[LevelFigures], eastern: set[str], given: Decimal | None
) -> LevelComparison:
    threshold = given or median(each.energy / each.area for each in rows)
    classes: defaultdict[tuple[bool, bool], list[LevelFigures]] = defaultdict(list)
    for each in rows:
        classes[each.id in eastern, each.energy / each.area > threshold].append(each)
    members: list[ClassMember] = []
    for (is_east, is_dense), alike in sorted(classes.items()):
        usual = mean(each.costs / each.size for each in alike)
        members += (
            ClassMember(
                id=each.id,
                region="east" if is_east else "west",
                density=rounded(each.energy / each.area, 0),
                is_dense=is_dense,
                unit_costs=rounded(each.costs / each.size),
                unit_revenue=rounded((each.revenue - each.cascaded) / each.size),
                mean_charge=rounded(100 * each.revenue / (each.energy or 1), 4),
                above_class=rounded(each.costs / each.size / usual - 1 if usual else usual, 4),
            )
            for each in sorted(alike, key=lambda each: -each.costs / each.size)
        )
    return LevelComparison(level=rows[0].level, threshold=rounded(threshold, 0), members=members)
