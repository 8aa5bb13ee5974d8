"""Each import has a template, which it reads once it is filled in."""

import re
from decimal import Decimal
from pathlib import Path

import pytest

import office
from regledger.files.importers import KINDS

YEAR = {"year": 2025}
FILLED = {
    "price-index": ({"A2": 2024, "B2": 119.3}, {}, "value", Decimal("119.3")),
    "bond-yields": ({"A2": "2024", "B2": 2.6}, {}, "rate", Decimal("0.026")),
    "asset-index": ({"A2": 2022, "B2": 2021, "C2": 117}, {}, "index_base", 2021),
    "assets": (
        {"A2": "Software", "B2": 2024, "C2": 9, "D2": 3, "E2": "Plan"},
        {},
        "basis",
        "planned",
    ),
    "forecast": ({"B6": 700}, YEAR, "centres", {"MS": 700}),
    "sales": ({"E6": 5}, YEAR, "levels", {"MS": {"above_energy": 5}}),
    "monthly-revenue": ({"B2": 700}, {}, "amount", 700),
    "discount-rates": ({"A2": 2025, "B2": 1.5}, {}, "rates", {2: Decimal("0.015")}),
    "trial-balance": (
        {"A2": "1800", "C2": 7, "A3": "4000", "D3": 7},
        YEAR,
        "accounts",
        [{"account": "1800", "account_balance": 7}, {"account": "4000", "account_balance": -7}],
    ),
    "account-mapping": (
        {"A2": 6000, "C2": "GuV 6.1 Löhne und Gehälter", "D2": "Stromnetz"},
        YEAR,
        "rules",
        [{"account": "6000", "form_position": "GuV 6.1", "activity": "electricity_network"}],
    ),
    "load": ({"B2": 4, "B3": 8}, {"level": "MS"}, "energy", 3),
    "joint-load": ({"B2": 4}, {"level": "HoeS", "year": 2026}, "peak", 4000),
}


def test_no_import_lacks_its_case():
    """The templates for gas are filled in with the other gas files."""
    assert {*FILLED, "events", "household-load", "price-sheet", "logo"} == set(KINDS)


def test_a_households_template_is_that_of_any_load(cli):
    for kind in ("load", "household-load"):
        cli("template", f"{kind}.xlsx", "--kind", kind)
    load, household = (
        office.cells(Path(f"{k}.xlsx").read_bytes()) for k in ("load", "household-load")
    )
    assert household["Lastgang"] == load["Lastgang"]


@pytest.mark.parametrize("kind", FILLED)
def test_a_filled_template_is_read(desk, cli, kind):
    entries, options, field, expected = FILLED[kind]
    assert cli("template", "v.xlsx", "--kind", kind).status == 0
    blank = Path("v.xlsx").read_bytes()
    content = office.typed_into(blank, next(iter(office.cells(blank))), entries)
    assert desk.data(content, kind, **options)[0][field] == expected
    assert not re.search("not read", str(desk.read(content, kind, **options).notes))
