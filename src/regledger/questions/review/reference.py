"""Efficiency from a relative reference network (§ 22 Abs. 2 ARegV), in our reading."""

import os

from regledger.answers.review import ReferenceComparison, ReferenceOperator
from regledger.figures import rounded
from regledger.files import samples
from regledger.files.options import Mark
from regledger.law import RULES_VERSION
from regledger.words import Language, say

_METHOD = say(
    "Each ratio is the costs of an operator's assets over those of its reference network. Its "
    "efficiency is the smallest ratio over its own. That is our reading of § 22 Abs. 2 ARegV."
)


def compare_reference_networks(
    file: str | os.PathLike[str], *, decimal: Mark | None = None, language: Language = "en"
) -> ReferenceComparison:
    """Compares the operators in a table by their own costs and their reference networks'."""
    costs, notes = samples.reference_costs_in(file, decimal)
    ratios = {name: actual / reference for name, (actual, reference) in costs.items()}
    best = min(ratios.values())
    operators = [
        ReferenceOperator(
            id=name,
            costs=costs[name][0],
            reference_costs=costs[name][1],
            ratio=rounded(ratio, 6),
            efficiency=rounded(best / ratio, 6),
        )
        for name, ratio in sorted(ratios.items(), key=lambda each: each[1])
    ]
    said = [each.to(language) for each in (_METHOD, *notes)]
    return ReferenceComparison(rules_version=RULES_VERSION, operators=operators, notes=said)
