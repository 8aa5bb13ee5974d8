"""Two decisions of the Bundesnetzagentur on period 4. These networks hold no other figure."""

from collections.abc import Iterator

from regledger.demo.drafts import Draft, by_year, event

REAL_DECISIONS = {
    "velten-strom": "Bundesnetzagentur BK8-21-03785",
    "elmshorn-strom": "Bundesnetzagentur BK8-21-00148",
}


def events() -> Iterator[Draft]:
    yield from _decision(
        "velten-strom",
        "Velten Strom",
        "2024-08-19",
        procedure="simplified",
        total_costs=2_985_187,
        efficiency="0.9701",
        non_controllable={"upstream_network": 898_375, "avoided_charges": 332_906},
        capital_cost_deduction=by_year(2024, 106_509, 169_764, 204_069, 218_017, 239_601),
        printed_caps=by_year(2024, 2_972_271, 3_000_400, 3_060_165, 3_147_523, 3_228_811),
    )
    yield from _decision(
        "elmshorn-strom",
        "Elmshorn Strom",
        "2024-06-18",
        procedure="regular",
        total_costs=14_972_175,
        efficiency="0.9181",
        non_controllable={"other": 7_406_758},
        capital_cost_deduction=by_year(2024, 398_391, 522_133, 659_606, 761_957, 888_695),
        printed_caps=by_year(2024, 14_941_862, 15_190_637, 15_425_354, 15_706_914, 15_962_456),
    )


def _decision(network: str, name: str, day: str, **figures: object) -> Iterator[Draft]:
    kind = {"sector": "electricity", "role": "distribution"}
    yield event(network, "network_registered", day, name=name, **kind)
    source = REAL_DECISIONS[network]
    yield event(network, "cap_determined", day, source, period=4, productivity_factor=0, **figures)
