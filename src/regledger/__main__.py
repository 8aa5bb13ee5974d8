"""The command as a process."""


def run() -> None:
    # The service's workers load this file as their parent's program, and need no command line.
    from regledger.cli import main
    from regledger.runtime.garbage import collect_less_often

    collect_less_often()
    main()


if __name__ == "__main__":
    run()
