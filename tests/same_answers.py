"""Holds the working tree's answers against those of an earlier commit, for changes that must move
nothing.

It draws histories with mergers, parts and plans, and adds the demo and any ledgers that you name.
For each network it compares every answer, and every derivation down to the events that it cites.
"""

import argparse
import difflib
import hashlib
import io
import json
import os
import re
import subprocess
import sys
import zipfile
from contextlib import suppress
from pathlib import Path

from countries import Country
from regledger import Ledger, RegledgerError, Unanswerable, demo
from regledger.figures import Named, spell
from regledger.questions.catalogue import Catalogue
from support import ROOT, event

FILINGS = ("account", "surcharge", "cap-notice", "price-sheet")
YEARS = (2024, 2026)
MOST_LINES = 12


def draw(folder, count):
    """Writes the ledgers that are not there yet."""
    if not (file := folder / "demo.db").exists():
        with Ledger.init(file, empty=True) as ledger:
            demo.fill(ledger)
    for seed in range(count):
        if (file := folder / f"country-{seed}.db").exists():
            continue
        country = Country(seed, is_alike=seed % 3 == 1)
        transfers = country.transfers() if seed % 5 else []
        events = country.reported_jointly(transfers) if country.is_alike else country.events
        assumed = event("plan_assumption_set", "a", assumption="inflation", rate="0.03")
        budget = event("investment_budget_set", "b", group="Betriebsgebäude", amount=90_000)
        with Ledger.init(file) as ledger:
            ledger.record([*events, *transfers, assumed, budget])


def answers_of(ledger, name):
    asked = {
        "audit": lambda: ledger.audit_file(name).figures,
        "plan": lambda: ledger.plan(name).model_dump(mode="json"),
        "caps": lambda: ledger.caps(name, language="de").model_dump(mode="json"),
        "account": lambda: ledger.account(name, as_of="2024-06-30").model_dump(mode="json"),
        "derivations": lambda: derivations_of(ledger, name),
    }
    for kind in FILINGS:
        for year in YEARS:
            asked[f"{kind} {year}"] = lambda k=kind, y=year: ledger.filing(k, name, y).model_dump(
                mode="json"
            )
    found = {}
    for question, ask in asked.items():
        try:
            found[question] = ask()
        except RegledgerError as refusal:
            found[question] = f"{type(refusal).__name__}: {refusal}"
    return found


def derivations_of(ledger, name):
    """Returns a line for each named figure: its address, value, formula, source and notes."""
    with ledger._gateway.view({}) as (_, view):
        catalogue = Catalogue(view, name)
        found = list(all_figures(catalogue))
    return sorted({f"{address(f)} = {formula(f.operands)} {f.origin} {notes_of(f)}" for f in found})


def all_figures(catalogue):
    """Yields what every statement shows, the plan included, and all that it is made from."""
    pending, seen = [], set()
    for statement in (catalogue._planned, *catalogue._statements):
        with suppress(Unanswerable):
            pending += [each for each in statement() if isinstance(each, Named)]
    # The list grows on the way, and keeps every figure alive so that no id is used twice.
    for figure in pending:
        if id(figure) not in seen:
            seen.add(id(figure))
            pending += (part for part, _ in figure.parts())
            yield figure


def address(figure):
    return f"{figure.quantity.name}[{figure.year} {figure.of}: {figure.value.normalize():f}]"


def formula(operands):
    def step(figure):
        if isinstance(figure, Named):
            return address(figure)
        return f"{figure.operator}({formula(figure.operands) or figure.value})"

    return ", ".join(map(step, operands))


def notes_of(figure, known={}):  # noqa: B006
    if figure.notes not in known:
        known[figure.notes] = hashlib.sha256(str(spell(figure.notes)).encode()).hexdigest()[:8]
    return known[figure.notes]


def save(folder, files):
    """Saves the answers of whichever regledger this process has imported."""
    for file in map(Path, files):
        with Ledger(file) as ledger:
            names = [row.network for row in ledger.networks(as_of="2999-01-01").networks]
            found = {name: answers_of(ledger, name) for name in names}
        text = json.dumps(found, indent=1, ensure_ascii=False)
        # The figures are compared, and not the number of the rules that gave them.
        text = re.sub(r'"rules_version": "[0-9]+"', '"rules_version": ""', text)
        # Earlier commits do not have this part of a figure's address.
        text = re.sub(r' *"variant": "[^"]*",\n', "", text)
        Path(folder, f"{file.stem}.json").write_text(text, "utf-8")


def save_with(source, folder, files):
    """Runs `save` on a source folder, with one process for each processor."""
    folder.mkdir(exist_ok=True)
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, (source, ROOT / "tests")))}
    program = "import sys, same_answers; same_answers.save(sys.argv[1], sys.argv[2:])"
    count = os.cpu_count() or 1
    processes = [
        subprocess.Popen([sys.executable, "-c", program, folder, *files[n::count]], env=environment)
        for n in range(count)
    ]
    if any([process.wait() for process in processes]):  # noqa: C419
        sys.exit(f"The answers of {source} could not be saved.")


def git(*arguments):
    return subprocess.check_output(["git", *arguments], cwd=ROOT)


def main():
    parser = argparse.ArgumentParser("scripts/same-answers", description=__doc__)
    parser.add_argument("commit")
    parser.add_argument("ledgers", nargs="*", type=Path, help="further SQLite ledgers")
    parser.add_argument("--histories", type=int, default=20)
    asked = parser.parse_args()
    commit = git("rev-parse", asked.commit).decode().strip()
    folder = ROOT / ".same-answers"
    before, now = folder / commit, folder / "now"
    if not before.exists():
        archive = git("archive", "--format=zip", commit, "src", "migrations")
        with zipfile.ZipFile(io.BytesIO(archive)) as packed:
            packed.extractall(before)
    draw(folder, asked.histories)
    drawn = (folder / f"country-{seed}.db" for seed in range(asked.histories))
    files = [folder / "demo.db", *drawn, *asked.ledgers]
    # The earlier commit's answers are kept, so that each further step costs only its own.
    unsaved = [file for file in files if not (before / f"{file.stem}.json").exists()]
    save_with(before / "src", before, unsaved)
    save_with(ROOT / "src", now, files)
    differing = compared = 0
    for file in files:
        old, new = ((each / f"{file.stem}.json").read_text("utf-8") for each in (before, now))
        compared += old.count("\n")
        if old != new:
            differing += 1
            lines = difflib.unified_diff(old.splitlines(), new.splitlines(), n=0, lineterm="")
            print(file.stem, *(line[:300] for line in list(lines)[2:][:MOST_LINES]), sep="\n  ")
    print(f"{differing} of {len(files)} ledgers differ, in {compared:,} lines of answers.")
    sys.exit(bool(differing))


if __name__ == "__main__":
    main()
