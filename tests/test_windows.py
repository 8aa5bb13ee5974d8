"""What can be emulated of Windows and of an auditor's desk. None of it was run on Windows."""

import os
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path, PureWindowsPath

import pytest
import xlsxwriter

from regledger import Ledger, UnreadableFile
from regledger.files import sheets
from regledger.files.documents import writing
from regledger.store import sqlite
from servers import Service
from support import on_posix, registered, sql

UNC = PureWindowsPath(r"\\server\Netz #1\ledger.db")


@pytest.mark.parametrize(
    ("path", "uri"),
    [
        (UNC, "file:////server/Netz%20%231/ledger.db"),
        (PureWindowsPath(r"C:\Daten\100%\ä.db"), "file:///C:/Daten/100%25/%C3%A4.db"),
    ],
)
def test_a_windows_path_has_no_authority_in_sqlite_s_uri(path, uri):
    assert sqlite.uri(path) == uri


@on_posix
def test_a_path_with_two_leading_slashes_opens(tmp_path):
    with Ledger.init(f"/{tmp_path}/a #1.db") as ledger:
        assert ledger.verify().intact


@on_posix
def test_a_network_drive_gets_a_warning_and_no_write_ahead_log(tmp_path, monkeypatch, caplog):
    assert sqlite.is_on_network_drive(UNC)
    assert not sqlite.is_on_network_drive(tmp_path / "ledger.db")
    Path("mounts").write_text(f"/dev/sda / ext4 rw 0 0\n//server/netz {tmp_path} cifs rw 0 0\n")
    monkeypatch.setattr(sqlite, "_MOUNTS", tmp_path / "mounts")
    with Ledger.init("ledger.db") as ledger:
        assert ledger.record(registered()).recorded == 1
    assert "network drive" in caplog.text
    with closing(sqlite3.connect("ledger.db")) as connection:
        assert connection.execute("PRAGMA journal_mode").fetchone() == ("delete",)


@pytest.mark.parametrize("backend", ["sqlite"], indirect=True)
@pytest.mark.parametrize("page", ["cp1252", "cp850"])
def test_a_derivation_keeps_its_signs_in_a_code_page(demo_location, page):
    words = "explain", "musterstadt-strom", "balance", "2024", "--db", demo_location
    environment = os.environ | {"PYTHONIOENCODING": page}
    shown = subprocess.check_output([sys.executable, "-m", "regledger", *words], env=environment)
    assert b" - " in shown
    assert b"?" not in shown
    assert b"\\u" not in shown


def test_a_workbook_s_memory_is_limited_without_the_module_resource(monkeypatch, tmp_path):
    Path("resource.py").write_text("raise ImportError")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setattr(sheets, "MAX_PARSER_BYTES", 150 * 2**20)
    with xlsxwriter.Workbook("far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "Netz")
        sheet.write(20_000, 1000, 1)
    with Ledger.init(empty=True) as ledger, pytest.raises(UnreadableFile, match="so far apart"):
        ledger.read_file("far.xlsx")


def test_a_draft_is_closed_before_it_is_deleted(monkeypatch):
    unlink = Path.unlink

    def as_on_windows(path, **options):
        if not opened.closed:
            raise PermissionError(13, "The file is in use")
        unlink(path, **options)

    monkeypatch.setattr(Path, "unlink", as_on_windows)
    with pytest.raises(KeyboardInterrupt), writing("backup.jsonl", "mark") as opened:
        raise KeyboardInterrupt
    assert list(Path.cwd().iterdir()) == []


def test_a_script_s_type_does_not_come_from_the_registry(tmp_path):
    registry = """
import mimetypes
for ending in (".js", ".css", ".svg"):
    mimetypes.add_type("text/plain", ending)
"""
    expected = {
        "/static/grid.js": "text/javascript",
        "/docs/swagger-ui-bundle.js": "text/javascript",
        "/static/regledger.css": "text/css",
        "/docs/swagger-ui.css": "text/css",
        "/static/icon.svg": "image/svg+xml",
    }
    with Service(None, tmp_path, changes=registry) as service:
        for path, kind in expected.items():
            assert service.get(path, None).headers["content-type"].startswith(kind)


_AS_NOBODY = """
import os, sys
from regledger import Ledger, LedgerUnavailable
with Ledger.init(sys.argv[2]) as loads_every_module:
    loads_every_module.verify(), loads_every_module.networks()
if os.geteuid() == 0:
    os.setuid(65534)
with Ledger(sys.argv[1]) as ledger:
    print(ledger.verify().intact, len(ledger.networks().networks), ledger.is_locked())
    try:
        ledger.try_writing()
    except LedgerUnavailable as refusal:
        print("readonly" in str(refusal))
"""


@on_posix
def test_a_ledger_in_a_read_only_folder_is_verified_and_fails_the_trial_write(tmp_path):
    # Not in tmp_path, which only its owner may enter.
    folder = Path(tempfile.mkdtemp())
    try:
        with Ledger.init(file := folder / "ledger.db") as ledger:
            ledger.record(registered())
        sql(str(file), "SELECT 1")
        file.chmod(0o444)
        folder.chmod(0o555)
        said = subprocess.check_output([sys.executable, "-c", _AS_NOBODY, file, "other.db"])
        assert said.split() == [b"True", b"1", b"False", b"True"]
    finally:
        folder.chmod(0o755)
        shutil.rmtree(folder)
