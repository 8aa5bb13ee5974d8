"""Typer speaks only English. This words its help and its usage errors in German."""

import re
import sys
from functools import partial
from typing import Any

import typer

from regledger.cli.speech import GERMAN_HELP
from regledger.cli.summaries import SUMMARIES

# Typer does not export it, and has moved it between releases.
_UsageError: Any = typer.BadParameter.__base__
_PLACEHOLDERS = {
    "ARGS": "ARGUMENTE",
    "COLUMN": "SPALTE",
    "COMMAND": "BEFEHL",
    "DATE": "DATUM",
    "EFFICIENCY": "EFFIZIENZWERT",
    "FIGURE": "GRÖSSE",
    "FILE": "DATEI",
    "NETWORK": "NETZ",
    "NUMBER": "ZAHL",
    "OPTIONS": "OPTIONEN",
    "PERIOD": "PERIODE",
    "STREAM": "EREIGNISSTROM",
    "TIME": "ZEIT",
    "YEAR": "JAHR",
}
_FRAME = {
    "ARGUMENTS_PANEL_TITLE": "Argumente",
    "OPTIONS_PANEL_TITLE": "Optionen",
    "COMMANDS_PANEL_TITLE": "Befehle",
    "DEFAULT_STRING": "[Vorgabe: {}]",
    "REQUIRED_LONG_STRING": "[erforderlich]",
}
_MESSAGES = (
    (r"^Missing command\.", "Der Befehl fehlt."),
    (r"^Missing argument '(.*?)'\.", r"Das Argument \1 fehlt."),
    (r"^Missing option '(.*?)'\.", r"Die Option \1 fehlt."),
    (r"^No such command '(.*?)'\.", r"Den Befehl „\1“ gibt es nicht."),
    (r"^No such option:? '?([^\s']+)(?:'\.)?", r"Die Option \1 gibt es nicht."),
    (r"^Got unexpected extra argument\S* \((.*)\)", r"Überzählige Angabe: \1"),
    (r"^Option '(.*?)' requires an argument\.", r"Die Option \1 braucht einen Wert."),
    (r"^Option '(.*?)' does not take a value\.", r"Die Option \1 nimmt keinen Wert an."),
    (r"^Invalid value for '(.*?)':", r"Ungültiger Wert für \1:"),
    (r"\(Possible options: (.*)\)$", r"Meinen Sie \1?"),
    (r"Did you mean", "Meinen Sie"),
    (r"Value error, ", ""),
    (r"Choose from:", "Möglich:"),
    (r"(?:Input should be|\S+ is not) a valid integer.*", "Erwartet wird eine ganze Zahl."),
    (r"Input should be a valid number.*", "Erwartet wird eine Zahl."),
    (r"Input should be greater than or equal to (.*)", r"Erwartet wird mindestens \1."),
    (r"Input should be greater than (.*)", r"Erwartet wird mehr als \1."),
    (r"Input should be less than or equal to (.*)", r"Erwartet wird höchstens \1."),
    (r"Input should be (.*) or (.*)", r"Möglich ist \1 oder \2."),
    (r"is not one of", "ist keiner der Werte"),
    (r"is not in the range", "liegt nicht im Bereich"),
)


def translated(message: str) -> str:
    """A message of Typer or pydantic. One that is not known stays English."""
    for english, german in _MESSAGES:
        message = re.sub(english, german, message)
    return message


def _reword(part: Any) -> None:
    for name in ("help", "rich_help_panel"):
        if (text := getattr(part, name, None)) in GERMAN_HELP:
            setattr(part, name, GERMAN_HELP[text])
    for name in ("metavar", "options_metavar", "subcommand_metavar"):
        if text := getattr(part, name, None):
            setattr(part, name, re.sub("[A-Z]+", lambda m: _PLACEHOLDERS.get(m[0], m[0]), text))


def _usage(context: Any) -> str:
    pieces = context.command.collect_usage_pieces(context)
    return " ".join(["Aufruf:", context.command_path, *pieces])


def _format_help(command: Any, context: Any, formatter: Any) -> None:
    from typer import rich_utils

    command.get_help_option(context).help = "Diese Hilfe zeigen."
    english = {name: getattr(rich_utils, name) for name in _FRAME}
    vars(rich_utils).update(_FRAME)
    try:
        type(command).format_help(command, context, formatter)
    finally:
        vars(rich_utils).update(english)


def run(commands: dict[str, Any], arguments: list[str] | None) -> None:
    """`commands` are by their full names; the root's is empty."""
    for name, command in commands.items():
        for part in (command, *command.params):
            _reword(part)
        command.help = SUMMARIES.get(name, command.help)
        command.get_usage, command.format_help = _usage, partial(_format_help, command)
    try:
        sys.exit(commands[""].main(arguments, "regledger", standalone_mode=False) or 0)
    except _UsageError as error:
        # A group without arguments has shown its help already.
        if type(error).__name__ != "NoArgsIsHelpError":
            if error.ctx:
                print(_usage(error.ctx), file=sys.stderr)
                print(f"Hilfe: {error.ctx.command_path} --help", file=sys.stderr)
            print(f"Fehler: {translated(error.format_message())}", file=sys.stderr)
        sys.exit(2)
