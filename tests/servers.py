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

_STOP = getattr(signal, "CTRL_BREAK_EVENT", signal.SIGTERM)
_AT_TIME = """
import sys, freezegun, psycopg
from regledger.cli import main
import regledger.service.app
freezegun.freeze_time(sys.argv.pop(1), tick=True, real_asyncio=True).start()
main()
"""


def eventually(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "It did not happen."
        time.sleep(0.05)
    return result


class Service:
    def __init__(self, location, folder, tokens=None, *, clock=None, program=None, **settings):
        self.location, self.tokens = location, tokens or {}
        self.log_file = folder / f"service-{uuid.uuid4().hex}.log"
        environment = {k: v for k, v in os.environ.items() if not k.startswith("REGLEDGER_")}
        environment |= {f"REGLEDGER_{name.upper()}": str(value) for name, value in settings.items()}
        environment |= {"REGLEDGER_DATABASE_URL": location or ""}
        program = ["-c", program] if program else ["-m", "regledger"]
        program = ["-c", _AT_TIME, clock] if clock else program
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
