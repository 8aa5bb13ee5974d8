"""What the operator's letters say about it, and what it adds to them."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from regledger.events.base import EventData, Fault, fault_at
from regledger.events.cap import YearEvent
from regledger.events.declarations import Networks, Subject
from regledger.events.fields import Day, Name, Rule, one_of, read_name, text, whole
from regledger.events.images import read_image
from regledger.law import regulators
from regledger.law.duties import LETTERS
from regledger.words import Label

NEEDED_FOR_A_LETTER = ("company", "street", "postcode", "city", "operator_number", "regulator")
_LONGEST_PARAGRAPH = 3000


def _read_digits(value: object) -> str:
    """Reads a postcode or a number that a program may send without quotes."""
    return read_name(str(value) if type(value) is int else value)


Digits = Annotated[str, Rule(_read_digits, {"type": "string", "minLength": 1})]
State = Annotated[str, one_of("state", regulators.STATES)]


class OperatorDetailsSet(EventData):
    """The sender of a network's documents, and its regulator: `bnetza`, or a state such as `BY`.

    A letter is a draft until all fields up to `regulator` are given. `regulator_address` replaces
    the address that the ledger has for that regulator, with one entry for each line. The board
    groups networks by their `client`, or else by their `company`.
    """

    type = "operator_details_set"
    german = "Angaben zum Netzbetreiber"
    is_setting = True
    subject = Subject.RECORDS
    example = {
        "company": "Beispiel Netz GmbH",
        "street": "Musterweg 1",
        "postcode": "12345",
        "city": "Beispielstadt",
        "operator_number": "10000000",
        "regulator": "bnetza",
        "signatories": ["Geschäftsführung", "Leitung Regulierung"],
    }

    company: Name
    street: Name | None = None
    postcode: Digits | None = None
    city: Name | None = None
    operator_number: Digits | None = None
    regulator: (
        Annotated[str, one_of("regulator", (regulators.FEDERAL, *regulators.STATES))] | None
    ) = None
    regulator_address: list[Name] = Field(default=[], max_length=6)
    contact: Name | None = None
    phone: Name | None = None
    email: Name | None = None
    signatories: list[Name] = Field(default=[], max_length=4)
    client: Name | None = None
    person_in_charge: Name | None = None

    labels = {
        "company": Label("Company", "Firma"),
        "street": Label("Street and number", "Straße und Hausnummer"),
        "postcode": Label("Postcode", "Postleitzahl"),
        "city": Label("City", "Ort"),
        "operator_number": Label("Operator number", "Betriebsnummer"),
        "regulator": Label("Regulator", "Regulierungsbehörde"),
        "regulator_address": Label(
            "Other address of the regulator", "Andere Anschrift der Behörde"
        ),
        "contact": Label("Contact", "Ansprechperson"),
        "phone": Label("Phone", "Telefon"),
        "email": Label("E-mail", "E-Mail"),
        "signatories": Label("Signatories", "Unterzeichnende"),
        "client": Label("Client", "Mandant"),
        "person_in_charge": Label("Person in charge", "Zuständige Person"),
    }
    choice_labels = {regulators.FEDERAL: regulators.FEDERAL_NAME, **regulators.STATES}


class LogoSet(EventData):
    """The documents' logo: a PNG or JPEG file in base 64. `import logo` records it."""

    type = "logo_set"
    german = "Logo hinterlegt"
    subject = Subject.RECORDS
    uploaded_as = "logo"
    example = {
        "image": "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptV"
        "AAAACklEQVR4nGNgAAAAAgABSK+kcQAAAABJRU5ErkJggg=="
    }

    image: Annotated[str, Rule(read_image, {"type": "string", "contentEncoding": "base64"})]

    labels = {"image": Label("Image", "Bild")}


class LetterWritten(YearEvent):
    """What the operator adds to one application or notice: its file number, its day, its own words.

    Without `letter_date`, a letter bears the day as of which it is made.
    """

    type = "letter_written"
    german = "Anschreiben ergänzt"
    is_setting = True
    about = ("duty", "year")
    subject = Subject.RECORDS
    in_template = False
    example = {"duty": "account", "year": 2025, "file_number": "Az. 2025-1"}

    duty: Annotated[str, one_of("duty", LETTERS)]
    file_number: Name | None = None
    letter_date: Day | None = None
    paragraph: Annotated[str, text(_LONGEST_PARAGRAPH)] | None = None

    labels = {
        "duty": Label("Duty", "Pflicht"),
        "file_number": Label("File number", "Aktenzeichen"),
        "letter_date": Label("Date of the letter", "Briefdatum"),
        "paragraph": Label("Your own paragraph", "Eigener Absatz"),
    }


class CustomersReported(YearEvent):
    """The customers at 31 December, directly or indirectly connected, and the network's states."""

    type = "customers_reported"
    german = "Kundenzahl gemeldet"
    subject = Subject.RECORDS
    networks = Networks(role="distribution")
    in_template = False
    example = {"year": 2025, "connected_customers": 61400, "states": ["NI"]}

    connected_customers: Annotated[int, whole(0, 99_999_999)]
    states: list[State] = Field(max_length=len(regulators.STATES))

    labels = {
        "connected_customers": Label("Connected customers", "Angeschlossene Kunden"),
        "states": Label("States", "Bundesländer"),
    }

    def faults(self) -> Iterator[Fault]:
        if not self.states:
            yield fault_at("states", "is required")
