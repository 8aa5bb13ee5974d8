"""Musterstadt Strom, an invented distribution network, from 2014 on."""

from collections.abc import Iterator
from functools import partial

from regledger.demo.drafts import NOTICED_ON, Draft, by_year, event

_event = partial(event, "musterstadt-strom")

# Thousands of euros: the upstream network and avoided charges, each planned and actual; the
# release of contributions; wage supplements; planned losses.
_COSTS = {
    2012: (None, None, None, None, -654, 715, None),
    2013: (None, None, None, None, -649, 728, None),
    2014: (6150, 6212, 910, 884, -640, 742, 1010),
    2015: (6420, 6377, 905, 951, -633, 760, 940),
    2016: (6890, 7014, 980, 1022, -629, 779, 860),
    2017: (7930, 7851, 1110, 1093, -621, 801, 790),
    2018: (7710, 7768, 820, 806, -618, 826, 770),
    2019: (7540, 7463, 640, 662, -611, 851, 850),
    2020: (7880, 7702, 510, 497, -607, 868, 1020),
    2021: (8060, 8149, 505, 521, -602, 893, 990),
    2022: (8490, 8421, 520, 488, -598, 927, 1180),
    2023: (9620, 9533, 530, 512, -596, 981, 2240),
    2024: (12840, 12961, 610, 587, -591, 1042, 2610),
    2025: (12310, 12188, 590, None, -588, 1086, 1930),
    2026: (9480, None, 440, None, -585, None, 1710),
    2027: (10150, None, 300, None, -583, None, 1620),
}
_REVENUE = {
    2014: 23_686_754,
    2015: 24_093_418,
    2016: 24_588_317,
    2017: 24_911_663,
    2018: 24_411_296,
    2019: 26_175_651,
    2020: 25_916_304,
    2021: 27_178_694,
    2022: 27_210_007,
    2023: 29_438_978,
    2024: 35_953_979,
    2025: 35_162_588,
}
# The capital cost surcharge in euros, as approved and as settled. From period 4 the settled amount
# is worked out from the asset register.
_SURCHARGE = {
    2019: (612_400, 598_150),
    2020: (838_900, 851_320),
    2021: (1_071_300, 1_044_780),
    2022: (1_322_600, 1_349_910),
    2023: (1_604_800, 1_581_440),
    2024: (781_300, None),
    2025: (1_071_900, None),
    2026: (1_398_600, None),
}
_QUALITY = by_year(2019, 41_200, 41_200, 28_750, 12_300, -8_640, 19_480, 33_910, 27_150)
# The day of the approval, and the balance.
_APPROVED = {
    2013: ("2014-06-30", "-48210.37"),
    2016: ("2018-03-19", "99844.91"),
    2017: ("2019-02-11", "131362.18"),
    2018: ("2020-01-27", "-125717.25"),
    2019: ("2021-04-12", "32688.40"),
    2020: ("2022-05-09", "546684.70"),
    2021: ("2023-11-06", "-293084.91"),
    2022: ("2024-10-28", "150848.68"),
    2023: ("2026-02-16", "426376.43"),
}


def events() -> Iterator[Draft]:
    yield _event(
        "network_registered",
        "2013-01-01",
        name="Musterstadt Strom (erfunden)",
        sector="electricity",
        role="distribution",
    )
    yield from _decisions()
    for year in _COSTS:
        yield from _costs(year)
    for year, revenue in _REVENUE.items():
        day, source = f"{year + 1}-05-15", f"Jahresabschluss {year}"
        yield _event("revenue_reported", day, source, year=year, amount=revenue)
    for year, (approved, settled) in _SURCHARGE.items():
        day, source = f"{year - 1}-12-12", f"Genehmigung Aufschlag {year}"
        yield _event("capital_surcharge_approved", day, source, year=year, amount=approved)
        if settled:
            day, source = f"{year + 1}-06-20", f"Ist-Investitionen {year}"
            yield _event("capital_surcharge_settled", day, source, year=year, amount=settled)
    for year, amount in _QUALITY.items():
        day, source = f"{year - 1}-11-20", f"Qualitätselement {year}"
        yield _event("quality_element_set", day, source, year=year, amount=amount)
    for year, factor in {2016: "1.0112", 2017: "1.0187", 2018: "1.0187"}.items():
        day, source = f"{year - 1}-12-04", f"Erweiterungsfaktor {year}"
        yield _event("expansion_factor_approved", day, source, year=year, factor=factor)
    for year, (day, balance) in _APPROVED.items():
        source = f"Genehmigung Saldo {year}"
        yield _event("account_balance_approved", day, source, year=year, balance=balance)
    yield from _corrections()
    yield from _procedures()


def _decisions() -> Iterator[Draft]:
    def decision(day: str, source: str, *base: int, **figures: object) -> Draft:
        items = ("upstream_network", "avoided_charges", "contribution_release", "wage_supplements")
        *amounts, losses = (thousands * 1000 for thousands in base)
        return _event(
            "cap_determined",
            day,
            source,
            procedure="regular",
            non_controllable=dict(zip(items, amounts, strict=True)),
            volatile_costs={"losses": losses},
            **figures,
        )

    yield decision(
        "2013-12-09",
        "Beschluss zur 2. Periode",
        *(5480, 870, -655, 701, 1090),
        period=2,
        total_costs=23_418_000,
        efficiency="0.9342",
        productivity_factor="0.015",
        account_release=by_year(2014, 73_377, 71_297, 69_216, 67_136, 65_055),
    )
    yield decision(
        "2019-04-15",
        "Beschluss zur 3. Periode",
        *(7014, 1022, -629, 779, 860),
        period=3,
        total_costs=25_906_000,
        efficiency="0.9518",
        productivity_factor="0.009",
        capital_cost_deduction=by_year(2019, 498_000, 671_000, 839_000, 1_012_000, 1_176_000),
    )
    # The decision came nine months into its period, and was amended after an appeal.
    for day, source, efficiency in (
        ("2024-09-23", "Beschluss zur 4. Periode", "0.9407"),
        ("2025-10-06", "Beschluss zur 4. Periode, nach Beschwerde geändert", "0.9561"),
    ):
        yield decision(
            day,
            source,
            *(8149, 521, -602, 893, 990),
            period=4,
            total_costs=27_733_000,
            efficiency=efficiency,
            productivity_factor=0,
            capital_cost_deduction=by_year(2024, 292_643, 386_457, 499_234, 580_281, 660_942),
            trade_tax_multiplier="4.1",
        )


def _costs(year: int) -> Iterator[Draft]:
    upstream, upstream_actual, avoided, avoided_actual, released, wages, losses = _COSTS[year]
    is_closed = wages is not None
    reports = {
        ("upstream_network", "planned"): upstream,
        ("upstream_network", "actual"): upstream_actual,
        ("avoided_charges", "planned"): avoided,
        ("avoided_charges", "actual"): avoided_actual,
        ("contribution_release", "planned"): released if year >= 2017 else None,
        ("contribution_release", "actual"): released + 3 if is_closed else None,
        ("wage_supplements", "actual"): wages,
    }
    plan = f"{year - 1}-10-12", f"Planung {year}"
    for (item, basis), thousands in reports.items():
        if thousands is not None:
            told = plan if basis == "planned" else (f"{year + 1}-05-15", f"Jahresabschluss {year}")
            data = {"year": year, "item": item, "basis": basis, "amount": thousands * 1000}
            report = _event("non_controllable_cost_reported", *told, **data)
            is_mistyped = (year, item, basis) == (2024, "upstream_network", "actual")
            yield from _mistyped(report) if is_mistyped else [report]
    if losses:
        data = {"year": year, "kind": "losses", "basis": "planned", "amount": losses * 1000}
        yield _event("volatile_cost_reported", *plan, **data)


def _mistyped(report: Draft) -> list[Draft]:
    """Returns a report with two digits exchanged, and its correction after the application."""
    wrong = report | {"key": "upstream-2024", "data": report["data"] | {"amount": 12_691_000}}
    source = "Zahlendreher berichtigt"
    correction = report | {"source": source, "replaces": wrong["key"], NOTICED_ON: "2026-03-02"}
    return [wrong, correction]


def _procedures() -> Iterator[Draft]:
    surcharge = partial(_event, duty="surcharge", year=2026)
    yield surcharge("duty_filed", "2025-06-27", amount=1_452_900)
    yield surcharge("hearing_received", "2025-10-21", amount=1_371_200, reply_by="2025-11-18")
    yield surcharge("decision_served", "2025-12-16")
    yield surcharge("appeal_lodged", "2026-01-12", amount=54_300)
    # The ledger gives these the amounts that it showed on their days.
    yield _event("duty_filed", "2025-12-15", duty="account", year=2024)
    yield _event("duty_filed", "2026-06-29", duty="surcharge", year=2027)


def _corrections() -> Iterator[Draft]:
    source = "Jahresabschluss 2024, berichtigte Zählerstände"
    yield _event(
        "revenue_reported", "2025-09-18", source, year=2024, amount=_REVENUE[2024] + 86_412
    )
    mistake = {"year": 2025, "kind": "hardship", "label": "Sturmschaden", "amount": 240_000}
    yield _event("cap_adjustment_granted", "2025-02-10", **mistake) | {"key": "storm-2025"}
    reason = "Beantragt, aber nie genehmigt"
    yield _event("event_retracted", "2025-03-03", key="storm-2025", reason=reason)


def scenarios() -> dict[str, list[Draft]]:
    assume = partial(_event, "plan_assumption_set", "2026-06-30")
    budget = partial(_event, "investment_budget_set", "2026-06-30", year=2028)
    return {
        "Ausbau": [
            budget(group="Kabel Mittelspannungsnetz", amount=4_500_000),
            budget(group="Ortsnetzstationen", amount=2_400_000),
            assume(assumption="volume_change", year=2028, rate="0.02"),
        ],
        "Teuerung": [
            assume(assumption="inflation", rate="0.04"),
            assume(assumption="upstream_change", rate="0.05"),
        ],
    }
