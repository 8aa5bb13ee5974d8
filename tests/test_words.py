"""Every text for people has its German in the catalogue, and is worded for its reader."""

import ast
import pickle
import re
from datetime import date
from decimal import Decimal
from io import BytesIO
from string import Formatter

import pytest
import translate
from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po
from jinja2 import Environment, nodes

from regledger import InvalidQuestion, MissingInput, events
from regledger.errors import quoted
from regledger.reports.model import Words
from regledger.reports.phrases import brief_source
from regledger.words import Label, Option, Text, in_context, listed, plural, say, worded

FILES = sorted(translate.PACKAGE.rglob("*.py"))
# These take both languages, for a legal name.
LEGAL_NAMES = {"Label", "Quantity", "_quantity", "_assumed"}
IDENTIFIER = re.compile(r"\b[a-z]+_[a-z_]+\b|(?<![\w-])--[a-z]")
ENGLISH = re.compile(r"\b(?:the|is|are|of|for|not|no|has|and|with|to|or|it|a|be|at)\b")
# Calls whose words are for programmers, databases, or logs that an IT department reads.
TECHNICAL = re.compile(
    r"(?:TypeError|AttributeError|RuntimeError|OperationalError|_log\.\w+|re\.\w+|fetch|execute|"
    r"run|Field|FastAPI|HTTPBearer|Counter|Gauge|Histogram|verbatim)$"
)


def fields(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name}


def forms(each):
    return [each] if isinstance(each, str) else list(each)


def catalogue_faults(catalogue, uses):
    """Yields what is missing, stale or wrong in a catalogue, given the texts of the code."""
    yield from (f"obsolete: {each.id}" for each in catalogue.obsolete.values())
    used = {(use.context, use.english) for use in uses}
    for message in catalogue:
        if message.id and (message.context, forms(message.id)[0]) not in used:
            yield f"not in the code: {message.id}"
    for use in uses:
        message = catalogue.get(use.english, use.context)
        if not message or message.fuzzy or not all(forms(message.string)):
            yield f"{use.file}:{use.line} lacks its German: {use.english}"
            continue
        for english, german in zip(forms(message.id), forms(message.string), strict=True):
            if fault := translation_fault(use, english, german):
                yield f"{use.file}:{use.line} {fault}: {german}"


def translation_fault(use, english, german):
    # The German may use a fact that the English does without, and the other way round.
    given = use.facts
    if given and english == use.english and use.english_plural and "{count" not in english:
        given -= {"count"}
    if given is not None and fields(english) | fields(german) != given:
        return "does not use the facts that are given"
    if use.facts is None and fields(english) != fields(german):
        return "has other facts than its English"
    if english.count("|") != german.count("|"):
        return "has another number of columns"
    bare = re.sub(r"\{[^}]*\}|`[^`]*`", "", german)
    if IDENTIFIER.search(bare) or (english == german and ENGLISH.search(bare)):
        return "is not German"
    return None


def test_the_catalogue_is_complete_and_in_step_with_the_code():
    found = list(catalogue_faults(translate.read(), list(translate.uses())))
    assert not found, "Run scripts/translate.py, and mend words/de.po:\n" + "\n".join(found)


@pytest.mark.parametrize(
    ("code", "entries", "fault"),
    [
        ('say("Done.")', "", "lacks its German"),
        ('say("Done.")', 'msgid "Done."\nmsgstr ""', "lacks its German"),
        ('say("Done.")', '#, fuzzy\nmsgid "Done."\nmsgstr "Fertig."', "lacks its German"),
        ('in_context("a", "Done.")', 'msgid "Done."\nmsgstr "Fertig."', "lacks its German"),
        ("", 'msgid "Done."\nmsgstr "Fertig."', "not in the code"),
        ("", '#~ msgid "Done."\n#~ msgstr "Fertig."', "obsolete"),
        ('Forbidden("No {x}.", x=1)', 'msgid "No {x}."\nmsgstr "Kein {y}."', "facts"),
        ('Wording(kind, "No {0}.")', 'msgid "No {0}."\nmsgstr "Nichts."', "facts"),
        ('w.headings("A | B")', 'msgid "A | B"\nmsgstr "A"', "columns"),
        ('tell("No cap.")', 'msgid "No cap."\nmsgstr "Kein cap_determined."', "not German"),
        ('tell("It is not.")', 'msgid "It is not."\nmsgstr "It is not."', "not German"),
    ],
)
def test_the_check_of_the_catalogue_can_fail(code, entries, fault):
    catalogue = read_po(BytesIO(entries.encode())) if entries else Catalog()
    found = catalogue_faults(catalogue, list(translate.in_python("a.py", code)))
    assert any(fault in each for each in found)


def literal(node):
    if isinstance(node, ast.JoinedStr):
        return "".join(
            part.value if isinstance(part, ast.Constant) else " " for part in node.values
        )
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


def called(node):
    return ast.unparse(node.func).rpartition(".")[2] if isinstance(node, ast.Call) else None


def marked_in(node):
    """Returns the arguments of a call that the catalogue, or the call itself, translates."""
    if called(node) in LEGAL_NAMES:
        return node.args
    place = translate.MARKERS.get(called(node))
    if place is None:
        return []
    marked = node.args[: place + (2 if called(node) == "plural" else 1)]
    return [each for each in marked if isinstance(each, ast.Constant)]


def unmarked_english(node):
    """Yields English words outside a text, a docstring and a technical call."""
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return
    if isinstance(node, ast.Call) and TECHNICAL.search(ast.unparse(node.func)):
        return
    if (text := literal(node)) is not None:
        if " " in text.strip() and ENGLISH.search(text):
            yield node.lineno, text
        return
    # A row of a table holds a legal name in both languages, or a pattern with its meaning.
    cells = node.elts if isinstance(node, ast.Tuple) else []
    is_row = len(cells) > 1 and all(literal(each) or called(each) == "Text" for each in cells)
    for child in () if is_row else ast.iter_child_nodes(node):
        if child not in marked_in(node):
            yield from unmarked_english(child)


def faults_in(source):
    lines, tree = source.split("\n"), ast.parse(source)
    for number, text in unmarked_english(tree):
        if "# for programs" not in lines[number - 1]:
            yield number, text
    for node in ast.walk(tree):
        place = translate.MARKERS.get(called(node))
        if place is None or ast.unparse(node.func) in ("self.say", "terminal.say"):
            continue
        if node.args[place:] and isinstance(node.args[place], ast.JoinedStr):
            yield node.lineno, "an f-string, which the catalogue cannot hold"
        if called(node).endswith(("Error", "Question")) and node.args[place + 1 :]:
            yield node.lineno, "German outside the catalogue"


def test_no_english_stands_outside_a_text():
    found = [
        f"{file.relative_to(translate.PACKAGE)}:{number}: {text}"
        for file in FILES
        for number, text in faults_in(file.read_text("utf-8"))
    ]
    assert not found, "\n".join(found)


@pytest.mark.parametrize(
    "line",
    [
        'print("This is not yours.")',
        'notes.append(f"{count} of the rows")',
        'say(f"{count} rows")',
        'say("{cause}", cause="it is not there")',
        'raise InvalidQuestion("Nothing.", "Nichts.")',
    ],
)
def test_the_search_for_such_english_can_fail(line):
    assert list(faults_in(line))


def test_no_page_builds_a_text_that_the_catalogue_cannot_hold():
    calls = [
        (file.name, call)
        for file in translate.PACKAGE.rglob("*.html")
        for call in Environment().parse(file.read_text("utf-8")).find_all(nodes.Call)
        if getattr(call.node, "name", None) == "w"
    ]
    assert len(calls) > 200
    for name, call in calls:
        (text,) = call.args
        assert isinstance(text, nodes.Const | nodes.Call), f"{name}:{call.lineno}"


def test_the_german_comes_from_the_catalogue():
    assert (Text("Change").de, in_context("button", "Change").de) == ("Änderung", "Ändern")
    counted = [plural("{count:,} event", "{count:,} events", count) for count in (0, 1, 1200)]
    assert [each.en for each in counted] == ["0 events", "1 event", "1,200 events"]
    assert [each.de for each in counted] == ["0 Ereignisse", "1 Ereignis", "1.200 Ereignisse"]


@pytest.mark.parametrize(
    ("number", "spec", "german"),
    [
        ("1234567.50", ",f", "1.234.567,50"),
        ("-0.005", ",f", "-0,005"),
        ("1234.5", "+,f", "+1.234,5"),
        ("2024", "", "2024"),
        # More digits than Python's usual context holds.
        ("999999999999.12345678901234567891", ",f", "999.999.999.999,12345678901234567891"),
        ("1.5E+400", "", "1,5E+400"),
    ],
)
def test_a_german_number_keeps_every_digit(number, spec, german):
    assert worded("de", Decimal(number), spec) == german


def test_german_has_its_own_numbers_days_and_names():
    template = "{amount:,} {year} {day} {type:name} {field:name} {value}"
    facts = {"amount": Decimal("1234.50"), "year": 2024, "day": date(2024, 3, 1)}
    names = {"type": events.CapDetermined.type, "field": "data.efficiency"}
    sentence = say(template, **facts, **names, value=quoted(Decimal("97.01")))
    assert sentence == "1,234.50 2024 2024-03-01 cap_determined data.efficiency '97.01'"
    assert sentence.to("de") == (
        "1.234,50 2024 01.03.2024 „Erlösobergrenzen festgelegt“ Effizienzwert „97,01“"
    )


def test_the_sources_of_shipped_figures_are_shown_in_german(shipped):
    english = r"\b(the|of|and|under|decision|table|mean|dated?|debt|unconfirmed|points)\b"
    recorded = shipped.events().events
    assert [e for e in recorded if re.search(english, brief_source(e, Words("de")))] == []
    assert brief_source(recorded[0], Words("de")).endswith("Tabelle 61111-0001")
    own = recorded[0].model_copy(update={"key": "mine"})
    assert brief_source(own, Words("de")) == brief_source(recorded[0], Words()) == own.source


def test_a_day_of_a_subclass_is_german_too():
    assert say("{day}", day=type("Day", (date,), {})(2024, 3, 1)).to("de") == "01.03.2024"


def test_each_front_end_words_the_way_out():
    sentence = listed([say("{way}", way=Option("occurred_on"))])
    worded = [sentence.to("de", medium) for medium in ("command", "api", "page")]
    assert worded == ["--occurred-on", "`occurred_on`", "„Datum“"]


def test_a_users_braces_stay_text_and_a_refusal_crosses_processes():
    error = InvalidQuestion(Label("no {name}", "kein {name}", name=quoted("{name.__class__}")))
    assert pickle.loads(pickle.dumps(error)).message.to("de") == "kein „{name.__class__}“"


def test_a_program_can_raise_an_error_with_its_own_german():
    assert InvalidQuestion("No {x}.", "Kein {x}.", x=1).message.to("de") == "Kein 1."
    assert str(InvalidQuestion("Braces {stay}.")) == "Braces {stay}."
    missing = MissingInput("cap_determined", "for {year}", "für {year}", year=2024)
    assert missing.message.to("de").endswith(": für 2024.")
