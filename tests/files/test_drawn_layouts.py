"""One table in drawn layouts and units gives the same events or a question, never other events."""

import random
from decimal import Decimal

import pytest

from regledger import RegledgerError
from tables import CABLE, STATION, Cell, Rows, csv, xlsx

UNITS = {
    "€": {"€": 0, "EUR": 0, "T€": 3, "TEUR": 3, "Tsd. €": 3, "Mio. €": 6},
    "kW": {"kW": 0, "MW": 3, "GW": 6, "kWh/h": 0},
    "kWh": {"kWh": 0, "MWh": 3, "GWh": 6, "Mio. kWh": 6},
}
PLACES = ("heading", "above", "below", "title", "column", "cell", "format", "divided", "remark")
TABLES = {
    "assets": (
        {"Anlagengruppe": "", "Anschaffungsjahr": "", "AK/HK": "€", "Nutzungsdauer": ""},
        [
            [CABLE, 2023, "410250.5", 40],
            [CABLE, 2023, "77100", 40],
            [CABLE, 2024, "1500", 40],
            [STATION, 2024, "152300.25", 30],
            [STATION, 2024, "9870", 30],
        ],
        {},
    ),
    "forecast": (
        {"Ebene": "", "Kosten": "€", "Höchstlast": "kW", "Leistung ab 2.500 h": "kW"}
        | {"Arbeit ab 2.500 h": "kWh"},
        [
            ["MS", "8100000", "50200", "44100", "220500000"],
            ["NS", "950000", "21000", "900", "7000"],
        ],
        {"year": 2027},
    ),
    "load": (
        {"Zeitstempel": "", "Last": "kW"},
        [[f"05.01.2026 0{n // 4}:{n % 4 * 15:02}", f"{1200 + n * 731 % 977}.5"] for n in range(8)],
        {"level": "MS"},
    ),
}


class Drawing:
    def __init__(self, seed, kind):
        self.dice, self.kind = random.Random(seed), kind
        self.is_workbook, self.is_german = self.dice.random() < 0.6, self.dice.random() < 0.7
        self.titles, self.remarks = [], []
        dimensions, self.rows = TABLES[kind][:2]
        self.rows = [(row, "") for row in self.rows]
        self.rows = self.with_totals(list(dimensions.values()))
        columns = [self.columns(n, *each) for n, each in enumerate(dimensions.items())]
        columns += [[["", "Bezeichnung", "", *(mark or "x" for _, mark in self.rows)]]] * (
            kind == "assets"
        )
        if kind != "forecast":
            self.dice.shuffle(columns)
        self.grid = [list(row) for row in zip(*(c for each in columns for c in each), strict=True)]

    def with_totals(self, dimensions):
        rows, dice = [], self.dice
        blocks = (
            [self.rows[:2], self.rows[2:3], self.rows[3:]] if self.kind == "assets" else [self.rows]
        )
        style = dice.choice(
            ["none", "word", "bare", "filled", "bold"][: 5 if self.kind == "assets" else 2]
        )
        for block in blocks:
            rows += block
            total = [
                str(sum(Decimal(row[n]) for row, _ in block)) if dimension else block[0][0][n]
                for n, dimension in enumerate(dimensions)
            ]
            if style in ("word", "bare"):
                total = [cell if d else "" for cell, d in zip(total, dimensions, strict=True)]
                total[0] = dice.choice(["Summe", "Gesamt", "Ergebnis"]) if style == "word" else ""
            is_visible = style == "filled" or self.is_workbook or style != "bold"
            if style != "none" and is_visible and (block[1:] or style in ("word", "filled")):
                rows.append((total, {"filled": "Zwischensumme", "bold": "bold"}.get(style, " ")))
        return rows

    def number(self, value):
        if self.is_workbook and self.dice.random() < 0.8:
            return value
        text = f"{value:,f}" if self.dice.random() < 0.5 else f"{value:f}"
        return text.translate(str.maketrans(",.", ".,")) if self.is_german else text

    def columns(self, index, name, dimension):
        """Each is its cell above the heading, the heading, the cell below it, and the values."""
        dice, cells = self.dice, [row[index] for row, _ in self.rows]
        if not dimension:
            return [["", name, "", *cells]]
        unit, power = dice.choice(list(UNITS[dimension].items()))
        places = dice.sample(PLACES, dice.choice([1, 1, 1, 2]))
        if not self.is_workbook:
            places = [{"format": "cell", "divided": "heading"}.get(p, p) for p in places]
        said = dict.fromkeys(places, unit)
        if places[1:] and dice.random() < 0.3:
            said[places[1]] = dice.choice(list(UNITS[dimension]))
        if "remark" in said and ("divided" in said or said["remark"] != unit):
            del said["remark"]
        if {"cell", "format", "divided"} & {*places[:1]} and {"cell", "format", "divided"} & {
            *places[1:]
        }:
            said = {places[0]: unit}
        self.titles += [f"Angaben in {said['title']}"] if "title" in said else []
        self.remarks += [f"* Werte in {said['remark']}"] if "remark" in said else []
        values = []
        for cell, (_, mark) in zip(cells, self.rows, strict=True):
            value = Decimal(cell).scaleb(-power).normalize() + 0
            if "divided" in said:
                shift = UNITS[dimension][said["divided"]]
                code = f'#,##0{"," * (shift // 3)} "{said["divided"]}"'
                values.append(Cell(value.scaleb(shift), code, mark == "bold"))
            elif "format" in said:
                values.append(Cell(value, f'0.0 "{said["format"]}"', mark == "bold"))
            elif "cell" in said:
                text = f"{value:f}".replace(".", "," if self.is_german else ".")
                values.append(Cell(f"{text} {said['cell']}", is_bold=mark == "bold"))
            else:
                values.append(Cell(self.number(value), is_bold=mark == "bold"))
        heading = dice.choice(["{} [{}]", "{} in {}", "{} ({})", "{}, {}"])
        heading = heading.format(name, said["heading"]) if "heading" in said else name
        column = [said.get("above", ""), heading, said.get("below", ""), *values]
        beside = ["", "Einheit", "", *[said.get("column")] * len(values)]
        return [column, beside] if "column" in said else [column]

    def content(self):
        rows = [
            [title]
            for title in ("Stadtwerke, Stand 2026", *self.titles)[self.dice.random() < 0.5 :]
        ]
        rows += [*self.grid, *([remark] for remark in self.remarks)]
        if not self.is_workbook:
            return csv(*([getattr(cell, "value", cell) for cell in row] for row in rows))
        indent = [""] * self.dice.choice([0, 0, 2])
        sheets = {"Tabelle": [[*indent, *row] for row in rows]}
        further = self.dice.choice([None, None, Rows(rows, is_hidden=True), [["Notizen"]], rows])
        return xlsx(**sheets, **{"Kopie": further} if further else {})


@pytest.mark.parametrize("kind", TABLES)
def test_the_same_events_or_a_question(desk, effort, kind):
    dimensions, rows, options = TABLES[kind]
    headings = [f"{name} [{unit}]" if unit else name for name, unit in dimensions.items()]
    expected = desk.data(csv(headings, *rows), kind, decimal="point", **options)
    seeds, answered = range(100 * effort), 0
    for seed in seeds:
        try:
            found = desk.data(Drawing(seed, kind).content(), kind, **options)
        except RegledgerError:
            continue
        assert found == expected, seed
        answered += 1
    # Asking about everything would pass as well.
    assert answered > len(seeds) // 5


def test_the_plain_tables_give_what_they_say(desk):
    dimensions, rows, _ = TABLES["assets"]
    costs = desk.costs(csv(list(dimensions), *rows), decimal="point")
    assert costs == {CABLE: Decimal("488850.5"), STATION: Decimal("162170.25")}
