"""Typer speaks only English. This words its help and its usage errors in German."""

import re
import sys
from functools import partial
from typing import Any

import typer

from regledger.cli.speech import HELP, tell
from regledger.words import Text, in_context, verbatim

# Typer does not export it, and has moved it between releases.
_UsageError: Any = typer.BadParameter.__base__
_PLACEHOLDERS = {
    placeholder.en: placeholder
    for placeholder in (
        in_context("placeholder in the help", "ARGS"),
        in_context("placeholder in the help", "COLUMN"),
        in_context("placeholder in the help", "COMMAND"),
        in_context("placeholder in the help", "DATE"),
        in_context("placeholder in the help", "DUTY"),
        in_context("placeholder in the help", "EFFICIENCY"),
        in_context("placeholder in the help", "FIGURE"),
        in_context("placeholder in the help", "FILE"),
        in_context("placeholder in the help", "FOUND"),
        in_context("placeholder in the help", "GROUP"),
        in_context("placeholder in the help", "KIND"),
        in_context("placeholder in the help", "MEANT"),
        in_context("placeholder in the help", "NETWORK"),
        in_context("placeholder in the help", "ROWS"),
        in_context("placeholder in the help", "YEARS"),
        in_context("placeholder in the help", "NUMBER"),
        in_context("placeholder in the help", "OPTIONS"),
        in_context("placeholder in the help", "PERIOD"),
        in_context("placeholder in the help", "STREAM"),
        in_context("placeholder in the help", "TIME"),
        in_context("placeholder in the help", "YEAR"),
    )
}
# The fixed words of Typer's help page, keyed by the name of their constant in `rich_utils`.
_FRAME = {
    "ARGUMENTS_PANEL_TITLE": Text("Arguments"),
    "OPTIONS_PANEL_TITLE": Text("Options"),
    "COMMANDS_PANEL_TITLE": Text("Commands"),
    "DEFAULT_STRING": Text("[default: {}]"),
    "REQUIRED_LONG_STRING": Text("[required]"),
}
# Patterns for the messages of Typer and pydantic, with what each means. `{0}` is its first group.
_MESSAGES = (
    (r"^Missing command\.", Text("The command is missing.")),
    (r"^Missing argument '(.*?)'\.", Text("The argument {0} is missing.")),
    (r"^Missing option '(.*?)'\.", Text("The option {0} is missing.")),
    (r"^No such command '(.*?)'\.", Text("There is no command “{0}”.")),
    (r"^No such option:? '?([^\s']+)(?:'\.)?", Text("There is no option {0}.")),
    (r"^Got unexpected extra argument\S* \((.*)\)", Text("Extra argument: {0}")),
    (r"^Option '(.*?)' requires an argument\.", Text("The option {0} needs a value.")),
    (r"^Option '(.*?)' does not take a value\.", Text("The option {0} takes no value.")),
    (r"^Invalid value for '(.*?)':", Text("Invalid value for {0}:")),
    (r"\(Possible options: (.*)\)$", Text("Did you mean {0}?")),
    (r"Did you mean", Text("Did you mean")),
    (r"Choose from:", Text("Choose from:")),
    (r"(?:Input should be|\S+ is not) a valid int.*", Text("A whole number is expected.")),
    (r"Input should be a valid number.*", Text("A number is expected.")),
    (r"Input should be greater than or equal to (.*)", Text("At least {0} is expected.")),
    (r"Input should be greater than (.*)", Text("More than {0} is expected.")),
    (r"Input should be less than or equal to (.*)", Text("At most {0} is expected.")),
    (r"Input should be (.*) or (.*)", Text("It can be {0} or {1}.")),
    (r"is not one of", Text("is not one of")),
    (r"is not in the range", Text("is not in the range")),
)


def translated(message: str) -> str:
    """Returns a message of Typer or pydantic in German. One that is not known stays English."""
    message = message.replace("Value error, ", "")
    for pattern, meaning in _MESSAGES:
        message = re.sub(pattern, partial(_filled_in, meaning), message)
    return message


def _filled_in(meaning: Text, match: re.Match[str]) -> str:
    return meaning.de.format(*match.groups())


def _placeholder(match: re.Match[str]) -> str:
    return _PLACEHOLDERS.get(match[0], verbatim(match[0])).to("de")


def _reword(part: Any) -> None:
    """Puts the German into a command or an option. A command's help is its docstring."""
    for name in ("help", "rich_help_panel"):
        if isinstance(english := getattr(part, name, None), str):
            setattr(part, name, HELP.get(english, Text(english)).de)
    for name in ("metavar", "options_metavar", "subcommand_metavar"):
        if text := getattr(part, name, None):
            setattr(part, name, re.sub("[A-Z]+", _placeholder, text))


def _usage(context: Any) -> str:
    pieces = context.command.collect_usage_pieces(context)
    return " ".join([Text("Usage:").de, context.command_path, *pieces])


def _format_help(command: Any, context: Any, formatter: Any) -> None:
    from typer import rich_utils

    command.get_help_option(context).help = Text("Show this help.").de
    english = {name: getattr(rich_utils, name) for name in _FRAME}
    vars(rich_utils).update({name: text.de for name, text in _FRAME.items()})
    try:
        type(command).format_help(command, context, formatter)
    finally:
        vars(rich_utils).update(english)


def run(commands: dict[str, Any], arguments: list[str] | None) -> None:
    """Runs the command line in German. `commands` are keyed by full name, and the root by ""."""
    for command in commands.values():
        for part in (command, *command.params):
            _reword(part)
        command.get_usage, command.format_help = _usage, partial(_format_help, command)
    try:
        sys.exit(commands[""].main(arguments, "regledger", standalone_mode=False) or 0)
    except _UsageError as error:
        # A group without arguments has shown its help already.
        if type(error).__name__ != "NoArgsIsHelpError":
            if error.ctx:
                print(_usage(error.ctx), file=sys.stderr)
                tell("Help: {command}", command=f"{error.ctx.command_path} --help", is_fault=True)
            tell("Error: {cause}", cause=translated(error.format_message()), is_fault=True)
        sys.exit(2)
