"""The command as a process."""

import gc
import os


def run() -> None:
    # Nothing that is imported becomes garbage, and looking for some takes a quarter of the time.
    gc.disable()
    # Pydantic would search every installed package for plugins, and the command has none.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    from regledger.cli import main

    gc.freeze()
    gc.enable()
    try:
        main()
    finally:
        gc.freeze()


if __name__ == "__main__":
    run()
