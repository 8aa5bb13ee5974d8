"""Keeps what this release writes, for every later one to open: python tests/releases.py FOLDER"""

import json
import sys
from pathlib import Path

from freezegun import freeze_time

from regledger import Ledger
from regledger.events.base import EVENT_TYPES
from support import decision, event, keyed, registered, revenue

OWN = "beispiel-strom"
OPERATORS = ("uenb-nord", "uenb-sued")
QUESTIONS = [
    ["caps", [OWN], {}],
    ["caps", [OWN], {"as_of": "2025-01-31"}],
    ["account", [OWN], {}],
    ["account", [OWN], {"known_at": "2025-12-01"}],
    ["account", [OWN], {"scenario": "Mehr"}],
    ["capital_surcharge", [OWN, 2024], {}],
    ["price_sheet", [OWN, 2026], {}],
    ["equalisation", [2024], {}],
    ["networks", [2025], {}],
    ["checkpoint", [], {}],
]


def examples():
    """Each type's example, with the networks and the event that they name."""
    drafts = [registered(OWN), registered("nachbar-strom"), decision(4, "nachbar-strom")]
    drafts += (registered(name, role="transmission") for name in OPERATORS)
    drafts.append(
        keyed("quality-2024", event("quality_element_set", OWN, "2024-01-05", year=2024, amount=5))
    )
    drafts.append(registered("beispiel-gas", "gas"))
    for model in EVENT_TYPES.values():
        if not model.by_ledger and model.type != "network_registered":
            stream = OWN if model.home in ("network", "any") else model.home
            stream = "beispiel-gas" if model.networks.sector == "gas" else stream
            drafts.append(event(model.type, stream, "2025-01-15", **model.example))
    return drafts


def keep(folder):
    folder.mkdir(parents=True)
    with freeze_time("2025-12-01") as clock, Ledger.init(folder / "ledger.db") as ledger:
        ledger.record(
            [*examples(), keyed("first", revenue(2025, "9800000.50", OWN, "2025-11-30"))],
            actor="Büro",
        )
        clock.move_to("2026-02-01")
        ledger.roll_forward()
        ledger.record(
            keyed("second", revenue(2025, 9_900_000, OWN), replaces="first"), actor="Büro"
        )
        ledger.scenarios.save(
            OWN, "Mehr", revenue(2025, 9_950_000, OWN, "2026-01-20"), actor="Büro"
        )
        ledger.rebuild()
        answers = [
            [
                name,
                arguments,
                when,
                getattr(ledger, name)(*arguments, **when).model_dump(mode="json"),
            ]
            for name, arguments, when in QUESTIONS
        ]
        (folder / "answers.json").write_text(
            json.dumps(answers, ensure_ascii=False) + "\n", "utf-8"
        )
        (folder / "audit.json").write_text(ledger.audit_file(OWN).model_dump_json() + "\n", "utf-8")
        ledger.backup(folder / "backup.jsonl")


if __name__ == "__main__":
    keep(Path(sys.argv[1]))
