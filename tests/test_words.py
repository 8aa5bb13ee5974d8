"""Every sentence for people exists in English and in German."""

import ast
import pickle
import re
from datetime import date
from decimal import Decimal
from string import Formatter

import pytest

from regledger import InvalidQuestion, errors, events
from regledger.errors import quoted
from regledger.reports.model import Words
from regledger.reports.phrases import brief_source
from regledger.words import Option, listed, say
from support import ROOT

SOURCE = ROOT / "src" / "regledger"
FILES = sorted(SOURCE.rglob("*.py"))
# The place of the English argument; the German one follows.
PAIRS = {"say": 0, "Text": 0, "w": 0, "Wording": 1, "Quantity": 1, "_quantity": 1, "_assumed": 1}
# These take the arguments of `say`; most take a finished sentence instead.
SAYING = {name: 0 for name, each in vars(errors).items() if hasattr(each, "with_traceback")}
SAYING |= {"say": 0, "Unsettled": 0, "note": 0, "fault_at": 1, "MissingInput": 1, "complain": 1}
SAYING |= {"tell": 0}
SAYING |= {"_Broken": 2, "_wrong_table": 1, "ask": 1}
PAIRS |= {"option": 0, "operand": 0, "time_option": 1, "_several": 1}
PAIRS |= {"_numeric": 0, "_column": 0, "headings": 0}
PAIRS |= SAYING
IDENTIFIER = re.compile(r"\b[a-z]+_[a-z_]+\b|(?<![\w-])--[a-z]")
ENGLISH = re.compile(r"\b(?:the|is|are|of|for|not|no|has|and|with|to|or|it|a|be|at)\b")
# Calls whose words are for programmers, databases, or logs that an IT department reads.
TECHNICAL = re.compile(
    r"(?:TypeError|AttributeError|RuntimeError|OperationalError|_log\.\w+|re\.\w+|fetch|execute|"
    r"run|Field|FastAPI|HTTPBearer|Counter|Gauge|Histogram|verbatim)$"
)


def literal(node):
    if isinstance(node, ast.JoinedStr):
        return "".join(
            part.value if isinstance(part, ast.Constant) else " " for part in node.values
        )
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


def called(node):
    return ast.unparse(node.func).rpartition(".")[2] if isinstance(node, ast.Call) else None


def pair_in(node):
    at = PAIRS.get(called(node))
    return node.args[at : at + 2] if at is not None and len(node.args) > at + 1 else None


def fields(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name}


def lacking_german(node):
    """English words outside a pair, a docstring and a technical call."""
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return
    if isinstance(node, ast.Call) and TECHNICAL.search(ast.unparse(node.func)):
        return
    if (text := literal(node)) is not None:
        if " " in text.strip() and ENGLISH.search(text):
            yield node.lineno, text
        return
    # A table of labels holds its pairs as tuples.
    is_label = isinstance(node, ast.Tuple) and len(node.elts) > 1 and all(map(literal, node.elts))
    for child in () if is_label else ast.iter_child_nodes(node):
        if child not in (pair_in(node) or ()):
            yield from lacking_german(child)


def faults_in(file):
    lines = file.read_text("utf-8").split("\n")
    tree = ast.parse("\n".join(lines))
    yield from (each for each in lacking_german(tree) if "# for programs" not in lines[each[0] - 1])
    for node in ast.walk(tree):
        is_single = called(node) in SAYING and len(node.args) == SAYING[called(node)] + 1
        if is_single and literal(node.args[-1]):
            yield node.lineno, literal(node.args[-1])
        if called(node) in SAYING and "say" in map(called, pair_in(node) or ()):
            yield node.lineno, "a sentence in the place of a template"
        if not (pair := pair_in(node)) or None in (texts := list(map(literal, pair))):
            continue
        english, german = texts
        bare = re.sub(r"\{[^}]*\}|`[^`]*`", "", german)
        if IDENTIFIER.search(bare) or (english == german and ENGLISH.search(bare)):
            yield node.lineno, german
        if called(node) in SAYING and ast.unparse(node.func) != "self.say":
            given = {each.arg for each in node.keywords} - {"is_fault"}
            is_formatted = any(isinstance(each, ast.JoinedStr) for each in pair)
            if is_formatted or (None not in given and fields(english) | fields(german) != given):
                yield node.lineno, f"facts of {english}"


@pytest.mark.parametrize("folder", sorted({f.relative_to(SOURCE).parts[0] for f in FILES}))
def test_no_sentence_lacks_its_german(folder):
    files = (file for file in FILES if file.relative_to(SOURCE).parts[0] == folder)
    found = [f"{f.relative_to(SOURCE)}:{n}: {text}" for f in files for n, text in faults_in(f)]
    assert not found, "\n".join(found)


@pytest.mark.parametrize(
    "line",
    [
        'raise Forbidden("This is not yours.")',
        'tell(say("Done.", "Fertig."), more)',
        'reader.note("Rows skipped.")',
        'raise Forbidden("No {x}.", "Kein {x}.")',
        'notes.append(f"{count} of the rows")',
        'say("No {x}.", "Kein cap_determined {x}.", x=1)',
        'say("No {x}.", "Kein {y}.", x=1)',
        'say("It is not.", "It is not.")',
    ],
)
def test_that_check_can_fail(tmp_path, line):
    (tmp_path / "a.py").write_text(line)
    assert list(faults_in(tmp_path / "a.py"))


def test_german_has_its_own_numbers_days_and_names():
    template = "{amount:,} {year} {day} {type:name} {field:name} {value}"
    facts = {"amount": Decimal("1234.50"), "year": 2024, "day": date(2024, 3, 1)}
    names = {"type": events.CapDetermined.type, "field": "data.efficiency"}
    sentence = say(template, template, **facts, **names, value=quoted(Decimal("97.01")))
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
    assert say("{day}", "{day}", day=type("Day", (date,), {})(2024, 3, 1)).to("de") == "01.03.2024"


def test_each_front_end_words_the_way_out():
    sentence = listed([say("{way}", "{way}", way=Option("occurred_on"))])
    worded = [sentence.to("de", medium) for medium in ("command", "api", "page")]
    assert worded == ["--occurred-on", "`occurred_on`", "„Datum“"]


def test_a_users_braces_stay_text_and_a_refusal_crosses_processes():
    error = InvalidQuestion(say("no {name}", "kein {name}", name=quoted("{name.__class__}")))
    assert pickle.loads(pickle.dumps(error)).message.to("de") == "kein „{name.__class__}“"
