"""A process that records batches, and prints the name of each once the ledger has acknowledged it.

It repeats a batch that fails, as a client should, and says so with a "!".
"""

import sys
import time

from regledger import Ledger, LedgerUnavailable

STREAMS = ("a", "b", "c")
SIZE = 6


def batch(name):
    return [
        {
            "stream": STREAMS[part % len(STREAMS)],
            "type": "account_item_reported",
            "occurred_on": "2026-01-15",
            "key": f"{name}/{part}",
            "data": {"year": 2024, "kind": "other", "label": f"{name}/{part}", "amount": 1},
        }
        for part in range(SIZE)
    ]


def write(location, writer, count):
    with Ledger(location) as ledger:
        number = 0
        while number < int(count):
            try:
                ledger.record(batch(f"{writer}-{number}"))
            except LedgerUnavailable:
                print("!", flush=True)
                time.sleep(0.05)
            else:
                sys.stdout.write(f"{writer}-{number}\n")
                sys.stdout.flush()
                number += 1


if __name__ == "__main__":
    write(*sys.argv[1:])
