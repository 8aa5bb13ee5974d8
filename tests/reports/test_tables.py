"""A question's tables are those that every medium draws."""

from decimal import Decimal

from regledger import answers, reports
from regledger.figures import Kind, Wording, constant
from regledger.figures.addresses import Address
from regledger.law.cap import CAP, EXPANSION_FACTOR
from regledger.law.capital.depreciation import USEFUL_LIFE
from regledger.questions.table import Number, Ref, Row
from regledger.questions.worksheet import Worksheet, as_answer, as_summary, labelled, line, section
from regledger.reports.model import Words
from regledger.words import Label, Text

STAMP = {"network": "a", "position": 1, "rules_version": "1", "as_of": None, "assumed": 0}
TITLE = Label("Title", "Titel")
STAND_IN = Wording(Kind.MISSING, "A stand-in.")


def drawn(language, *tables):
    answer = as_answer(answers.Worksheet, Worksheet(TITLE, list(tables)), STAMP, language)
    return reports.report(answer, Words(language))


def test_a_table_comes_back_from_its_answer_as_it_was_built():
    rows = [
        line(CAP(Decimal("10.005"), 2024, "b"), None, is_total=True),
        labelled(2024, [EXPANSION_FACTOR(Decimal("1.0234567"), 2024), USEFUL_LIFE(40)]),
    ]
    built = section(TITLE, [2024, "{x}"], rows, is_detail=True)
    (table,) = drawn("en", built).tables
    assert (table.title, table.head, table.is_detail) == (built.title, built.head, True)
    assert table.rows == [
        Row([CAP.en, Number(Decimal("10.01"), "euro", Ref(Address("cap", 2024, "b"))), None], True),
        Row(
            [
                "2024",
                Number(Decimal("1.023457"), "factor", Ref(Address("expansion_factor", 2024))),
                Number(Decimal(40), "year"),
            ]
        ),
    ]
    assert table.rows[1].cells[1:] == [cell._replace(source=None) for cell in rows[1].cells[1:]]


def test_a_table_is_published_in_german_and_an_empty_one_not_at_all():
    filled = section(TITLE, [Text("Year")], [line(CAP(1, 2024))])
    (table,) = drawn("de", section(TITLE, [], []), filled).tables
    assert (table.title, table.head, table.rows[0].cells[0]) == ("Titel", ["", "Jahr"], CAP.de)


def test_a_quoted_table_does_not_repeat_the_notes_of_its_figures():
    rows = [line(CAP(constant(1).noting(STAND_IN()), 2024))]
    assert drawn("en", section(TITLE, [2024], rows)).notes == ["A stand-in."]
    assert drawn("en", section(TITLE, [2024], rows, is_quoted=True)).notes == []


def test_an_audit_file_holds_no_details():
    main = section(TITLE, [2024], [line(CAP(1, 2024))])
    detail = section(TITLE, [2025], [line(CAP(2, 2025))], is_detail=True)
    assert as_summary(Worksheet(TITLE, [main, detail]))["values"] == {"cap/2024": "1.00"}
