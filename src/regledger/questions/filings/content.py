"""What every kind of document provides, before it gets its letterhead."""

from collections.abc import Sequence
from dataclasses import dataclass

from regledger.calculations.cap.adjusted import CapFigures, cap_of
from regledger.calculations.transfers.holder import Holder
from regledger.calculations.view import View
from regledger.figures import Figure, rounded
from regledger.questions.cap import no_decision
from regledger.questions.table import Row
from regledger.questions.worksheet import Worksheet
from regledger.words import Text, formatted


@dataclass(frozen=True)
class Content:
    # Its tables and notes. In a letter, the tables that are details make up the second annex.
    sheet: Worksheet
    # The amount that it is about.
    headline: Row | None = None
    # A letter's sentences. The first is its request. A price sheet has its conditions here.
    paragraphs: Sequence[Text] = ()
    annexes: Sequence[Text] = ()


def capped_in(view: View, network: Holder, year: int) -> CapFigures:
    network.require_present(year)
    if capped := cap_of(network, year):
        return capped
    raise no_decision(view, network, year)


def euros(amount: Figure) -> Text:
    return formatted(rounded(amount.value), ",f")
