"""Makes the virtual environments of the other scripts. It needs only Python.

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
_IS_RECENT = "import sys; sys.exit(sys.version_info < (3, 11))"


def python_in(venv: Path) -> Path:
    return venv / "Scripts" / "python.exe" if IS_WINDOWS else venv / "bin" / "python"


def locked_versions() -> list[str]:
    return (ROOT / "requirements.lock").read_text().splitlines()


def _find_python() -> str:
    names = [os.environ.get("PYTHON"), sys.executable, *(f"python3.{n}" for n in (14, 13, 12, 11))]
    for python in filter(None, map(shutil.which, filter(None, names))):
        if not subprocess.call([python, "-c", _IS_RECENT]):
            return python
    sys.exit("regledger needs Python 3.11 or later. Install it, or name it in PYTHON.")


def prepare(extras: str = "", venv: Path = VENV, versions: "list[str] | None" = None) -> None:
    """Installs the checkout into an environment, at these versions or those of the lock file."""
    pins = "\n".join(versions or locked_versions())
    # The folder is part of the stamp because an environment does not survive being moved.
    wanted = hashlib.sha256(
        bytes(ROOT) + (ROOT / "pyproject.toml").read_bytes() + pins.encode()
    ).hexdigest()
    stamp = venv / f"installed{extras}"
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing regledger into {venv} (once) ...", file=sys.stderr, flush=True)
    python, constraints = python_in(venv), venv / "constraints.txt"
    # Making it again with another Python would mix one's program with the other's library.
    if not python.exists():
        _run(_find_python(), "-m", "venv", "--clear", venv)
    constraints.write_text(pins)
    pip = [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    _run(*pip, "--constraint", constraints, "--editable", f".{extras}")
    # As an installed package is, even where Python is told to write no bytecode.
    _run(python, "-m", "compileall", "-q", "src")
    for done in (stamp, venv / "installed"):
        done.write_text(wanted)


def _run(*command: "str | Path") -> None:
    if status := subprocess.call(command, cwd=ROOT, stdout=sys.stderr):
        sys.exit(status)


def become(*arguments: str, venv: Path = VENV) -> None:
    """Goes on as the environment's Python."""
    command = [str(python_in(venv)), *arguments]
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
