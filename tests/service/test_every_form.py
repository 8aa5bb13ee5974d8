"""Every type of event can be recorded in the pages, and a new type appears in them by itself."""

import html
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from string import ascii_uppercase

import pytest

import office
from browsing import Form, hidden, signed_in, text_of
from regledger import Ledger, clock, events
from regledger.events.base import recordable_types
from regledger.events.envelope import plain
from regledger.figures.notes import WORDINGS, Kind
from regledger.reports.model import Words
from regledger.service.web import asking, forms
from servers import Service
from support import ROOT, decision, flat_public_figures, keyed, registered, yearly

SHOW, CONFIRM = "Wirkung anzeigen", "Bestätigen und erfassen"
# One network of each kind, and those that the examples name.
NETWORKS = {
    "beispiel-strom": ("electricity", "distribution"),
    "beispiel-gas": ("gas", "distribution"),
    "uenb-nord": ("electricity", "transmission"),
    "fernleitung": ("gas", "transmission"),
    "uenb-sued": ("electricity", "transmission"),
    "nachbar-strom": ("electricity", "distribution"),
}
WITH_FORMS = [
    model
    for model in recordable_types().values()
    if model is not events.EventRetracted and not model.uploaded_as
]


def prepare(ledger):
    """Registers the networks, and returns the tokens for a service."""
    ledger.record(flat_public_figures())
    ledger.record([registered(name, *kind) for name, kind in NETWORKS.items()])
    return {"admin": ledger.tokens.create("admin", "admin").token}


@pytest.fixture(scope="module")
def served(locations, tmp_path_factory):
    location, folder = locations("sqlite"), tmp_path_factory.mktemp("forms")
    with (
        Ledger.init(location, empty=True) as ledger,
        Service(location, folder, prepare(ledger)) as service,
        signed_in(service, "admin", "de") as browser,
    ):
        yield ledger, browser


def follow(browser, page, text):
    """Opens the page's first link with this text."""
    link = re.search(rf'<a [^>]*href="([^"]+)"[^>]*>{re.escape(text)}</a>', page.text)
    assert link, f"{page.url} has no link {text}"
    return browser.get(html.unescape(link[1]))


def list_of_forms(browser, stream):
    return follow(browser, browser.get(f"/networks/{stream}/history"), "Weitere Angaben")


def titles_by_subject(page):
    sections = re.findall(r"<h3>(.*?)</h3>(.*?)</section>", page.text, re.S)
    return {subject: re.findall(r">([^<>]+)</a>", links) for subject, links in sections}


def record(browser, page, entries):
    """Types into the page's inputs, previews and confirms."""
    form = Form(browser, page, SHOW)
    assert [name for name in entries if f'"{name}"' not in page.text] == []
    preview = form.send(entries)
    assert preview.status_code == 200, re.findall(r'class="bad"[^>]*>(.*?)<', preview.text)
    assert Form(browser, preview, CONFIRM).send().status_code == 303


def stream_for(model):
    fitting = (name for name, kind in NETWORKS.items() if model.networks.include(*kind))
    return model.stream_for(next(fitting))


# A network is created from the first page, and changed in its settings.
LISTED = [model for model in WITH_FORMS if model is not events.NetworkRegistered]


@pytest.mark.parametrize("model", LISTED, ids=lambda model: model.type)
def test_a_types_example_is_recorded_through_the_list_of_forms(served, model):
    ledger, browser = served
    stream, example = stream_for(model), model.model_validate(model.example)
    before = ledger.position()
    form = follow(browser, list_of_forms(browser, stream), model.german)
    assert ('name="occurred_on" value=""' in form.text) == model.is_dated_by_regulator
    day = {"occurred_on": str(clock.today())}
    record(browser, form, forms.filled_in(model, plain(example), Words("de")) | day)
    (recorded,) = [each for each in ledger.events(stream).events if each.position > before]
    # The ledger may add what was left to it, such as a transfer's productivity factor.
    typed = {name: recorded.data[name] for name in plain(example)}
    assert (recorded.type, model.model_validate(typed)) == (model.type, example)


def test_a_retraction_is_recorded_through_the_history(served):
    ledger, browser = served
    ledger.record(keyed("mistake", yearly("revenue_reported", 2024, 5, "fernleitung")))
    form = follow(browser, browser.get("/networks/fernleitung/history"), "Zurücknehmen")
    record(browser, form, {"data.reason": "Falsches Netz"})
    last = ledger.events("fernleitung").events[-1]
    assert last.data == {"key": "mistake", "reason": "Falsches Netz"}


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (events.DepreciationShortened, {"beispiel-gas", "fernleitung"}),
        (events.WithdrawalReported, {"beispiel-strom", "beispiel-gas", "uenb-nord"}),
        (events.AvoidanceReported, {"beispiel-strom"}),
        (events.DeductionRefundApproved, {"uenb-nord", "fernleitung"}),
        (events.JointPeakReported, {"tso-pool", "uenb-nord"}),
    ],
)
def test_a_form_is_offered_only_where_its_event_can_happen(served, model, expected):
    streams = ("beispiel-strom", "beispiel-gas", "uenb-nord", "fernleitung", "public", "tso-pool")
    offering = {each for each in streams if model.german in list_of_forms(served[1], each).text}
    assert offering == expected


@pytest.fixture
def source_with_the_manuals_type(monkeypatch):
    """Lets new processes run a copy of the source, with the type that the manual declares."""
    shutil.copytree(ROOT / "src", "src")
    shutil.copytree(ROOT / "migrations", "migrations")
    manual = (ROOT / "docs" / "events.md").read_text("utf-8")
    ((name, lines),) = re.findall(r"```python\n# (\S+)\n(.*?)```", manual, re.S)
    Path("src/regledger", name).write_text(lines, "utf-8")
    with Path("src/regledger/events/__init__.py").open("a", encoding="utf-8") as exports:
        exports.write("from regledger.events.dismantling import DismantlingCostsApproved\n")
    monkeypatch.setenv("PYTHONPATH", str(Path("src").resolve()), prepend=os.pathsep)
    monkeypatch.setenv("PYTHONUTF8", "1")


def test_a_new_type_appears_everywhere_by_itself(source_with_the_manuals_type, locations, tmp_path):
    title, row, location = "Rückbaukosten genehmigt", "Rückbaukosten, 2024", locations("sqlite")
    with Ledger.init(location, empty=True) as ledger:
        tokens = prepare(ledger)
        ledger.record([decision(4, "beispiel-gas"), decision(4, "beispiel-strom")])
    with Service(location, tmp_path, tokens) as service, signed_in(service, "admin", "de") as web:
        listed = list_of_forms(web, "beispiel-gas")
        assert title in titles_by_subject(listed)["Erlösobergrenze"]
        assert title not in list_of_forms(web, "beispiel-strom").text
        form = follow(web, listed, title)
        assert "Ortsteil" in form.text
        record(web, form, {"data.year": "2025", "data.amount": "80.000", "data.district": "Ost"})

        assert row not in web.get("/networks/beispiel-strom/enter/years?year=2025").text
        record(web, web.get("/networks/beispiel-gas/enter/years?year=2025"), {row: "70.000"})

        blank = web.get("/template.xlsx?stream=beispiel-gas").content
        sheets = office.cells(blank)
        assert any(title in line for line in sheets["Listen"])
        column = dict(zip(sheets["Jahreswerte"][0], ascii_uppercase, strict=False))
        typed = {
            "Ereignis": title,
            "Datum": "15.01.2025",
            "Jahr": 2026,
            "Betrag": 60000,
            "Ortsteil": "West",
        }
        cells = {f"{column[heading]}2": value for heading, value in typed.items()}
        upload = web.get("/upload?stream=beispiel-gas")
        preview = web.post(
            "/upload",
            data={"csrf": hidden(upload, "csrf"), "kind": "events", "network": "beispiel-gas"},
            files={"file": ("vorlage.xlsx", office.typed_into(blank, "Jahreswerte", cells))},
        )
        assert Form(web, preview, CONFIRM).send().status_code == 303

        history = web.get("/networks/beispiel-gas/history").text
    assert history.count(f"<strong>{title}</strong>") == 3
    assert "Jahr 2025 · Betrag 80.000 · Ortsteil Ost" in history
    assert "Jahr 2024 · Betrag 70.000" in history
    assert "Jahr 2026 · Betrag 60.000 · Ortsteil West" in history

    printing = "import runpy, sys; print(*runpy.run_path(sys.argv[1])['events'](), sep='\\n')"
    command = [sys.executable, "-c", printing, ROOT / "scripts" / "reference.py"]
    reference = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
    assert f"*{title}.*" in reference
    assert "| `district` | Ortsteil | text | optional |" in reference


def test_a_note_that_says_an_input_is_not_recorded_leads_to_it():
    lacks = re.compile(r"^No .* (is|are) (recorded|reported|given) for|[.;] Re(cord|port) (the|it)")
    # The first names its type in an argument. The others ask for an entry of another network.
    named_otherwise = ("No {0} is recorded", "The sales are priced by", "No SFA")
    silent = [
        each.template
        for each in WORDINGS
        if each.kind is Kind.MISSING and lacks.search(each.template) and not asking.asked_by(each)
    ]
    assert [each for each in silent if not each.startswith(named_otherwise)] == []
    asked = {each.asks_for.event_type for each in WORDINGS if each.asks_for}
    assert asked < set(recordable_types())


def test_joint_forms_speak_of_names_percent_and_the_history(served):
    ledger, browser = served
    name = ledger.network("uenb-sued").name

    def sent(model, **changed):
        page = browser.get(f"/record?stream=tso-pool&type={model.type}")
        typed = forms.filled_in(model, model.example | {"year": 2023}, Words("de", in_words=True))
        return Form(browser, page, SHOW).send(typed | changed)

    refused = sent(events.CongestionSharesAgreed, **{"data.shares.0.value": "54"})
    assert "ergeben 94 % statt 100 %" in refused.text
    forecast = sent(events.EqualisationForecastAgreed)
    assert re.search(rf"Zahler .* {name} \(Strom\) [^0-9]* 200.000.000,00", text_of(forecast))
    Form(browser, forecast, CONFIRM).send()
    Form(browser, sent(events.EqualisationPaid), CONFIRM).send()
    twice = text_of(sent(events.EqualisationPaid, **{"data.amount": "5"}))
    assert "öffnen Sie den Verlauf" in twice
    assert "„Ersetzt“" not in twice


@pytest.mark.parametrize(
    ("note", "year"),
    [
        (
            "2028: Der Verbraucherpreisindex 2026 ist nicht erfasst; "
            "er wird aus 2025 fortgeschrieben.",
            2026,
        ),
        ("2027-2028: Es ist kein Kapitalkostenaufschlag erfasst; er zählt als 0.", 2027),
        ("Es ist kein Kapitalkostenaufschlag erfasst; er zählt als 0.", 2025),
        (
            "2029: Aus der Berechnung für 2026 wirkt fort: "
            "Es ist kein Kapitalkostenaufschlag erfasst; er zählt als 0.",
            2026,
        ),
    ],
)
def test_a_note_s_link_is_for_the_year_of_the_input(note, year):
    assert asking.wanted_by(note, "de", 2025).year == year
