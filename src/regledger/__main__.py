"""The command as a process."""

import gc


def run() -> None:
    # Nothing that is imported becomes garbage, and looking for some takes a quarter of the time.
    gc.disable()
    from regledger.cli import main

    gc.freeze()
    gc.enable()
    try:
        main()
    finally:
        gc.freeze()


if __name__ == "__main__":
    run()
