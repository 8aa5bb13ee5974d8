"""The extra depreciation under KANU, beside the transformation element."""

from collections.abc import Sequence

from regledger import answers, events
from regledger.calculations.cap.terms import transformation_element
from regledger.calculations.capital import kanu
from regledger.calculations.capital.shortened import Shortened, shortened
from regledger.calculations.transfers import coverage
from regledger.calculations.transfers.capital import kanu_rules
from regledger.calculations.transfers.holder import Holder
from regledger.errors import MissingInput
from regledger.events.labels import words
from regledger.figures import Kind, Named, Wording, total
from regledger.law import periods
from regledger.law.capital import kanu as law
from regledger.questions.question import Page, Question
from regledger.questions.worksheet import Worksheet, labelled, section
from regledger.words import Text

_NO_FORMULA = Wording(
    Kind.REMARK,
    "These are the assets up to each period's base year, at cost; later ones are in the surcharge. "
    "The transformation element is an input: we lack its formula.",
)
_COLUMNS = [each.title for each in (law.USUAL, law.SHORTENED, law.EXTRA)]


def _summed(rows: Sequence[Shortened], year: int, of: str = "") -> list[Named]:
    usual = law.USUAL(total(row.usual.depreciation for row in rows), year, of)
    now = law.SHORTENED(total(row.now.depreciation for row in rows), year, of)
    return [usual, now, law.EXTRA(now - usual, year, of)]


def _years(network: Holder) -> list[int]:
    starts = (
        year
        for member in network.members
        for year in kanu.starts(member.network, kanu_rules(member))
    )
    first = min(starts, default=network.years.stop)
    return [year for year in range(first, network.years.stop) if not network.is_gone(year)]


def extra_depreciation(network: Holder) -> Worksheet:
    lines, details, extra = [], [], {}
    for year in _years(network):
        base = periods.period_of(network.kind.sector, year).base_year
        if not (rows := list(shortened(network, year, range(base + 1), base))):
            continue
        elements = ((m, transformation_element(m.network, year)) for m in network.held(year))
        recorded = coverage.summed((member, each) for member, each in elements if each)
        *_, extra[year] = sums = _summed(rows, year)
        lines.append(labelled(year, [*sums, recorded]))
        by_group = [
            labelled(group, _summed([row for row in rows if row.group == group], year, group))
            for group in sorted({row.group for row in rows})
        ]
        details.append(section(words(Text("Groups"), year), _COLUMNS, by_group, True))
    if not lines:
        model = events.InvestmentsReported if _years(network) else events.DepreciationShortened
        raise MissingInput(
            model.type, "KANU needs a gas network's assets up to the base year, and their end year"
        )
    columns = [*_COLUMNS, law.TRANSFORMATION_ELEMENT.title]
    sections = [section(Text("By year"), columns, lines), *details]
    return Worksheet(_TITLE, sections, [_NO_FORMULA()], {"amounts": extra})


_TITLE = Text("KANU")
EXTRA_DEPRECIATION = Question(
    extra_depreciation,
    answers.ExtraDepreciation,
    _TITLE,
    lambda network: {"all": ()} if _years(network) else {},
    [Page("kanu", _TITLE, only="gas")],
    since=4,
)
