"""Who sends a document, to whom a letter goes, and what is lacking to send it."""

from collections.abc import Iterator
from typing import NamedTuple

from regledger import events
from regledger.answers.worksheets import Letter, Sender
from regledger.calculations.network import Network
from regledger.calculations.sheets_in_force import publications
from regledger.calculations.view import View
from regledger.events.labels import FIELDS
from regledger.events.operator import NEEDED_FOR_A_LETTER
from regledger.law import regulators
from regledger.law.duties import LETTERS
from regledger.projections.facts import Facts, standing
from regledger.words import Text


class Letterhead(NamedTuple):
    details: events.OperatorDetailsSet | None
    # A PNG or JPEG file in base 64.
    logo: str | None

    @property
    def sender(self) -> Sender | None:
        if not self.details:
            return None
        return Sender(**{name: getattr(self.details, name) for name in Sender.model_fields})


def letterhead(view: View, network: Network, position: int | None = None) -> Letterhead:
    """Returns the operator's details, or with `position` as they were when that was recorded.

    If there were none by then, the first that came later count.
    """
    facts = network.facts
    if position:
        entries = view.point.entries(network.id)
        first = next((e.position for e in entries if e.type == events.OperatorDetailsSet.type), 0)
        then = [entry for entry in entries if entry.position <= max(position, first)]
        facts = Facts(standing(then, None))
    logo = facts.find(events.LogoSet)
    return Letterhead(facts.find(events.OperatorDetailsSet), logo.image if logo else None)


def letter(network: Network, kind: str, year: int) -> Letter:
    details = network.facts.find(events.OperatorDetailsSet)
    own = network.facts.find(events.LetterWritten, kind, year)
    addressee: list[str] = []
    if details and details.regulator:
        usual = regulators.address_of(details.regulator, network.kind.sector)
        addressee = details.regulator_address or list(usual)
    is_state = bool(details and details.regulator and regulators.has_own(details.regulator))
    return Letter(
        addressee=addressee,
        # § 28 Satz 2 ARegV: this notice goes to both.
        copy_to=regulators.FEDERAL_NAME if kind == "customer-notice" and is_state else None,
        file_number=own and own.file_number,
        paragraph=own and own.paragraph,
        dated=own and own.letter_date,
    )


def lacking(head: Letterhead, kind: str, network: Network, year: int) -> Iterator[Text]:
    """Yields what keeps a document a draft."""
    for name in NEEDED_FOR_A_LETTER if kind in LETTERS else ("company",):
        if not getattr(head.details, name, None):
            yield FIELDS[name]
    if kind in ("price-sheet", "charges-report") and not publications(network.facts, year):
        yield Text("The publication of the prices")
