"""A throwaway PostgreSQL server, reachable only through a socket in its own folder."""

import os
import shutil
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path


def find_binaries():
    if os.name == "nt":
        return None
    on_path = shutil.which("initdb")
    found = [Path(on_path)] if on_path else sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    return found[-1].resolve().parent if found else None


class Server:
    def __init__(self, binaries):
        self._binaries = binaries
        # Directly under /tmp: the server's user must reach it, and socket paths are short.
        self.folder = Path(tempfile.mkdtemp(prefix="regledger-pg-", dir="/tmp"))
        # PostgreSQL refuses to run as root.
        self.user = "nobody" if os.geteuid() == 0 else None
        if self.user:
            shutil.chown(self.folder, self.user)
        self.url = f"postgresql://tester@/postgres?host={self.folder}"
        self._run("initdb", "-U", "tester", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync")
        self.start()

    def start(self, **process):
        options = f"-k {self.folder} -c listen_addresses=''"
        self._run(
            "pg_ctl", "start", "--wait", "-l", str(self.folder / "log"), "-o", options, **process
        )

    def stop(self):
        """As hard as a power cut: no checkpoint, so the next start recovers from the log."""
        with suppress(subprocess.CalledProcessError):  # It may have ended by itself.
            self._run("pg_ctl", "stop", "--wait", "-m", "immediate")

    def remove(self):
        if (self.folder / "data" / "postmaster.pid").exists():
            self.stop()
        shutil.rmtree(self.folder)

    def _run(self, program, *arguments, **process):
        subprocess.run(
            [self._binaries / program, "-D", self.folder / "data", *arguments],
            user=self.user,
            cwd=self.folder,
            check=True,
            **process,
            stdout=subprocess.DEVNULL,
        )
