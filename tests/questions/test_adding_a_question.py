"""The manual's recipe for a new question, applied to a copy of the source."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from support import ROOT

USING_IT = """
import io, zipfile
from regledger import Ledger, check_audit_file, cli
from regledger.service.api.questions import router
from regledger.service.web.tabs import TABS
from support import NET, decision, flat_public_figures, registered, yearly

ledger = Ledger.init(empty=True)
quality = yearly("quality_element_set", 2025, 1234)
ledger.record([*flat_public_figures(), registered(), decision(), quality])
file = ledger.audit_file(NET)
assert file.figures["cap_growth"]["2025"]["values"] == {"cap_growth/2025": "1234.00"}
assert check_audit_file(file).figures_confirmed
assert ledger.explain(NET, "cap_growth", 2026).derivation.value == -1234
workbook = zipfile.ZipFile(io.BytesIO(ledger.workbook(NET)))
assert b"Growth of the cap" in workbook.read("xl/workbook.xml")
assert "/v1/networks/{network}/cap-growth/{year}" in [route.path for route in router.routes]
assert TABS["growth"].ask(ledger, NET, 2025, {}) == ledger.cap_growth(NET, 2025)
cli.main(["cap-growth", NET, "2025", "--language", "de"])
"""


def test_three_files_give_a_command_a_route_a_page_a_sheet_and_a_part_of_the_audit_file():
    shutil.copytree(ROOT / "src", "src")
    shutil.copytree(ROOT / "migrations", "migrations")
    manual = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    blocks = re.findall(r"```python\n# (\S+)\n(.*?)```", manual, re.S)
    assert len(blocks) == 3
    for name, lines in blocks:
        file = Path("src/regledger", name)
        old, method = file.read_text("utf-8") if file.exists() else "", "    def _ask("
        file.write_text(
            old.replace(method, lines + method) if method in old else old + lines, "utf-8"
        )
    paths = {"PYTHONPATH": os.pathsep.join(["src", str(ROOT / "tests")]), "PYTHONUTF8": "1"}
    run = [sys.executable, "-c", USING_IT]
    done = subprocess.run(run, env=os.environ | paths, capture_output=True, encoding="utf-8")
    assert (done.returncode, "1.234,00" in done.stdout) == (0, True), done.stderr
