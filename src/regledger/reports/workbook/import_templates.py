"""An empty German table for each kind of import, with the headings and units that it reads."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from xlsxwriter.utility import xl_range_abs

from regledger import clock
from regledger.errors import NotFound
from regledger.files.importers import (
    KINDS,
    account_mapping,
    assets,
    bond_yields,
    gas_customers,
    gas_sheet,
    levels,
)
from regledger.files.importers.subtotals import OTHER_ROWS
from regledger.files.load.stamps import HOUR, QUARTER, midnight
from regledger.files.reader import GUIDE_SHEET, LIST_SHEET
from regledger.law.capital.asset_groups import GROUPS
from regledger.law.capital.replacement_value import SERIES
from regledger.law.gas_charges import DAY_BEGINS
from regledger.law.periods import Sector
from regledger.reports.workbook.paper import Paper
from regledger.reports.workbook.template import template

_ROWS = 300
_UNITS = (
    "Die Einheit steht in eckigen Klammern in der Überschrift. Sie können sie ändern, etwa in "
    "T€, MW oder MWh."
)
_GAS_UNITS = {"Grundpreis": "€/a", "Sockelbetrag": "€/a", "Jahrespreis": "€/a", "Satz": "%"}
_LOAD = (
    "Jede Zeile ist eine Viertelstunde in deutscher Zeit; die Tage der Zeitumstellung haben 92 "
    "und 100 Zeilen.",
    "Für weitere Lastgänge fügen Sie rechts je eine Spalte an.",
    _UNITS,
)


class _Form(NamedTuple):
    sheet: str
    headings: Sequence[str]
    guide: Sequence[str]
    # What the first column already holds.
    first: Sequence[str] = ()
    choices: dict[int, list[str]] = {}


def _with_unit(label: str, measure: str) -> str:
    unit = {"fraction": ""}.get(measure, measure)
    return f"{label} [{unit}]" if unit else label


def _assets(sector: Sector) -> _Form:
    names = [name for name in assets.LAYOUT.spellings if name != assets.SIDE]
    amounts = ("cost", "residual_value")
    groups = [*(group.name for group in GROUPS[sector]), *(w[0] for w in OTHER_ROWS.values())]
    guide = (
        "Jede Zeile ist eine Anlage oder eine Summe gleichartiger Anlagen. Nötig sind die ersten "
        "vier Spalten.",
        "Grundstücke, Zuschüsse und Anlagen im Bau haben keine Nutzungsdauer. Anlagen im Bau sind "
        "der Bestand am Jahresende.",
        "Ohne weitere Angabe sind es Istwerte des Netzbetreibers. Die Datei ersetzt die Jahre, die "
        "sie enthält, oder ergänzt sie auf Wunsch.",
        _UNITS,
    )
    headings = [_with_unit(assets.LAYOUT.label(n), "€" if n in amounts else "") for n in names]
    choices = {0: groups, names.index("basis"): ["Ist", "Plan"]}
    return _Form("Anlagen", headings, guide, choices=choices)


def _levels(sheet: str, columns: tuple[str, ...]) -> _Form:
    layout = levels.layout_for(columns)
    headings = ["Ebene", *(_with_unit(layout.label(n), levels.measure_of(n)) for n in columns)]
    guide = [
        "Jede Zeile ist eine Ebene. Was Ihr Netz nicht hat, bleibt leer.",
        "In der Zeile SLP stehen die Entnahmen ohne Leistungsmessung, in den Spalten „ab 2.500 h“.",
    ]
    if columns is levels.SALES_COLUMNS:
        guide.append("Ebenso jede Position des Preisblatts, in einer Zeile mit ihrer Bezeichnung.")
    return _Form(sheet, headings, [*guide, _UNITS], levels.ROW_NAMES)


def _quarter_hours(year: int) -> list[str]:
    start, end = (midnight(date(each, 1, 1)) for each in (year, year + 1))
    starts = (start + n * QUARTER for n in range((end - start) // QUARTER))
    return [f"{at.astimezone(clock.BERLIN):%d.%m.%Y %H:%M}" for at in starts]


def _gas_customers(sheet: str) -> _Form:
    layout = gas_customers.LAYOUT
    names = [name for name in layout.spellings if name != "yearly_energy"]
    headings = [_with_unit(layout.label(n), gas_customers.MEASURES.get(n, "")) for n in names]
    guide = (
        "Jede Zeile ist eine Gruppe etwa gleich großer Kunden, mit der Summe ihrer Arbeit. "
        "RLM-Kunden stehen am besten einzeln, mit ihrer höchsten Stundenleistung.",
        "Für eine Liste aller Kunden löschen Sie die Spalte „Anzahl“. Kunden ohne Leistungsmessung "
        "werden dann in enge Gruppen zusammengefasst.",
        "Zähler und Ablesung heißen so wie im Preisblatt. Ein Kunde mit Sonderentgelt heißt so wie "
        "dieses, oder er bleibt weg.",
        "Für einen Teil des Jahres fügen Sie die Spalte „Arbeit des ganzen Jahres“ hinzu. Die "
        "Höchstlast ist immer die des ganzen Jahres.",
        _UNITS,
    )
    choices = {names.index("level"): ["SLP", "RLM"], names.index("is_municipal"): ["ja", "nein"]}
    return _Form(sheet, headings, guide, choices=choices)


def _gas_sheet() -> _Form:
    headings = [
        gas_sheet.LAYOUT.label(name) for name in gas_sheet.LAYOUT.spellings if name != "from"
    ]
    headings = [f"{each} [{unit}]" if (unit := _GAS_UNITS.get(each)) else each for each in headings]
    guide = (
        "Jede Zeile ist eine Stufe, eine Zone oder ein weiterer Preis. Stufen und Zonen stehen in "
        "aufsteigender Folge; die letzte braucht keine Obergrenze.",
        "Stufen und Arbeitszonen stehen in kWh und ct/kWh, Leistungszonen in kW und €/kW, "
        "Konzessionsabgaben in ct/kWh. Messpreise und Sonderentgelte stehen unter „Jahrespreis“, "
        "der Kommunalrabatt unter „Satz“.",
        "Eine Funktion steht in einer Zeile, mit den Parametern des Preises "
        "D + A / (1 + (x/B)^C). A und D stehen in ct/kWh oder €/kW, B in kWh oder kW.",
        "Für monatliche Grundpreise ändern Sie die Einheit der Spalte in „€/Monat“.",
    )
    return _Form("Preisblatt", headings, guide, choices={0: gas_sheet.KIND_NAMES})


def _gas_load(year: int) -> _Form:
    start = midnight(date(year, 1, 1)) + DAY_BEGINS * HOUR
    count = (midnight(date(year + 1, 1, 1)) - midnight(date(year, 1, 1))) // HOUR
    hours = [f"{(start + n * HOUR).astimezone(clock.BERLIN):%d.%m.%Y %H:%M}" for n in range(count)]
    guide = (
        "Jede Zeile ist eine Stunde in deutscher Zeit. Der Gastag beginnt um 06:00 Uhr.",
        _UNITS,
    )
    return _Form("Lastgang", ["von", "Bezug [kWh]"], guide, hours)


def _mapping() -> _Form:
    layout = account_mapping.LAYOUT
    guide = (
        "Jede Zeile ist ein Konto oder ein Kontenbereich. Die engere Angabe geht der weiteren vor.",
        "Geben Sie entweder eine Tätigkeit an oder den Namen eines Verteilungsschlüssels.",
    )
    choices = {2: account_mapping.POSITION_NAMES, 3: account_mapping.ACTIVITY_NAMES}
    return _Form("Zuordnung", list(map(layout.label, layout.spellings)), guide, choices=choices)


def _form(kind: str, sector: Sector, year: int) -> _Form:
    if kind == "price-sheet":
        return _gas_sheet()
    if sector == "gas" and kind in ("forecast", "sales"):
        return _gas_customers("Prognose" if kind == "forecast" else "Absatz")
    if sector == "gas" and kind == "load":
        return _gas_load(year)
    if kind == "assets":
        return _assets(sector)
    if kind == "forecast":
        return _levels("Prognose", levels.FORECAST_COLUMNS)
    if kind == "sales":
        return _levels("Absatz", levels.SALES_COLUMNS)
    if kind.endswith("load"):
        heading = "Last [MW]" if kind == "joint-load" else "Bezug [kW]"
        return _Form("Lastgang", ["von", heading], _LOAD, _quarter_hours(year))
    if kind == "trial-balance":
        guide = ["Jede Zeile ist ein Sachkonto, mit seinem Saldo am Jahresende.", _UNITS]
        return _Form("Salden", ["Konto", "Bezeichnung", "Saldo Soll [€]", "Saldo Haben [€]"], guide)
    if kind == "account-mapping":
        return _mapping()
    if kind == "monthly-revenue":
        guide = ["Jede Zeile ist ein Monat, mit den Erlösen dieses Monats allein.", _UNITS]
        months = [f"{month:02}/{year}" for month in range(1, 13)]
        return _Form("Monatserlöse", ["Monat", "Erlöse [€]"], guide, months)
    if kind == "discount-rates":
        guide = [
            "Jede Zeile ist ein Stand wie 31.12.2025, jede Spalte eine Restlaufzeit in Jahren. "
            "Tragen Sie den Sieben-Jahres-Durchschnitt in Prozent ein."
        ]
        return _Form("Zinssätze", ["Stand", *(f"{term} Jahre [%]" for term in range(2, 8))], guide)
    if kind == "price-index":
        guide = ["Jede Zeile ist ein Jahresmittel. Passen Sie die Basis in der Überschrift an."]
        return _Form("Index", ["Jahr", "Verbraucherpreisindex 2020=100"], guide)
    if kind == "bond-yields":
        guide = ["Jede Zeile ist ein Monat wie 2024-12 oder ein Jahr, mit der Rendite in Prozent."]
        return _Form("Renditen", ["Monat", bond_yields.CODE], guide)
    guide = ["Jede Zeile ist ein Jahr. Als Indexbasis tragen Sie 2021 für 2021 = 100 ein."]
    return _Form("Indexreihen", ["Jahr", "Indexbasis", *SERIES.values()], guide)


def template_for(
    kind: str, network: str | None, sector: Sector, period: int = 4, year: int | None = None
) -> bytes:
    """Returns the template for a kind of import. A load's covers `year`, or else last year."""
    known = [name for name, each in KINDS.items() if each.has_template]
    if kind not in known:
        raise NotFound.among(known, "kind of file", kind)  # for programs
    if kind == "events":
        return template(network, sector, period)
    last = (clock.today().replace(month=1, day=1) - timedelta(1)).year
    form, paper = _form(kind, sector, min(max(year or last, 1990), 2100)), Paper()
    widths = (min(max(len(heading) + 2, 14), 22) for heading in form.headings[1:])
    sheet = paper.sheet(form.sheet, 44 if kind in ("assets", "forecast", "sales") else 18, *widths)
    paper.heading(sheet, 0, list(form.headings))
    sheet.freeze_panes(1, 1)
    sheet.repeat_rows(0)
    sheet.write_column(1, 0, form.first, paper.look())
    for column in range(1 if form.first else 0, len(form.headings)):
        look = paper.look("input", "text" if (kind, column) == ("bond-yields", 0) else "")
        sheet.write_column(1, column, [None] * (len(form.first) or _ROWS), look)
    guide = paper.sheet(GUIDE_SHEET, 120)
    guide.write_string(0, 0, KINDS[kind].title.de, paper.look("title"))
    guide.write_column(2, 0, form.guide, paper.look("wrap"))
    if form.choices:
        lists = paper.sheet(LIST_SHEET)
        for number, (column, words) in enumerate(form.choices.items()):
            lists.write_column(0, number, words)
            source = f"={LIST_SHEET}!{xl_range_abs(0, number, len(words) - 1, number)}"
            sheet.data_validation(1, column, _ROWS, column, {"validate": "list", "source": source})
        lists.hide()
    return paper.finish()
