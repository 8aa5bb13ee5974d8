"""A German user's first year in the browser, from an empty ledger to the filed documents."""

import re
from decimal import Decimal

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from browsing import chromium, text_of_pdf
from regledger import Ledger
from servers import Service

NET = "stadtwerke-beispielhausen-strom"
FOREIGN = re.compile(
    rf"\b[a-z]+_[a-z_0-9]+\b|--[a-z]|{NET}|"
    r"\b(?i:the|is|are|of|for|not|and|with|year|cap|amount|account|planned|actual|recorded|period)\b"
)


class User:
    """Holds every page that it meets against the same demands."""

    def __init__(self, page):
        self.page, self.clicks, self._seen = page, 0, set()

    def look(self, may_refuse=False):
        page = self.page
        page.wait_for_load_state()
        assert may_refuse or not page.get_by_role("alert").count(), page.inner_text("main")
        text = page.evaluate("document.querySelector('main').textContent + document.title")
        assert FOREIGN.findall(text) == [], page.url
        if (kind := re.sub(r"\d+", "", page.title())) in self._seen:
            return
        self._seen.add(kind)
        faults = Axe().run(page).response["violations"]
        assert [f for f in faults if f["impact"] in ("serious", "critical")] == [], page.url
        page.set_viewport_size({"width": 400, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= 400, page.url
        page.set_viewport_size({"width": 1400, "height": 900})

    def click(self, name, role="link", **further):
        self.clicks += 1
        with self.page.expect_navigation():
            self.page.get_by_role(role, name=name, exact=True).first.click()
        self.look(**further)

    def press(self, name, **further):
        self.click(name, "button", **further)

    def field(self, label, block=None):
        within = self.page.get_by_role("group", name=block) if block else self.page
        return within.get_by_label(label, exact=True)

    def type(self, entries, block=None):
        """One click, since the tabulator leads on from there."""
        self.clicks += 1
        for label, text in entries.items():
            field = self.field(label, block)
            is_list = field.evaluate("each => each.tagName") == "SELECT"
            field.select_option(label=text) if is_list else field.fill(text)

    def paste(self, label, text):
        self.field(label).evaluate(
            """(input, text) => {
                const clipboardData = new DataTransfer();
                clipboardData.setData("text/plain", text);
                input.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
            }""",
            text,
        )

    def confirm(self, button="Bestätigen und erfassen"):
        self.press("Wirkung anzeigen")
        self.press(button)

    def document(self, name="Dokument als PDF"):
        self.clicks += 1
        with self.page.expect_download() as download:
            self.page.get_by_role("link", name=name).click()
        return download.value.path().read_bytes()

    def sees(self, text):
        expect(self.page.locator("main")).to_contain_text(text)


def set_up(user):
    user.click("Weiter")
    user.click("Beginnen")
    user.page.get_by_label("Name").fill("Stadtwerke Beispielhausen Strom")
    user.page.get_by_label("Sparte").select_option(label="Strom")
    user.page.get_by_label("Netzart").select_option(label="Verteilernetz")
    user.confirm()
    printed = {
        "Verfahren": "Regelverfahren",
        "Ausgangsniveau": "3.908.375",
        "Effizienzwert": "97,01",
    }
    printed |= {"Produktivitätsfaktor": "0", "Gewerbesteuerhebesatz": "380"}
    user.type({f"{label}, Laut Beschluss": text for label, text in printed.items()})
    user.type(
        {"Nr. 4 Vorgelagerte Netzebenen, 2021": "898.375", "Datum des Beschlusses": "2024-08-19"}
    )
    deductions = [100_000 + 20_000 * t for t in range(5)]
    caps = [
        898_375
        + (2_200_000 - less) * (1 - Decimal("0.0299") * t / 5) * Decimal(index) / Decimal("103.1")
        for t, less, index in zip(
            range(1, 6), deductions, ("110.2", "117.8", "125.9", "134.6", "143.9"), strict=True
        )
    ]
    rows = (
        "\t".join(f"{each:,.0f}".replace(",", ".") for each in row) for row in (deductions, caps)
    )
    user.paste("Kapitalkostenabzug, 2024", "\r\n".join(rows) + "\r\n")
    user.press("Wirkung anzeigen")
    user.sees("Ein Zahlendreher? Mit 3.098.375 statt 3.908.375 bei „Ausgangsniveau“")
    user.page.go_back()
    expect(user.field("Effizienzwert, Laut Beschluss")).to_have_value("97,01")
    user.type({"Ausgangsniveau, Laut Beschluss": "3.098.375"})
    user.press("Wirkung anzeigen")
    assert not user.page.locator(".caution").count()
    user.press("Bestätigen und erfassen")
    user.type({"Genehmigter Saldo zum 31. Dezember, 2023": "-45.000"})
    user.type({"Datum des Beschlusses, 2023": "2025-09-01"})
    user.confirm()
    user.sees("Erlösobergrenze 2027")


def surcharge(user):
    user.click("Kapitalkostenaufschlag 2027")
    user.type(
        {"Neue Zeile 1: Anlagengruppe": "Kabel 1 kV (40–45)", "Neue Zeile 1: Nutzungsdauer": "40"}
    )
    user.paste("Neue Zeile 1, 2022 Ist", "\t".join(["400.000"] * 6))
    user.confirm()
    text = text_of_pdf(user.document())
    assert "Antrag auf Kapitalkostenaufschlag 2027" in text
    assert "2026 Plan · Kabel 1 kV 400.000,00 40" in text
    assert "Abschreibungen 60.000,00" in text
    user.press("Als abgegeben vermerken")
    user.type({"Kapitalkostenaufschlag, genehmigt, 2027": "150.000"})
    user.type({"Datum des Beschlusses, 2027": "2026-06-15"})
    user.confirm()


def price_sheet(user):
    user.click("Preisblatt")
    user.type({"Vorgelagerte Netzebenen (Plan), 2027": "950.000"})
    user.type({"MS, 2027": "900.000", "NS, 2027": "1.400.000"}, "Kostenstellen")
    user.paste("MS: Höchstlast, 2027", "12.000\n3.000\n4.000.000\n4.000\n20.000.000\n30")
    user.paste("NS: Höchstlast, 2027", "7.000\n1.500\n2.000.000\n900\n3.500.000\n60")
    user.paste("SLP-Leistung, 2027", "8.000\n25.000.000\n8.000\n60")
    user.confirm()
    assert "Entwurf" in text_of_pdf(user.document())
    user.press("Vorläufig veröffentlichen")
    user.press("Bestätigen und erfassen")
    assert "Preisblatt 2027 für die Netznutzung Strom, vorläufig" in text_of_pdf(user.document())


def account(user, ledger):
    user.click("Übersicht")
    user.clicks = 0
    user.click("Regulierungskonto 2025")
    user.type(
        {"Erzielbare Erlöse, 2025": "3.150.000", "Vorgelagerte Netzebenen (Ist), 2025": "900.375"}
    )
    user.confirm()
    filed = user.document()
    user.press("Als abgegeben vermerken")
    assert user.clicks <= 8
    difference = ledger.caps(NET, year=2025).years[0].cap - 3_150_000 + 2000
    balance = difference + round(difference * Decimal("0.0101") / 2, 2)
    assert f"{balance:,} €".translate(str.maketrans(",.", ".,")) in text_of_pdf(filed)

    user.type({"Erzielbare Erlöse, 2025": "3.105.000"})
    user.press("Wirkung anzeigen")
    user.press("Es war falsch")
    user.press("Bestätigen und erfassen")
    expect(user.page.get_by_role("group", name="Seitdem verändert")).to_contain_text("3.150.000,00")
    assert user.document("Das Dokument wie abgegeben") == filed
    user.click("Übersicht")
    user.sees("seit der Abgabe verändert")


def notice(user):
    user.click("Mitteilung der Erlösobergrenze 2027")
    user.type({"Qualitätselement, 2027": "-12.500,50", "Datum des Beschlusses, 2027": "2026-06-15"})
    user.confirm()
    text = text_of_pdf(user.document())
    assert "Vorgelagerte Netzebenen 898.375,00 898.375,00 950.000,00" in text
    assert all(each in text for each in ("Stadtwerke Beispielhausen", "Position im", "Regelstand"))
    user.press("Als abgegeben vermerken")


def scenarios(user, ledger):
    user.click("Plan")
    for name, entry in {
        "Ausbau": {"Kabel 1 kV, 2028": "1,2 Mio. €"},
        "Teuerung": {"Inflation, Alle Jahre": "4"},
    }.items():
        user.click("Neues Szenario")
        user.type({"Name des Szenarios": name} | entry)
        user.confirm("Bestätigen und speichern")
        user.sees(f"Was „{name}“ ändert")
    own, more, _ = ledger.plan(NET, scenarios=["Ausbau", "Teuerung"]).plans
    assert more.years[2].cap > own.years[2].cap + 800_000 // 40
    assert ledger.scenarios.get(NET, "Teuerung").events[0]["data"]["rate"] == "0.04"


def test_from_an_empty_ledger_through_the_year(locations, tmp_path):
    location = locations("postgresql")
    with (
        Service(location, tmp_path, clock="2026-06-15") as service,
        chromium(service, "de-DE") as page,
    ):
        link = next(line for line in service.process.stdout if "/start?" in line).strip()
        page.goto(link)
        user = User(page)
        user.look()
        set_up(user)
        surcharge(user)
        price_sheet(user)
        with Ledger(location) as ledger:
            account(user, ledger)
            notice(user)
            scenarios(user, ledger)
            due = ledger.deadlines(NET, as_of="2026-06-15").deadlines
        assert sum(each.done for each in due) == 4
        for group, *pages in (
            ("Berechnungen", "Regulierungskonto", "Aufschlag"),
            ("Pflichten", "Alle Fristen"),
            ("Daten", "Weitere Angaben", "Verlauf", "Änderungen"),
            ("Hochladen", "Öffentliche Werte", "Zugänge", "Handbuch", "Netze"),
        ):
            for name in (group, *pages):
                user.click(name)
        assert page.goto(link).status == 410
