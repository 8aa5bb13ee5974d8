"""Calculations run in worker processes, behind queues with a limit."""

import sqlite3
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import UTC, datetime
from http.client import HTTPConnection
from urllib.parse import urlsplit

import psutil
import pytest

from regledger import Ledger
from regledger.service.api import administration, questions, recording, scenarios
from servers import Service, eventually, has_ended
from support import NET, decision, event, flat_public_figures, on_posix, registered, revenue

WORKBOOK = f"/v1/networks/{NET}/workbook"
# A workbook names the process that makes it, and takes until the test says so.
_CHANGES = """
import os, pathlib, time

def workbook(*_, **__):
    pathlib.Path(f"begun-{os.getpid()}").touch()
    while not pathlib.Path("go").exists():
        time.sleep(0.02)
    return str(os.getpid()).encode()

regledger.Ledger.workbook = workbook
regledger.Ledger.verify = lambda _: 1 / 0
"""


def start(folder, **settings):
    with Ledger.init(location := str(folder / "ledger.db"), empty=True) as ledger:
        ledger.record([*flat_public_figures(), registered(), decision()])
        tokens = {"admin": ledger.tokens.create("admin", "admin").token}
    return Service(location, folder, tokens, **settings)


@pytest.fixture
def service(tmp_path):
    with start(tmp_path, changes=_CHANGES, max_waiting_heavy=2) as running:
        yield running
        (tmp_path / "go").touch()


def worker_at_work(folder):
    (mark,) = eventually(lambda: list(folder.glob("begun-*")))
    return psutil.Process(int(mark.name.removeprefix("begun-")))


def test_heavy_requests_wait_their_turn_and_hold_up_nothing_else(service, tmp_path):
    with ThreadPoolExecutor(3) as clients:
        workbooks = [clients.submit(service.get, WORKBOOK) for _ in range(3)]
        worker = worker_at_work(tmp_path)
        waiting = 'regledger_waiting_requests{lane="heavy"} 2.0'
        eventually(lambda: waiting in service.get("/metrics").text)

        refused = service.get(f"{WORKBOOK}?language=de")
        assert (refused.status_code, refused.headers["retry-after"]) == (503, "10")
        assert "zu viele Anfragen" in refused.json()["detail"]
        large = service.post("/v1/events", [revenue(2024, 1)] * 3000)
        assert (large.status_code, service.get(WORKBOOK, "unknown").status_code) == (503, 401)

        assert service.post("/v1/events", revenue(2024, 900_000)).json()["recorded"] == 1
        batch = [revenue(2025, number) for number in range(100)]
        assert service.post("/v1/events", batch).json()["recorded"] == 100
        account = service.get(f"/v1/networks/{NET}/account?year=2024").json()
        assert account["years"][0]["difference"] == "100000.00"
        assert service.get("/health").status_code == 200
        assert len(list(tmp_path.glob("begun-*"))) == 1

        (tmp_path / "go").touch()
        assert [each.result().status_code for each in workbooks] == [200] * 3
    assert worker.ppid() == service.process.pid


def test_a_stalled_upload_is_counted_and_loses_its_place(tmp_path):
    impatient = "import regledger.service.guard; regledger.service.guard.STALLED_SECONDS = 2"
    with start(tmp_path, changes=impatient) as service:
        address = urlsplit(service.url)
        with closing(HTTPConnection(address.hostname, address.port)) as stalled:
            headers = {"Authorization": f"Bearer {service.tokens['admin']}", "Content-Length": "99"}
            stalled.request("POST", f"/v1/imports/assets?network={NET}", b"Anlagen", headers)
            waiting = 'regledger_waiting_requests{lane="heavy"} '
            eventually(lambda: f"{waiting}1.0" in service.get("/metrics").text)
            assert stalled.getresponse().status == 400
        assert f"{waiting}0.0" in service.get("/metrics").text


def test_questions_that_wait_for_a_writer_hold_up_no_others(tmp_path):
    caps = f"/v1/networks/{NET}/caps"
    with (
        start(tmp_path, question_workers=1, recording_workers=1) as service,
        ThreadPoolExecutor() as clients,
        closing(sqlite3.connect(tmp_path / "ledger.db")) as writer,
    ):
        writer.execute("BEGIN IMMEDIATE")
        just_now = f"{caps}?known_at={datetime.now(UTC):%Y-%m-%dT%H:%M:%S.%fZ}"
        waiters = [clients.submit(service.get, just_now) for _ in range(2)]
        waiting = 'regledger_waiting_requests{lane="recording"} 1.0'
        eventually(lambda: waiting in service.get("/metrics").text)
        assert service.get(caps).status_code == 200
        assert not any(each.done() for each in waiters)
        writer.rollback()
        assert [each.result().status_code for each in waiters] == [200, 200]


def test_a_worker_s_death_or_error_costs_one_request_and_is_logged(service, tmp_path):
    with ThreadPoolExecutor(1) as client:
        workbook = client.submit(service.get, WORKBOOK)
        worker_at_work(tmp_path).kill()
        assert workbook.result().status_code == 503
    failed = service.get("/v1/verify")
    assert (failed.status_code, failed.json()["code"]) == (500, "internal_server_error")
    assert service.get(f"/v1/networks/{NET}/caps").status_code == 200
    errors = [line["exception"] for line in service.log() if line["level"] == "error"]
    assert ["BrokenWorkerProcess" in errors[0], "ZeroDivisionError" in errors[1]] == [True, True]


@on_posix
def test_a_signal_to_all_processes_lets_the_work_under_way_finish(service, tmp_path):
    with ThreadPoolExecutor(1) as client:
        workbook = client.submit(service.get, WORKBOOK)
        worker = worker_at_work(tmp_path)
        worker.terminate()
        service.process.terminate()
        (tmp_path / "go").touch()
        assert workbook.result().text == str(worker.pid)
    assert (service.process.wait(30), eventually(lambda: has_ended(worker))) == (0, True)


def test_only_plain_appends_stay_in_the_serving_process_and_no_worker_outlives_it(service):
    serving = psutil.Process(service.process.pid)
    assert service.post("/v1/events", revenue(2024, 1)).status_code == 200
    assert serving.children() == []
    sheet = event("price_sheet_published", year=2025, status="final")
    assert service.post("/v1/events", sheet).status_code == 422
    (worker,) = serving.children()
    serving.kill()
    assert eventually(lambda: has_ended(worker))


def test_every_route_that_calculates_names_a_worker():
    """A route without one would work, and silently hold up all other requests."""
    for module in (administration, questions, recording, scenarios):
        for route in module.router.routes:
            names = [each.dependency.__name__ for each in route.dependencies]
            assert any("in_worker" in name for name in names), route.path


@pytest.mark.skipif(sys.platform != "linux", reason="It limits the files of another process.")
def test_health_fails_while_the_disk_is_full(tmp_path):
    with start(tmp_path) as service:
        assert service.get("/health").status_code == 200
        serving, unlimited = psutil.Process(service.process.pid), psutil.RLIM_INFINITY
        serving.rlimit(
            psutil.RLIMIT_FSIZE, ((tmp_path / "ledger.db-wal").stat().st_size, unlimited)
        )
        assert service.post("/v1/events", revenue(2024, 1)).status_code == 503
        assert service.get("/health").status_code == 503
        with ThreadPoolExecutor(4) as monitors:
            statuses = monitors.map(lambda _: service.get("/health").status_code, range(60))
            assert set(statuses) == {503}
        assert "regledger_healthy 0.0" in service.get("/metrics").text
        serving.rlimit(psutil.RLIMIT_FSIZE, (unlimited, unlimited))
        assert service.get("/health").status_code == 200
        assert "regledger_healthy 1.0" in service.get("/metrics").text
        assert service.post("/v1/events", revenue(2024, 1)).json()["recorded"] == 1
        assert service.get("/v1/verify").json()["intact"]
