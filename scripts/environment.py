"""For the other scripts: `prepare` brings .venv in line with the lock file. It needs only Python.

All output goes to standard error, so that a command's JSON stays clean.
"""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
IS_WINDOWS = sys.platform == "win32"
PYTHON = VENV / "Scripts" / "python.exe" if IS_WINDOWS else VENV / "bin" / "python"
_IS_RECENT = "import sys; sys.exit(sys.version_info < (3, 11))"


def _find_python() -> str:
    names = [os.environ.get("PYTHON"), sys.executable, *(f"python3.{n}" for n in (14, 13, 12, 11))]
    for python in filter(None, map(shutil.which, filter(None, names))):
        if not subprocess.call([python, "-c", _IS_RECENT]):
            return python
    sys.exit("regledger needs Python 3.11 or later. Install it, or name it in PYTHON.")


def prepare(extras: str = "") -> None:
    # The folder is part of the stamp because an environment does not survive being moved.
    files = (ROOT / "pyproject.toml", ROOT / "requirements.lock")
    wanted = hashlib.sha256(b"".join([bytes(ROOT), *map(Path.read_bytes, files)])).hexdigest()
    stamp = VENV / f"installed{extras}"
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing regledger into {VENV} (once) ...", file=sys.stderr, flush=True)
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    for command in (
        [_find_python(), "-m", "venv", VENV],
        [*pip, "--constraint", "requirements.lock", "--editable", f".{extras}"],
        # As an installed package is, even where Python is told to write no bytecode.
        [PYTHON, "-m", "compileall", "-q", "src"],
    ):
        if status := subprocess.call(command, cwd=ROOT, stdout=sys.stderr):
            sys.exit(status)
    for done in (stamp, VENV / "installed"):
        done.write_text(wanted)


def become(*arguments: str) -> None:
    """Goes on as the environment's Python."""
    command = [str(PYTHON), *arguments]
    if not IS_WINDOWS:
        os.execv(command[0], command)
    # On Windows `execv` would hand the prompt back at once. Ctrl-C reaches the child as well.
    child = subprocess.Popen(command)
    while child.returncode is None:
        try:
            child.wait()
        except KeyboardInterrupt:
            continue
    sys.exit(child.returncode)


if __name__ == "__main__":
    prepare(*sys.argv[1:])
