"""The efficiency comparison (§§ 12 to 15, Anlage 3 ARegV): the one place for floats."""

import os
import sys
from collections.abc import Sequence

from regledger.answers.efficiency import Distribution, EfficiencyComparison
from regledger.errors import InvalidQuestion, MissingExtra, quoted
from regledger.files.options import Mark
from regledger.words import Language


def compare_efficiency(
    file: str | os.PathLike[str],
    *,
    id: str | None = None,
    costs: Sequence[str],
    outputs: Sequence[str],
    distribution: Distribution = "exponential",
    decimal: Mark | None = None,
    language: Language = "en",
) -> EfficiencyComparison:
    """Compares the operators in a table by DEA and SFA. The arguments name its columns.

    Without `id` the rows are numbered. The first cost figure weights the mean, and the SFA divides
    by the first output.
    """
    try:
        from regledger.efficiency import comparison, sample, sfa
    except ImportError:
        raise MissingExtra(
            "The efficiency comparison needs NumPy and SciPy, the extra regledger[efficiency]. "
            f"Add them with:\n  {sys.executable} -m pip install numpy scipy"
        ) from None
    if distribution not in sfa.DISTRIBUTIONS:
        raise InvalidQuestion(f"{quoted(distribution)} is neither exponential nor half-normal.")
    return comparison.compare(
        sample.read(file, id, costs, outputs, decimal), distribution, language
    )
