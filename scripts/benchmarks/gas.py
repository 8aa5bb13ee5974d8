"""From a list of gas customers to the prices, for two sizes of network."""

import random
from collections.abc import Callable
from pathlib import Path

from gas_sheets import chosen, gas_network

from benchmarks.measuring import Contender, at_most, compete
from regledger import Ledger


def _pricing(ledger: Ledger, folder: Path, count: int) -> Contender:
    """Returns the work of reading a list, recording it and working out the prices."""

    def prepare(number: int) -> Callable[[], object]:
        name, draw = f"gas-{count}-{number}", random.Random(number)
        ledger.record([*gas_network(count * 450, name), chosen(stream=name)])
        rows = ["Marktlokation;Messart;Jahresverbrauch [kWh];Leistung [kW];Zähler"]
        for customer in range(count):
            # One customer in 500 is metered.
            if customer % 500:
                rows.append(f"{customer};SLP;{int(draw.lognormvariate(9.7, 0.9))};;G4")
            else:
                peak = draw.randrange(500, 5000)
                rows.append(f"{customer};RLM;{peak * draw.randrange(1500, 5000)};{peak};G4")
        (file := folder / f"{name}.csv").write_text("\n".join(rows), encoding="utf-8")

        def work() -> object:
            ledger.record(ledger.read_file(file, "forecast", network=name, year=2026))
            return ledger.tariffs(name, 2026)

        return work

    return prepare


def customers(folder: Path, rounds: int) -> None:
    print("\nGas: a list of customers is read, recorded and priced")
    with Ledger.init(folder / "gas.db") as ledger:
        compete(
            "Gas, time of 100,000 customers against 10,000",
            at_most(10),
            rounds,
            large=_pricing(ledger, folder, 100_000),
            small=_pricing(ledger, folder, 10_000),
        )
