"""`--language de` and REGLEDGER_LANGUAGE hold for every command."""

import re

import pytest
import typer

from regledger.cli import all_commands, app
from regledger.cli.common import DEMO_FILE
from regledger.cli.speech import HELP

GERMAN = ("--language", "de")


def test_the_language_may_stand_anywhere_or_in_the_environment(cli, monkeypatch):
    english = cli("init", "--empty").out
    assert english.endswith("regledger.db is ready; 0 public figures added.\n")
    created = [
        cli(*GERMAN, "token", "create", "a", "--role", "reader"),
        cli("token", "--language=de", "create", "b", "--role", "reader"),
        cli("token", "create", "c", "--role", "reader", *GERMAN),
    ]
    assert all(each.out.startswith("Das Token für") for each in created)
    assert cli("init", "--empty").out == english
    monkeypatch.setenv("REGLEDGER_LANGUAGE", "de")
    assert re.match(r"a: Leserecht für alle Netze; angelegt am \d\d\.", cli("token", "list").out)
    assert cli("verify").out.startswith("Unversehrt: 0 Ereignisse")
    assert cli("init", "--empty", "--language", "en").out == english


def test_a_refusal_is_german(cli):
    cli("init", "--empty")
    english, german = (cli("charges", "x", 2026, "--peak", 1, *more) for more in ((), GERMAN))
    assert english.err == "Say which level the customer draws from, with --level.\n"
    assert german.err == "Geben Sie mit --level an, aus welcher Ebene der Kunde entnimmt.\n"
    assert english.status == german.status == 1


def test_the_demo_is_german(cli):
    shown = cli("demo", *GERMAN).out
    assert "3. Dasselbe Journal mit dem Stand vom 30.06.2025" in shown
    assert "REGLEDGER_LANGUAGE" in shown


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "Der Befehl fehlt."),
        ("caps", "Das Argument NETZ fehlt."),
        ("token create a", "Die Option --role fehlt. Möglich:"),
        ("caps x --yeer 1", "Die Option --yeer gibt es nicht. Meinen Sie --year?"),
        ("capz", "Den Befehl „capz“ gibt es nicht. Meinen Sie 'caps'?"),
        ("caps x --year y", "Ungültiger Wert für --year: Erwartet wird eine ganze Zahl."),
        ("template --sector oil", "Ungültiger Wert für --sector: 'oil' ist keiner der Werte"),
        ("caps x y", "Überzählige Angabe: y"),
        ("caps x --year", "Die Option --year braucht einen Wert."),
    ],
)
def test_usage_errors_are_german(cli, words, message):
    result = cli(*GERMAN, *words.split())
    assert result.status == 2
    assert f"Fehler: {message}" in result.err


def test_an_unknown_language_is_a_usage_error(cli, monkeypatch):
    assert cli("init", "--language", "fr").status == 2
    monkeypatch.setenv("REGLEDGER_LANGUAGE", "fr")
    assert cli("init").status == 2
    assert cli("init", "--empty", *GERMAN).status == 0


def test_the_help_is_german_and_then_english_again(cli):
    german, english = (cli("import", "load", "--help", *more).out for more in (GERMAN, ()))
    for part in ("Aufruf:", "Höchstlast", "Optionen", "[erforderlich]", "Diese Hilfe zeigen."):
        assert part in german
    for part in ("Usage:", "A customer's peak", "Options", "[required]", "--language"):
        assert part in english


def test_no_help_lacks_its_german():
    for name, command in all_commands(typer.main.get_command(app)):
        assert {each.help for each in command.params if each.help} <= set(HELP), name


def test_the_way_out_is_a_flag_and_no_library_speaks_english(cli):
    cli("demo")
    town = "musterstadt-strom"
    for words, expected in {
        f"events {town} --limit 0": "--after muss mindestens 0 und --limit mindestens 1",
        "fix-year 2024 --reason x": "Geben Sie mit --position die Position",
        f"explain {town} interest 2024 --of x": "nur ohne Bezug. Bitte --of weglassen.",
        f"exchange {town} 2026 --dry-run": "nicht berechnen: Ebene „HS/MS“ ist unbekannt",
    }.items():
        assert expected in cli(*GERMAN, *words.split(), "--db", DEMO_FILE).err


def test_a_file_that_is_no_ledger(cli, tmp_path):
    (other := tmp_path / "other.db").write_text("Text " * 100)
    assert "ist keine Datenbank" in cli(*GERMAN, "caps", "x", "--db", other).err


def test_a_derivation_has_names_and_numbers_and_no_identifier(cli):
    cli("demo")
    out = cli(*GERMAN, "explain", "musterstadt-strom", "cap", 2024, "--db", DEMO_FILE).out
    assert "Erlösobergrenze 2024" in out
    assert not re.findall(r"[a-z]_[a-z]", out)


def test_arguments_take_a_decimal_comma_unless_it_is_doubtful(cli):
    cli("demo")
    town, db = "musterstadt-strom", ("--db", DEMO_FILE)
    effects = {cli("efficiency-effect", town, n, *db).out for n in ("0.9", "0,9")}
    assert len(effects) == 1 and "" not in effects
    customer = "--level", "MS", "--peak", "1,500", "--energy", "5"
    assert (
        "\n  Höchstlast, kW: „1,500“ ist" in cli(*GERMAN, "charges", town, 2026, *customer, *db).err
    )
