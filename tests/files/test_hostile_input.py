"""Input past each stated limit, and garbage made from sound files."""

import json
import os
import resource
import subprocess
import zipfile
from pathlib import Path
from random import Random

import pytest

import office
from regledger import Ledger, RegledgerError, check_audit_file, compare_efficiency
from regledger.files.importers import KINDS
from releases import examples
from support import COMMAND, NET, ROOT, decision, registered, revenue

MB = 2**20
LINE = json.dumps(revenue(2024, 1)).encode() + b"\n"


def zipped(megabytes):
    with (
        zipfile.ZipFile("input", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("a.csv", "w") as out,
    ):
        out.writelines(b";" * MB for _ in range(megabytes))


def sparse(size):
    Path("input").touch()
    os.truncate("input", size)


def filled(*parts):
    return lambda: Path("input").write_bytes(b"".join(part * times for part, times in parts))


ASSETS = f"import assets input --network {NET}"
PAST_A_LIMIT = {
    "file": (lambda: sparse(8000 * MB), "record input", "larger than 64 MB"),
    "audit file": (lambda: sparse(8000 * MB), "audit check input", "larger than 64 MB"),
    "line of a backup": (lambda: sparse(8000 * MB), "restore input --db new.db", "over 32 MB"),
    "batch": (filled((LINE, 100_001)), "record input", "at most 100,000 events"),
    "nesting": (filled((b'{"a":', 2_000_000)), "record input", "deeper than 16"),
    "one event": (
        filled((b'{"data":[', 1), (b"{},", 20 * MB), (b"1]}", 1)),
        "record input",
        "at most",
    ),
    "text": (
        filled((LINE[:-2], 1), (b',"source":"', 1), (b"x", 2 * MB), (b'"}', 1)),
        "record input",
        "1000 characters",
    ),
    "faults of an event": (
        filled((LINE[:-2], 1), *((b',"%d":1' % n, 1) for n in range(9999)), (b"}", 1)),
        "record input",
        "30 problems",
    ),
    "events of an audit file": (
        filled((b'{"events":[', 1), (b"{},", MB), (b"1]}", 1)),
        "audit check input",
        "not an audit file",
    ),
    "unpacked size": (lambda: zipped(257), ASSETS, "over 256 MB"),
    "one row": (lambda: zipped(200), ASSETS, "cells"),
    "rows": (filled((b"1\n", 30 * MB)), ASSETS, "500,000 rows"),
    "cells": (filled((b";" * 999 + b"\n", 60_000)), ASSETS, "8,000,000 cells"),
    "operators": (
        filled((b"a;b\n", 1), (b"1;2\n", 1001)),
        "efficiency input --cost a --output b",
        "1,000 operators",
    ),
}


@pytest.mark.parametrize("limit", PAST_A_LIMIT)
def test_input_past_a_limit_is_refused_within_one_gigabyte(limit):
    make, words, message = PAST_A_LIMIT[limit]
    with Ledger.init(empty=True) as ledger:
        ledger.record(registered())
    make()

    def confine():
        resource.setrlimit(resource.RLIMIT_DATA, (1024 * MB, 1024 * MB))
        # No measurement: it only ends a process that would never refuse.
        resource.setrlimit(resource.RLIMIT_CPU, (30, 30))

    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(
        [*COMMAND, *words.split()],
        preexec_fn=confine,
        env=environment,
        capture_output=True,
        text=True,
    )
    Path("input").unlink()
    assert (done.returncode, "Traceback" in done.stderr) == (1, False), done.stderr[-1000:]
    assert message in done.stderr


TABLES = {
    "monthly-revenue": "Monat;Erlöse\nJanuar 2026;1.200,50\n02.2026;900\n",
    "trial-balance": "Konto;Bezeichnung;Saldo;S/H\n1800;Bank;1.200,50;S\n4000;Erlöse;1.200,50;H\n",
    "account-mapping": "Konto;Bis Konto;Position;Schlüssel\n6000;6099;GuV 6.1;Personal\n",
    "discount-rates": "Stand;2;3\n31.12.2025;1,50;1,60\n",
    "events": f"Netz;Ereignis;Datum;Jahr;Betrag\n{NET};revenue_reported;15.01.2026;2024;1.234,56\n",
    "price-index": "61111-0001\n;Verbraucherpreisindex\n;2020=100\n2022;110,2\n2023;116,7\n",
    "bond-yields": '"";BBSIS.M.I.UMR.RD.EUR.A.B.A.A.R.A.A._Z._Z.A\n'
    + "".join(f"2020-{m:02};0,5\n" for m in range(1, 13)),
    "assets": (
        "Anlagengruppe;Anschaffungsjahr;AK/HK;Nutzungsdauer;Abgangsjahr\nKabel 1 "
        "kV;2023;410.000,00;40;\nSoftware;2022;5,5;3;2024\n"
    ),
    "asset-index": "Jahr;sewers;cables\n2020;100;99,5\n2021;104;101\n",
    "forecast": (
        "Ebene;Kosten;Höchstlast;Leistung ab 2.500 h;Arbeit ab 2.500 h\nMS;5;100;120;500000\n"
    ),
    "sales": "Ebene;Leistung ab 2.500 h;Arbeit ab 2.500 h\nMS;120;500000\nSLP;;7\n",
    "load": "Datum;von;bis;kW\n01.05.2025;00:00;00:15;1,5\n01.05.2025;00:15;00:30;2\n",
    "joint-load": "Zeitstempel;MW\n2025-05-01T00:00+02:00;1\n2025-05-01T00:15+02:00;2\n",
}
_SPLINTERS = [
    *(
        b"",
        b"\0",
        b"\n",
        b";",
        b",",
        b'"',
        b"{",
        b"]",
        b"-",
        b".",
        b"%",
        b"\xff",
        b"\xef\xbb\xbf",
        b"0",
    ),
    *(
        b"9" * 5000,
        b"1e999999",
        b"NaN",
        b"null",
        b"\\ud800",
        "٣²".encode(),
        b"31.02.2024",
        b"0001",
        b"9999",
    ),
]
_VALUES = [
    None,
    True,
    0,
    -1,
    10**30,
    0.5,
    "",
    "x",
    "0",
    "NaN",
    "1e999",
    "\ud800",
    [],
    [[]],
    {},
    {"a": 1},
]


def spliced(content, random):
    for _ in range(random.randrange(1, 4)):
        start, elsewhere = (random.randrange(len(content) + 1) for _ in range(2))
        splinter = random.choice(
            [*_SPLINTERS, random.randbytes(3), content[elsewhere : elsewhere + 20]]
        )
        content = content[:start] + splinter + content[start + random.choice((0, 1, 4, 30)) :]
    return content


def altered(value, random):
    """The same JSON, with one value somewhere in it replaced."""
    if not isinstance(value, dict | list) or not value or random.random() < 0.1:
        return random.choice(_VALUES)
    copy = value.copy()
    place = random.choice(list(value) if isinstance(value, dict) else range(len(value)))
    copy[place] = altered(value[place], random)
    return copy


def survives(read, sound, variants, rounds):
    """Anything but a refusal of ours, with words, fails the test."""
    file, random, refused = Path("input"), Random(7), 0
    file.write_bytes(sound)
    read(file)
    for _ in range(rounds):
        file.write_bytes(variants(sound, random))
        try:
            read(file)
        except RegledgerError as error:
            assert 10 < len(str(error).encode()) < 200_000
            refused += 1
    assert refused


def as_json_or_bytes(content, random):
    if random.random() < 0.3:
        return spliced(content, random)
    return json.dumps(altered(json.loads(content), random)).encode()


@pytest.fixture
def own():
    with Ledger.init() as ledger:
        ledger.record([registered(), decision()])
        yield ledger


# A household's load goes through the reader of any load, and only a whole year is sound.
@pytest.mark.parametrize("kind", sorted(KINDS.keys() - {"household-load", "price-sheet", "logo"}))
def test_garbage_in_a_table(own, kind, effort):
    def read(file):
        own.preview(own.read_file(file, kind, network=NET, year=2026, level="HoeS"))

    survives(read, TABLES[kind].encode(), spliced, 60 * effort)


@pytest.mark.parametrize(
    ("kind", "table"),
    [
        ("price-sheet", "Art;von;bis;Grundpreis;Preis\nStufe;0;5000;0;2,2\nStufe;5001;;21,5;1,8\n"),
        ("forecast", "MaLo;Messart;Arbeit;Leistung\n1;SLP;18000;\n2;RLM;4000000;1500\n"),
        ("load", "von;Menge [kWh]\n01.01.2026 06:00;5\n01.01.2026 07:00;7\n01.01.2026 08:00;6\n"),
    ],
)
def test_garbage_in_a_table_of_gas(own, kind, table, effort):
    own.record(registered("gas", "gas"))

    def read(file):
        own.preview(own.read_file(file, kind, network="gas", year=2026, status="final"))

    survives(read, table.encode(), spliced, 60 * effort)


def test_garbage_in_a_workbook_and_among_operators(own, effort):
    book = office.workbook(Liste=[line.split(";") for line in TABLES["assets"].splitlines()])

    def in_its_sheet(content, random):
        return office.edited(content, lambda _, xml: spliced(xml.encode(), random))

    for variants in (spliced, in_its_sheet):
        survives(
            lambda file: own.read_file(file, "assets", network=NET), book, variants, 6 * effort
        )
    operators = b"id;a;b;c\nA;10;40;10\nB;20;60;60\nC;10;10;40\nD;30;60;60\n"
    survives(
        lambda f: compare_efficiency(f, id="id", costs=["a"], outputs=["b", "c"]),
        operators,
        spliced,
        100 * effort,
    )


def test_garbage_in_events(effort):
    """One of each type, so that what passes as valid also goes through the law."""
    with Ledger.init() as ledger:
        drafts = examples()
        ledger.record(drafts)

        def one_of_them(_, random):
            return as_json_or_bytes(json.dumps(random.choice(drafts)).encode(), random)

        sound = json.dumps(drafts).encode()
        survives(
            lambda file: ledger.preview(ledger.read_file(file)), sound, one_of_them, 400 * effort
        )


def test_garbage_in_an_audit_file(effort):
    sound = next((ROOT / "tests" / "released").glob("*/audit.json")).read_bytes()
    survives(check_audit_file, sound, as_json_or_bytes, 60 * effort)


def test_garbage_in_a_backup(own, effort):
    own.backup("backup")

    def restore(file):
        with Ledger.init("new.db" if file.read_bytes() != sound else "first.db", empty=True) as new:
            new.restore(file)

    sound = Path("backup").read_bytes()
    survives(restore, sound, spliced, 40 * effort)
