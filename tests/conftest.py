import gc
import os
import uuid

import pytest
from hypothesis import HealthCheck, settings
from sqlalchemy import make_url

import postgres
from regledger import Ledger, clock
from regledger.cli import main
from regledger.demo import fill
from regledger.store.timekeeper import Timekeeper
from servers import Service
from support import Result, flat_public_figures, lacking, sql

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


# These kill, stop and confine processes as only POSIX can.
collect_ignore = ["store/test_faults.py", "files/test_hostile_input.py"] if os.name == "nt" else []


def pytest_addoption(parser):
    parser.addoption("--long", action="store_true", help="Twenty times the faults and the garbage.")


def pytest_collection_finish():
    """Spares the garbage collector from searching all the tests and libraries again and again.

    That makes the long tests about a third cheaper.
    """
    gc.collect()
    gc.freeze()
    gc.set_threshold(100_000, 20, 50)


@pytest.fixture
def effort(request):
    return 20 if request.config.getoption("--long") else 1


@pytest.fixture(autouse=True)
def _own_surroundings(tmp_path, monkeypatch):
    """No test may reach a real ledger."""
    for name in list(os.environ):
        if name.startswith("REGLEDGER_") and not name.startswith("REGLEDGER_TEST_"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def postgres_binaries():
    return postgres.find_binaries() or lacking(
        "PostgreSQL: no server is installed, and REGLEDGER_TEST_POSTGRES_URL is not set"
    )


@pytest.fixture(scope="session")
def postgres_url(request):
    if given := os.environ.get("REGLEDGER_TEST_POSTGRES_URL"):
        yield given
        return
    server = postgres.Server(request.getfixturevalue("postgres_binaries"))
    yield server.url
    server.remove()


@pytest.fixture(scope="session")
def locations(request, tmp_path_factory):
    """Makes places for new ledgers: a file each, or a schema each."""
    schemas = []

    def make(backend):
        name = f"test_{uuid.uuid4().hex}"
        if backend == "sqlite":
            return str(tmp_path_factory.mktemp("ledger") / "ledger.db")
        server = request.getfixturevalue("postgres_url")
        sql(server, f"CREATE SCHEMA {name}")
        schemas.append(name)
        url = make_url(server).update_query_dict({"options": f"-csearch_path={name}"})
        return url.render_as_string(hide_password=False)

    yield make
    if given := os.environ.get("REGLEDGER_TEST_POSTGRES_URL"):
        for name in schemas:
            sql(given, f"DROP SCHEMA {name} CASCADE")


def pytest_generate_tests(metafunc):
    """Runs a test on both databases, unless it chooses one or is about what never sees them.

    Reading a file, laying an answer out and planning are the same work on either database.
    """
    chosen = (mark.args[0] for mark in metafunc.definition.iter_markers("parametrize"))
    if "backend" not in metafunc.fixturenames or "backend" in chosen:
        return
    file = metafunc.definition.path
    is_apart = file.parent.name in ("files", "reports", "questions") or file.name == "test_plan.py"
    has_both = metafunc.config.getoption("--long") or not is_apart
    backends = ["sqlite", "postgresql"] if has_both else ["sqlite"]
    metafunc.parametrize("backend", backends, indirect=True, scope="session")


@pytest.fixture(scope="session")
def backend(request):
    return request.param


@pytest.fixture
def location(locations, backend):
    return locations(backend)


@pytest.fixture
def empty(location):
    with Ledger.init(location, empty=True) as ledger:
        yield ledger


@pytest.fixture
def shipped(empty):
    """A ledger with the real public figures."""
    empty.record_public_figures()
    return empty


@pytest.fixture
def ledger(empty):
    """A ledger without inflation, productivity or interest, so that sums can be done by eye."""
    empty.record(flat_public_figures())
    return empty


@pytest.fixture(scope="session")
def demo_location(locations, backend):
    """Shared between tests, which must only read it."""
    location = locations(backend)
    with Ledger.init(location) as ledger:
        fill(ledger)
    return location


@pytest.fixture
def demo(demo_location):
    with Ledger(demo_location) as ledger:
        yield ledger


@pytest.fixture(scope="session")
def demo_service(locations, backend, tmp_path_factory):
    """A real server on its own copy of the demo, with a token of each kind in `tokens`."""
    location = locations(backend)
    rights = {
        "admin": ("admin", []),
        "writer": ("writer", []),
        "reader": ("reader", []),
        "town": ("writer", ["musterstadt-strom"]),
        "tso": ("writer", ["uenb-nord"]),
    }
    with Ledger.init(location) as ledger:
        fill(ledger)
        tokens = {name: ledger.tokens.create(name, *right).token for name, right in rights.items()}
        further = {
            "billing": ledger.tokens.create("billing", *rights["town"], types=["revenue_reported"]),
            "expired": ledger.tokens.create("expired", "admin", expires_on="2026-01-01"),
            "monitor": ledger.tokens.create("monitor", "monitor"),
        }
        tokens |= {name: each.token for name, each in further.items()}
    folder = tmp_path_factory.mktemp("service")
    with Service(location, folder, tokens, max_failed_sign_ins=10_000) as service:
        yield service


@pytest.fixture
def server_keeps_our_time(monkeypatch):
    """PostgreSQL's clock cannot be frozen, and would contradict one that is set ahead."""
    ask = Timekeeper._servers_time
    monkeypatch.setattr(Timekeeper, "_servers_time", lambda *given: ask(*given) and clock.now())


@pytest.fixture
def cli(capfd):
    def run(*arguments):
        capfd.readouterr()
        with pytest.raises(SystemExit) as ending:
            main([str(argument) for argument in arguments])
        return Result(ending.value.code, *capfd.readouterr())

    return run
