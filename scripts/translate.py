"""Brings the German catalogue in step with the code: python scripts/translate.py

It adds the texts that are new in the code to `src/regledger/words/de.po`, and marks those that are
gone as obsolete. A text that has only changed a little keeps its German, marked as fuzzy. The
tests fail until each of these has been dealt with in the catalogue.
"""

import ast
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import typer
from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po
from jinja2 import Environment, nodes

from regledger import errors
from regledger.cli import all_commands, app

PACKAGE = Path(__file__).parents[1] / "src" / "regledger"
CATALOGUE = PACKAGE / "words" / "de.po"

_ERRORS = [name for name, each in vars(errors).items() if hasattr(each, "with_traceback")]
# The functions that take a text, each with the place of that argument.
MARKERS = {
    **dict.fromkeys(("Text", "say", "plural", "w", "_w", "headings"), 0),
    **dict.fromkeys(("tell", "help_text", "option", "operand", "note", "Unsettled", *_ERRORS), 0),
    **dict.fromkeys(("in_context", "Wording", "fault_at", "complain", "MissingInput"), 1),
}


class Use(NamedTuple):
    """A text at one place in the code."""

    file: str
    line: int
    english: str
    # The names of the facts that the call gives. It is None where they are given elsewhere.
    facts: frozenset[str] | None = None
    context: str | None = None
    english_plural: str | None = None


def uses() -> Iterator[Use]:
    """Yields every text of the package that needs German."""
    for path in sorted(PACKAGE.rglob("*")):
        file = path.relative_to(PACKAGE).as_posix()
        if path.suffix == ".py":
            yield from filter(_has_words, in_python(file, path.read_text("utf-8")))
        elif path.suffix == ".html":
            yield from filter(_has_words, in_template(file, path.read_text("utf-8")))
    for name, command in all_commands(typer.main.get_command(app)):
        yield Use(f"cli/{name or 'regledger'}".replace(" ", "/"), 0, command.help)


def in_python(file: str, source: str) -> Iterator[Use]:
    for call in ast.walk(ast.parse(source)):
        if isinstance(call, ast.Call):
            name = getattr(call.func, "id", None) or getattr(call.func, "attr", "")
            arguments = [
                each.value if isinstance(each, ast.Constant) else None for each in call.args
            ]
            keywords = [each.arg for each in call.keywords]
            yield from _in_call(file, call.lineno, name, arguments, keywords)


def in_template(file: str, source: str) -> Iterator[Use]:
    for call in Environment(autoescape=True).parse(source).find_all(nodes.Call):
        name = getattr(call.node, "name", None) or getattr(call.node, "attr", "")
        arguments = [each.value if isinstance(each, nodes.Const) else None for each in call.args]
        yield from _in_call(file, call.lineno, name, arguments, [each.key for each in call.kwargs])


def _in_call(file: str, line: int, name: str, arguments: list, keywords: list) -> Iterator[Use]:
    """Yields the text of a call, if it has one. An argument that is no literal comes as None."""
    place = MARKERS.get(name)
    if place is None or len(arguments) <= place or not isinstance(arguments[place], str):
        return
    use = Use(file, line, arguments[place])
    # `None` stands for `**facts`. An option's keywords are Typer's settings.
    if keywords and None not in keywords and name not in ("option", "operand"):
        use = use._replace(facts=frozenset(keywords) - {"is_fault"} or None)
    if name == "in_context":
        use = use._replace(context=arguments[0])
    if name == "plural":
        use = use._replace(english_plural=arguments[1], facts=frozenset({"count", *keywords}))
    yield use


def _has_words(use: Use) -> bool:
    """Says whether there is anything to translate. In "{name}: {cause}" there is not."""
    return bool(re.search("[A-Za-z]", re.sub(r"\{[^}]*\}", "", use.english)))


def in_the_code() -> Catalog:
    """Returns the code's texts as a catalogue without German."""
    catalogue = Catalog()
    for use in uses():
        english = (use.english, use.english_plural) if use.english_plural else use.english
        # The German may need a fact that the English does without, and a proofreader must see it.
        further = sorted(name for name in use.facts or () if f"{{{name}" not in use.english)
        comments = [f"Auch verfügbar: {{{name}}}" for name in further]
        catalogue.add(
            english, None, [(use.file, None)], auto_comments=comments, context=use.context
        )
    return catalogue


def read() -> Catalog:
    with CATALOGUE.open("rb") as file:
        return read_po(file, abort_invalid=True)


def update() -> None:
    catalogue = read()
    catalogue.update(in_the_code(), update_creation_date=False)
    for message in catalogue:
        # Babel takes "5 % of" for a format of the % operator, which no text is.
        message.flags.discard("python-format")
    with CATALOGUE.open("wb") as file:
        write_po(file, catalogue, width=100)
    lacking = [each for each in catalogue if each.id and (each.fuzzy or not each.string)]
    print(f"{len(lacking)} texts need German, and {len(catalogue.obsolete)} are obsolete.")


if __name__ == "__main__":
    update()
