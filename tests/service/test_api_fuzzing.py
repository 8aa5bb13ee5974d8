"""Requests generated from the OpenAPI document, from a fixed seed."""

import subprocess
import sys
from pathlib import Path

from regledger import Ledger
from regledger.demo import fill
from servers import Service


def test_no_generated_request_causes_a_server_error(locations, tmp_path, effort):
    """On PostgreSQL, which refuses more than SQLite does."""
    location = locations("postgresql")
    with Ledger.init(location) as ledger:
        fill(ledger)
        token = ledger.tokens.create("fuzzer", "admin").token
    # All what-ifs read their body alike, and generating one is most of the time.
    fewer = ("--exclude-operation-id-regex", "^what_if_(?!caps$)")
    with Service(location, tmp_path) as service:
        done = subprocess.run(
            [
                Path(sys.executable).with_name("schemathesis"),
                *("run", f"{service.url}/openapi.json", "--seed", "20240101"),
                *("--header", f"Authorization: Bearer {token}"),
                *(
                    "--checks",
                    "not_a_server_error,response_schema_conformance,content_type_conformance",
                ),
                *("--phases", "examples,fuzzing", "--max-examples", str(2 * effort)),
                *(fewer if effort == 1 else ()),
                *("--suppress-health-check", "all", "--generation-database", "none"),
            ],
            capture_output=True,
            text=True,
        )
    assert done.returncode == 0, done.stdout[-6000:]
    statuses = [line["status"] for line in service.log() if line["message"] == "request"]
    assert statuses.count(200) > 30
    assert max(statuses) < 500
