"""A client that is generated from the OpenAPI document has every operation, and works."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from regledger.service.api.messages import PDF, XLSX, ZIP
from servers import Service
from support import NET, decision, registered, revenue

# The generator takes a file only under this media type.
FILES = dict.fromkeys((PDF, XLSX, ZIP), "application/octet-stream")
PROGRAM = """
import datetime, sys
from generated import AuthenticatedClient
from generated.api.ask import caps
from generated.api.record import record
from generated.models import QualityElementSet, QualityElementSetEvent

client = AuthenticatedClient(*sys.argv[1:])
event = QualityElementSetEvent(
    stream="netz",
    type_="quality_element_set",
    occurred_on=datetime.date(2025, 1, 10),
    data=QualityElementSet(year=2025, amount="1500.50"),
)
print(record.sync(client=client, body=event).recorded)
print(caps.sync("netz", client=client, year=2025).years[0].cap)
"""


@pytest.mark.parametrize("backend", ["sqlite"], indirect=True)
def test_it_records_an_event_and_reads_a_cap(ledger, location, tmp_path):
    ledger.record([registered(), decision()])
    token = ledger.tokens.create("erp", "writer").token
    with Service(location, tmp_path) as service:
        document = service.get("/openapi.json", None)
        Path("openapi.json").write_bytes(document.content)
        Path("config.json").write_text(
            json.dumps({"post_hooks": [], "content_type_overrides": FILES})
        )
        command = [sys.executable, "-m", "openapi_python_client", "generate", "--meta", "none"]
        command += [
            "--path",
            "openapi.json",
            "--config",
            "config.json",
            "--output-path",
            "generated",
        ]
        made = subprocess.run(command, capture_output=True, text=True, check=True)
        assert "Warning" not in made.stdout + made.stderr, made.stderr
        operations = {
            each["operationId"]
            for path in document.json()["paths"].values()
            for each in path.values()
        }
        modules = {file.stem.rstrip("_") for file in Path("generated/api").glob("*/*.py")}
        assert operations - modules == set()
        done = subprocess.run(
            [sys.executable, "-c", PROGRAM, service.url, token], capture_output=True, text=True
        )
        assert done.stdout.split() == ["1", "1001500.50"], done.stderr


def test_a_network_s_etag_stays_while_only_another_network_changes(ledger, location, tmp_path):
    ledger.record([registered(), decision(), registered("other")])
    with Service(
        location, tmp_path, {"admin": ledger.tokens.create("a", "admin").token}
    ) as service:
        paths = f"/v1/networks/{NET}/caps", f"/v1/networks/{NET}/account", "/v1/events?stream=netz"
        tags = {path: {"If-None-Match": service.get(path).headers["etag"]} for path in paths}

        def statuses():
            return [service.get(path, headers=tag).status_code for path, tag in tags.items()]

        ledger.record(revenue(2024, 1, "other"))
        # The feed tells its reader how far the log has grown.
        assert statuses() == [304, 304, 200]
        ledger.record(revenue(2024, 900_000))
        assert statuses() == [200, 200, 200]
