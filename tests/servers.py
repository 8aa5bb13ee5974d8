"""`regledger serve` as a real process on a free port of this machine."""

import json
import os
import re
import signal
import subprocess
import sys
import time
import uuid

import httpx
import psutil

_STOP = getattr(signal, "CTRL_BREAK_EVENT", signal.SIGTERM)
# The service's workers run their parent's program too, so all processes get its changes.
_PROGRAM = """
import sys
sys.modules.setdefault("__main__", sys.modules[__name__])
import regledger.cli, regledger.service.app
{changes}
if __name__ == "__main__":
    regledger.cli.main()
"""
_AT_TIME = """
import freezegun, psycopg, sqlalchemy.dialects.postgresql
freezegun.freeze_time({clock!r}, tick=True, real_asyncio=True).start()
"""


def eventually(condition, seconds=60):
    """It counts its own pauses, since a test may have frozen or moved every clock."""
    pauses = 0
    while not (result := condition()):
        assert pauses * 0.05 < seconds, "It did not happen."
        time.sleep(0.05)
        pauses += 1
    return result


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


class Service:
    def __init__(self, location, folder, tokens=None, *, clock=None, changes="", **settings):
        self.location, self.tokens = location, tokens or {}
        self.log_file = folder / f"service-{uuid.uuid4().hex}.log"
        environment = {k: v for k, v in os.environ.items() if not k.startswith("REGLEDGER_")}
        environment |= {f"REGLEDGER_{name.upper()}": str(value) for name, value in settings.items()}
        environment |= {"REGLEDGER_DATABASE_URL": location or ""}
        program = ["-m", "regledger"]
        if changes := _AT_TIME.format(clock=clock) if clock else changes:
            program = [self.log_file.with_suffix(".py")]
            program[0].write_text(_PROGRAM.format(changes=changes))
        with self.log_file.open("w") as log:
            self.process = subprocess.Popen(
                [sys.executable, *program, "serve", "--port", "0"],
                cwd=folder,
                env=environment,
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )

    def __enter__(self):
        self.greeting = self.process.stdout.readline()
        found = re.search(r"http://\S+", self.greeting)
        assert found, self.log_file.read_text()
        self.url = found.group()
        self._client = httpx.Client(base_url=self.url, trust_env=False, timeout=60)
        return self

    def __exit__(self, *_):
        self.stop()

    def stop(self):
        self._client.close()
        if self.process.returncode is None:
            self.process.send_signal(_STOP)
            self.process.wait(60)
            with self.process.stdout as rest:
                self.greeting += rest.read()
        return self.process.returncode

    def request(self, method, path, who=None, *, headers=None, **further):
        """`who` is the name of one of `tokens`, or a token itself."""
        bearer = {"Authorization": f"Bearer {self.tokens.get(who, who)}"} if who else {}
        return self._client.request(method, path, headers=bearer | (headers or {}), **further)

    def get(self, path, who="admin", **further):
        return self.request("GET", path, who, **further)

    def post(self, path, body=None, who="admin", **further):
        return self.request("POST", path, who, json=body, **further)

    def log(self):
        return [
            json.loads(line)
            for line in self.log_file.read_text().splitlines(True)
            if line[-1] == "\n"
        ]
