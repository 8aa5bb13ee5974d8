# Sourced by the other scripts: `prepare EXTRAS` brings .venv in line with the lock file.
# All output goes to standard error, so that a command's JSON stays clean.

root=$(CDPATH= cd -- "$(dirname -- "$0")/.." && pwd)
venv="$root/.venv"

find_python() {
    for candidate in "${PYTHON:-python3}" python3.14 python3.13 python3.12 python3.11 python; do
        if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$candidate"
            return
        fi
    done
    echo "regledger needs Python 3.11 or later. Install it, or name it in PYTHON." >&2
    return 1
}

prepare() {
    # The folder is part of the stamp because an environment does not survive being moved.
    wanted=$({ echo "$root"; cat "$root/pyproject.toml" "$root/requirements.lock"; } | cksum)
    stamp="$venv/installed$1"
    [ "$(cat "$stamp" 2>/dev/null)" = "$wanted" ] && return
    echo "Installing regledger into $venv (once) ..." >&2
    python=$(find_python)
    "$python" -m venv "$venv" >&2
    "$venv/bin/python" -m pip install --quiet --disable-pip-version-check \
        --constraint "$root/requirements.lock" --editable "$root$1" >&2
    # As an installed package is, even where Python is told to write no bytecode.
    "$venv/bin/python" -m compileall -q "$root/src" >&2
    echo "$wanted" >"$stamp"
    echo "$wanted" >"$venv/installed"
}
