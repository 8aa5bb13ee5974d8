"""A small utility's books, and a blank cost form with the layout of period 4."""

import io

import xlsxwriter

from regledger.files.cost_form import layout as layouts
from support import NET, asset, event, invested

POWER, GAS, OTHER = "electricity_network", "gas_network", "other_activities"
# Each account's balance, position, and activity or key.
ACCOUNTS = {
    "1200": (100_000, "Bilanz 2.2.1.6", POWER),
    "2900": (1_930_000, "Bilanz 7.2", OTHER),
    "3150": (-300_000, "Bilanz 12.2", POWER),
    "4000": (-3_000_000, "GuV 1.1", POWER),
    "4800": (-30_000, "GuV 3", POWER),
    "5900": (200_000, "GuV 5.2.1.1", POWER),
    "6000": (1_000_000, "GuV 6.1", "Personal"),
    "6220": (90_000, "GuV 7.2", POWER),
    "7300": (10_000, "GuV 13.3", POWER),
}
# The staff's 60 %, upstream costs and interest, less own work.
OPERATING = 600_000 + 200_000 + 10_000 - 30_000


def trial(year=2021, stream=NET, owner=None, **changes):
    """`changes` gives other balances, as in `_6000=1`. Equity takes up the difference."""
    balances = {number: row[0] for number, row in ACCOUNTS.items()}
    balances |= {name.lstrip("_"): amount for name, amount in changes.items()}
    balances["2900"] -= sum(balances.values())
    accounts = [{"account": number, "account_balance": each} for number, each in balances.items()]
    return event("trial_balance_reported", stream, year=year, owner=owner, accounts=accounts)


def rule(account, position, whose=POWER, last=None):
    field = "activity" if whose.islower() else "allocation_key"
    return {"account": account, "last_account": last, "form_position": position, field: whose}


def mapped(*further, year=2021, stream=NET, owner=None):
    rules = [*(rule(number, *row[1:]) for number, row in ACCOUNTS.items()), *further]
    return event("accounts_mapped", stream, year=year, owner=owner, rules=rules)


def key(year=2021, stream=NET, owner=None, **shares):
    shares = shares or {POWER: "0.6", GAS: "0.3", OTHER: "0.1"}
    about = {"year": year, "owner": owner, "label": "Personal"}
    return event("allocation_key_set", stream, activity_shares=shares, **about)


def adjusted(position, amount, reason="Einmalig", year=2021, **data):
    about = {"year": year, "form_position": position, "reason": reason}
    return event("cost_adjusted", amount=amount, **about, **data)


def cable(year=2012, cost=400_000, **data):
    """It is written off by 10,000 euros a year."""
    return invested(year, asset("Kabel 1 kV", cost, 40), **data)


def blank_form(**changed):
    """Returns a form whose cell A1 of the first sheet adds up as the regulator's Netzkosten does.

    `changed` puts other words in place of a label, as in `Löhne="Fuhrpark"`.
    """
    layout, content = layouts.usual(), io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        look, sheets = book.add_format({"bg_color": "yellow"}), {}

        def sheet_of(part, inputs):
            sheet = sheets[part.sheet] = book.add_worksheet(part.sheet)
            for cell in (*inputs, *part.cells.values()):
                sheet.write_blank(cell, None, look)
            for cell, words in part.headings.items():
                sheet.write_string(cell, words)
            return sheet

        general = sheet_of(layout.general, ())
        general.write("C4", "Erhebungsbogen für:")
        general.write("C18", "Firma und Rechtsform des Verpächters/Dienstleisters:")
        general.data_validation("E4", {"validate": "list", "source": ["Verpächter", "Anderer"]})
        terms = _statements(layout, sheet_of, look, changed)
        for part in layout.lists.values():
            rows = part.row_numbers[:100]
            sheet_of(part, [f"{column}{row}" for row in rows for column in part.columns.values()])
        sheet_of(layout.equity, [f"{column}{row}" for row in range(78, 121) for column in "FG"])
        sheets["B3."].write("B4", "Zugangsjahr")
        sheets["B3."].write_column("B7", range(2002, 2022))
        book.add_worksheet("A3._Rückstellungen").write("A1", "Von Hand")
        general.write_formula("A1", f"={terms}+'B2.b.'!G3+'B1.'!E4*(1+0.035*'B1.'!E5)", None, 77)
    return content.getvalue()


def _statements(layout, sheet_of, look, changed):
    terms = []
    for name, part in layout.statements.items():
        sheet, row = sheet_of(part, ()), 6
        for year in part.years:
            sheet.write(f"B{(row := row + 1)}", year)
            for number, words in (v for k, v in layout.positions.items() if k.startswith(name)):
                sheet.write_row(f"B{(row := row + 1)}", [number, changed.get(words, words)])
                sheet.write_row(f"D{row}", [None] * 11, look)
                if (name, year) == ("GuV", 2021) and (sign := _sign_in_total(number)):
                    listed = f"SUMIFS('A1.b.'!E:E,'A1.b.'!C:C,2021,'A1.b.'!D:D,B{row}&\" \"&C{row}"
                    added, cut = (f"{listed},'A1.b.'!F:F,\"{w}\")" for w in _DIRECTIONS)
                    sheet.write_formula(f"Q{row}", f"=M{row}+{added}-{cut}")
                    terms.append(f"{sign}'A1.a.'!Q{row}")
    return "".join(terms)


_DIRECTIONS = "Hinzurechnung", "Kürzung"


def _sign_in_total(number):
    """Follows the regulator's formula, apart from the ledger's table of positions."""
    first, second, *_ = (*map(int, number.rstrip(".").split(".")), 0)
    if first in (5, 6, 7, 8, 12, 13, 19) and (first, second) != (7, 2):
        return "+"
    return "-" if first in (2, 3, 4, 9, 10, 11) or (first == 1 and second > 10) else ""
