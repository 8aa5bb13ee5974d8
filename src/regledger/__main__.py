"""The command as a process."""


def run() -> None:
    # The service's workers load this file as their parent's program, and need no command line.
    from regledger.cli import main

    main()


if __name__ == "__main__":
    run()
