"""Why a year's cap is higher or lower than last year's."""

from regledger import answers
from regledger.calculations.cap.adjusted import cap_years
from regledger.calculations.cap.bridge import bridge_of
from regledger.calculations.transfers.holder import Holder
from regledger.events.labels import CHOICES
from regledger.figures import QUANTITIES, ZERO, Kind, Wording
from regledger.law.bridge import CAUSES
from regledger.law.cost_items import ITEMS
from regledger.questions import undecided
from regledger.questions.question import Page, Question, Subjects, each
from regledger.questions.worksheet import Worksheet, labelled, section
from regledger.words import Label, Text

TITLE = Text("From year to year")
_NEW_PERIOD = Wording(
    Kind.REMARK,
    "A new period begins, so inflation, productivity, efficiency and the deduction are all in the "
    "new base. So is each network that only the new decision covers.",
)
_LAST_YEAR = Wording(Kind.MISSING, "The cap of {0} rests on stand-ins; see its notes.")


def bridge(network: Holder, year: int) -> Worksheet:
    before, steps, after = bridge_of(network, year)
    rows = [labelled(Text("Cap of {year}", year=year - 1), [before])] if before else []
    rows += (labelled(_title(cause), [amount]) for cause, amount in steps.items())
    rows.append(labelled(Text("Cap of {year}", year=year), [after], is_total=True))
    # The table counts as quoted, so that last year's notes are not taken for this year's.
    table = section(Text("By cause"), [Text("Euros")], rows, is_quoted=True)
    notes = [*after.notes, *undecided.on_cap(network, year)]
    notes += before.summarised(_LAST_YEAR(year - 1)).notes if before else ()
    notes += [_NEW_PERIOD()] if "new_base" in steps else []
    headline = {
        "year": year,
        "before": before or ZERO,
        "after": after,
        "steps": [
            {"name": cause, "title": _title(cause), "amount": amount}
            for cause, amount in steps.items()
        ],
    }
    title = Text("The cap from {last} to {year}", last=year - 1, year=year)
    return Worksheet(title, [table], notes, headline)


def _title(cause: str) -> Text:
    """Returns the title of a cause, a term of the cap, or a cost that passes through."""
    if cause in CAUSES:
        return CAUSES[cause]
    if cause in QUANTITIES and cause not in ITEMS:
        return QUANTITIES[cause].title
    return Label(cause.replace("_", " ").capitalize(), CHOICES.get(cause, cause))


def _years(network: Holder) -> Subjects:
    """Returns the present year and the next, or else the last year, if they follow a cap."""
    capped, today = cap_years(network), network.surroundings.today.year
    possible = [year for year in capped if year - 1 in capped and not network.is_gone(year - 1)]
    return each([year for year in possible if year in (today, today + 1)] or possible[-1:])


BRIDGE = Question(bridge, answers.Bridge, TITLE, _years, [Page("bridge", TITLE, 1)], since=8)
