"""§§ 12 to 15 and Anlage 3 ARegV, against cases solved on paper and against other calculations."""

import subprocess
import sys
from decimal import Decimal
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy import integrate, stats

from benchmarks.comparison import plain_pass, saved, simulated
from regledger import InvalidQuestion, MissingInput, RegledgerError, compare_efficiency
from regledger.calculations.efficiency import sfa
from support import (
    NET,
    asset,
    decision,
    euros,
    event,
    index,
    invested,
    noted,
    outside,
    rate,
    registered,
    revenue,
)

FILE = Path("operators.csv")
# Outputs for each euro: A (4, 1), B (3, 3), C (1, 4), D (2, 2), E (2.8, 1.6), F (0.5, 2).
PAPER = "Netz;Kosten;Punkte;Länge\nA;10;40;10\nB;20;60;60\n"
PAPER += "C;10;10;40\nD;30;60;60\nE;10;28;16\nF;20;10;40\n"


def on_paper(text=PAPER, **options):
    FILE.write_text(text, encoding="utf-8")
    columns = {"id": "Netz", "costs": ["Kosten"], "outputs": ["Punkte", "Länge"]}
    return compare_efficiency(FILE, **columns | options)


def compared(costs, outputs, **options):
    return compare_efficiency(FILE, id="id", **saved(FILE, costs, outputs), **options)


def values(answer, method, cost="cost0"):
    return np.array([float(getattr(o, method)[cost]) for o in answer.operators])


def outliers(answer, test, cost="cost0"):
    return {
        n
        for n, o in enumerate(answer.operators)
        if (cost, test) in ((x.cost, x.test) for x in o.outliers)
    }


def test_dea_on_paper():
    answer = on_paper()
    a, b, _, d, e, f = answer.operators
    assert [o.dea["Kosten"] for o in answer.operators] == euros(1, 1, 1, "0.666667", "0.8", "0.5")
    assert (d.peers["Kosten"], e.peers["Kosten"]) == (
        {"B": 1},
        {"A": Decimal("0.4"), "B": Decimal("0.2")},
    )
    # Without A, 4/3 of B cover its first output. Without B, 0.6 of A and of C do.
    assert [o.super_efficiency["Kosten"] for o in (a, b)] == euros("1.333333", "1.2")
    assert [a.bonus_share, e.bonus_share, f.efficiency] == euros("0.05", 0, "0.6")
    # (10 + 20 + 10 + 20 + 8 + 12) / 100
    assert answer.weighted_mean == Decimal("0.8")
    assert (answer.fits["Kosten"].status, f.sfa) == ("too_few", {})
    assert noted(answer, "too few")
    assert noted(answer, "Raised to 60 %", "F")


def test_a_dominant_operator_is_set_to_100_and_is_nobodys_peer():
    before, after = on_paper(), on_paper(PAPER + "G;1;40;40\n")
    assert [o.dea for o in after.operators[:-1]] == [o.dea for o in before.operators]
    (why,) = after.operators[-1].outliers
    assert (why.test, after.operators[-1].efficiency) == ("dominance", 1)
    with_it = 2 * 0.9**2 + 0.925**2 + 2 * 0.95**2 + 0.93**2
    assert float(why.statistic) == pytest.approx((1 / 9 + 0.04 + 0.25) / with_it, abs=1e-6)
    # From a table of F: the upper 5 % point for 6 and 6 degrees of freedom is 4.28.
    assert float(why.limit) == pytest.approx(1 / 4.28, abs=0.001)


def test_the_only_operator_with_an_output_has_no_bound():
    answer = on_paper(
        "Netz;Kosten;Punkte;Länge\n"
        + "".join(f"{n};{10 + n};{10 + n % 2};{int(n == 3)}\n" for n in range(9))
    )
    only = answer.operators[3]
    assert (only.super_efficiency["Kosten"], only.efficiency, only.outliers[0].statistic) == (
        None,
        1,
        None,
    )
    assert noted(answer, "no bound", "3")


@pytest.mark.parametrize("seed", [1, 2])
def test_the_shortcuts_give_what_one_full_programme_for_each_operator_and_pass_gives(seed):
    costs, outputs, _ = simulated(40, 4, seed)
    costs[7] *= 0.5
    outputs[11, 2] *= 4
    outputs[:5, 3] = 0
    answer, cost = compared(costs, outputs), costs[:, 0]
    first, dominant = plain_pass(cost, outputs), set()
    for o in np.flatnonzero(first > 0.999999):
        left = np.delete(1 - plain_pass(cost, outputs, {o}), o)
        if stats.f.cdf((left**2).sum() / ((1 - first) ** 2).sum(), 39, 39) < 0.05:
            dominant.add(o)
    supers = plain_pass(cost, outputs, dominant, leave_out_self=True)
    lower, upper = np.percentile(np.delete(supers, list(dominant)), [25, 75])
    far = set(np.flatnonzero(supers > upper + 1.5 * (upper - lower))) - dominant
    assert outliers(answer, "dominance") == dominant == {7}
    assert 11 in outliers(answer, "super_efficiency") == far
    assert values(answer, "super_efficiency") == pytest.approx(supers, abs=2e-6)
    assert values(answer, "dea") == pytest.approx(
        np.minimum(plain_pass(cost, outputs, dominant | far), 1), abs=2e-6
    )
    for o, operator in enumerate(answer.operators):
        mix = {int(peer): float(weight) for peer, weight in operator.peers["cost0"].items()}
        assert all(sum(w * outputs[p] for p, w in mix.items()) >= outputs[o] * 0.9999)
        assert sum(w * cost[p] for p, w in mix.items()) / cost[o] == pytest.approx(
            float(operator.dea["cost0"]), abs=1e-5
        )


def test_sfa_reproduces_frontier_4_1():
    """Coelli's 60 firms. A production frontier is a cost frontier with the signs turned."""
    table = np.log(np.loadtxt(outside("efficiency", "41Firm.csv"), delimiter=",", skiprows=1))
    fit = sfa.fit(-table[:, 1], -np.column_stack([np.ones(60), table[:, 2:]]), "half-normal")
    variance = fit.noise**2 + fit.inefficiency**2
    assert fit.log_likelihood == pytest.approx(-17.027229, abs=1e-5)
    assert [*fit.coefficients, variance, fit.inefficiency**2 / variance] == pytest.approx(
        [0.56161963, 0.28110205, 0.53647981, 0.21700046, 0.79720730], abs=5e-5
    )


@pytest.mark.parametrize(
    ("name", "shape"), [("exponential", stats.expon), ("half-normal", stats.halfnorm)]
)
def test_sfa_against_numerical_integration_and_leaving_one_out(name, shape):
    costs, outputs, _ = simulated(60, 3, seed=3, noise=0.05)
    answer = compared(costs, outputs, distribution=name)
    y, x, fit = costs[:, 0] / outputs[:, 0], outputs / outputs[:, :1], answer.fits["cost0"]

    def fitted_without(left_out):
        return x @ np.linalg.lstsq(np.delete(x, left_out, 0), np.delete(y, left_out))[0]

    variance = ((y - fitted_without([])) ** 2).sum() / 57
    cook = np.array([((fitted_without([]) - fitted_without([o])) ** 2).sum() for o in range(60)])
    kept = cook / (3 * variance) <= 4 / 57
    assert outliers(answer, "cooks_distance") == set(np.flatnonzero(~kept)) != set()

    best = np.array([*fit.coefficients.values(), fit.noise, fit.inefficiency], dtype=float)
    waste = np.linspace(0, 400, 8001)

    def moment(point, power):
        noise = stats.norm.pdf((y - x @ point[:3])[:, None] - waste, scale=point[3])
        return integrate.simpson(noise * shape.pdf(waste, scale=point[4]) * waste**power, x=waste)

    def likelihood(point):
        return np.log(moment(point, 0)[kept]).sum()

    assert likelihood(best) == pytest.approx(float(fit.log_likelihood), abs=1e-4)
    assert all(
        likelihood(best * (1 + step)) < likelihood(best)
        for step in np.vstack([np.eye(5), -np.eye(5)]) / 100
    )
    raw = (x @ best[:3]) / (x @ best[:3] + moment(best, 1) / moment(best, 0))
    assert values(answer, "sfa")[kept] == pytest.approx(raw[kept] / raw[kept].max(), abs=1e-5)


def test_a_simulation_recovers_known_inefficiencies():
    costs, outputs, truth = simulated(200, 3, seed=4)
    answer = compared(costs, outputs)
    for method in ("dea", "sfa"):
        assert np.corrcoef(values(answer, method), truth)[0, 1] > 0.93
        assert np.abs(values(answer, method) - truth).mean() < 0.03
    assert list(map(float, answer.fits["cost1"].coefficients.values())) == pytest.approx(
        [60, 40, 20], abs=4
    )
    assert all(
        o.efficiency == max(*o.dea.values(), *o.sfa.values(), Decimal("0.6"))
        for o in answer.operators
    )


def test_an_sfa_outlier_below_the_frontier_gets_100_and_one_above_it_the_floor():
    costs, outputs, _ = simulated(80, 3, seed=5)
    costs[0] *= 0.4
    costs[1] *= 2.5
    answer = compared(costs, outputs)
    assert {0, 1} <= outliers(answer, "cooks_distance")
    assert [answer.operators[0].sfa["cost0"], answer.operators[1].efficiency] == euros(1, "0.6")


def test_neither_units_nor_the_order_of_rows_change_a_result():
    costs, outputs, _ = simulated(60, 4, seed=6, noise=0.05)
    plain = compared(costs, outputs)
    head, *rows = FILE.read_text().splitlines()
    FILE.write_text("\n".join([head, *reversed(rows)]))
    assert compare_efficiency(FILE, id="id", costs=plain.costs, outputs=plain.outputs) == plain
    scaled = compared(costs * [1e-6, 1e3], outputs * [1e3, 1e-7, 1e8, 7])
    for method in ("dea", "sfa", "super_efficiency"):
        assert values(scaled, method, "cost1") == pytest.approx(
            values(plain, method, "cost1"), abs=2e-6
        )


@pytest.mark.parametrize(
    ("status", "words"),
    [
        ("wrong_skew", "skewed the wrong way"),
        ("not_converged", "does not converge"),
        ("collinear", "collinear"),
        ("exact_fit", "exactly"),
        ("zero_divisor", "divides by the first"),
    ],
)
def test_where_the_data_carry_no_sfa_it_says_why_and_gives_none(status, words):
    costs, outputs, _ = simulated(40, 3, seed=7, noise=0 if status == "not_converged" else 0.02)
    efficient = (outputs @ [60, 40, 20])[:, None]
    costs = {"wrong_skew": 2 * efficient - costs, "exact_fit": efficient}.get(status, costs)
    if status == "collinear":
        outputs[:, 2] = outputs[:, 0] + outputs[:, 1]
    outputs[0, 0] *= status != "zero_divisor"
    answer = compared(costs, outputs)
    assert (answer.fits["cost0"].status, answer.fits["cost0"].coefficients) == (status, {})
    assert noted(answer, words)
    assert all(o.dea and not o.sfa for o in answer.operators)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PAPER.replace("Länge", "Fläche"), "no column 'Länge'. Its headings are .*'Fläche'"),
        (PAPER.replace("E;10;28", "E;10;"), "C6: Punkte: is empty"),
        (PAPER.replace("E;10;28", "E;10;-28"), "C6: Punkte: -28 is negative"),
        (PAPER.replace("E;10;28", "E;0;28"), "B6: Kosten: costs must be above 0"),
        (PAPER.replace("E;10;28;16", "E;10;0;0"), "all outputs of this operator are 0"),
        (PAPER.replace("E;", "A;"), "'A' appears twice"),
        (PAPER.replace("E;10;28", "E;10;280000000000"), "'Punkte' runs from 10 to"),
        ("Netz;Kosten;Punkte;Länge\nA;1;1;5\nB;2;2;5\nC;3;4;5", "'Länge' is constant"),
        ("Netz;Kosten;Punkte;Länge\nA;1;1;5\nB;2;2;6", "at least 3"),
        ("Netz;Kosten;Punkte;Länge\n" + "A;1;1;5\n" * 1001, "at most 1,000"),
        ("Eins;Zwei\n1;2", "none of the columns"),
    ],
    ids=lambda value: value[:30],
)
def test_a_table_that_cannot_be_compared_is_refused(text, message):
    with pytest.raises(RegledgerError, match=message):
        on_paper(text)


def test_without_numpy_the_ledger_runs_and_the_command_says_what_to_add():
    program = "import sys; sys.modules['numpy'] = None; from regledger.cli import main; main()"
    runs = [
        subprocess.run(
            [sys.executable, "-c", program, *words.split()], capture_output=True, text=True
        )
        for words in ("init", "efficiency x.csv --cost a --output b")
    ]
    assert [run.returncode for run in runs] == [0, 1]
    assert "pip install numpy scipy" in runs[1].stderr


def test_the_command_with_a_chart_and_a_networks_caps(cli, ledger, location):
    ledger.record([registered(), decision()])
    FILE.write_text(PAPER.replace("E;", "<E&>;"), encoding="utf-8")
    words = (
        "efficiency",
        FILE,
        "--id",
        "netz",
        "--cost",
        "Kosten",
        "--output",
        "Punkte",
        "--output",
        "Länge",
        "--network",
        NET,
        "--db",
        location,
    )
    assert "--operator" in cli(*words).err
    answer = cli(*words, "--operator", "<E&>", "--chart", "ranking.svg", "--json").json
    assert answer["operators"][0]["dea"] == {"Kosten": "0.800000"}
    assert [row["change"] for row in answer["effect"]["years"]] == [
        f"-{40_000 * t}.00" for t in range(1, 6)
    ]
    assert "<E&>" in ElementTree.parse("ranking.svg").getroot().itertext()
    table = cli(*words, "--operator", "A", "--details", "--language", "de").out
    assert "66,67 %" in table
    assert max(map(len, table.splitlines())) <= 80


class TestEffect:
    def test_it_records_nothing_and_keeps_the_accounts_echo_apart(self, ledger):
        position = ledger.record(
            [registered(), decision(efficiency="0.9"), revenue(2024, 980_000)]
        ).position
        answer = ledger.efficiency_effect(NET, "0.96")
        # 60,000 more are efficient. The account of 2024 returns its 12,000 in thirds from 2027.
        assert [row.change for row in answer.years] == euros(12_000, 24_000, 36_000, 52_000, 64_000)
        assert (answer.total, ledger.position()) == (180_000, position)

    def test_the_bonus_is_lost_below_100(self, ledger):
        ledger.record([registered(), decision(3, efficiency_bonus=5000), decision(4)])
        answer = ledger.efficiency_effect(NET, "0.99", period=3)
        assert (answer.years[0].change, noted(answer, "bonus is lost")) == (-3000, True)
        with pytest.raises(InvalidQuestion, match=r'write "0\.95"'):
            ledger.efficiency_effect(NET, "95")
        with pytest.raises(MissingInput, match="cap_determined"):
            ledger.efficiency_effect(NET, "0.95", period=2)


def test_standardised_capital_costs(ledger):
    def public(event_type, **data):
        return event(event_type, "public", **data)

    ledger.record(
        [
            registered(),
            decision(non_controllable={"training": 100_000}),
            public(
                "capital_rates_set",
                period=4,
                sector="electricity",
                equity="0.07",
                debt="0.02",
                equity_old_assets="0.05",
            ),
            *(index(2021, 110), index(2022, 200), rate(2021, "0.03")),
            *(
                public("asset_index_published", series="producer_prices", year=y, value=v)
                for y, v in ((2010, 80), (2021, 100))
            ),
            invested(
                2010,
                asset("Hardware", 8000, 12),
                asset("Hardware", 999, 8),
                asset("Grundstücke", 10_000),
                asset("Software", 999, 5, disposed_in=2015),
            ),
            invested(2021, asset("Software", 3000, 5)),
            invested(2022, asset("Software", 999, 5)),
        ]
    )
    answer = ledger.standardised_costs(NET, 4)
    # Prices rose by 1 % a year on average: 0.4 × 6 % + 0.35 × 2 %. The shortest lives are 4 and 3.
    assert answer.rate == Decimal("0.031")
    expected = 310 + sum(
        value / sum(1.031**-t for t in range(1, life + 1))
        for value, life in ((10_000, 4), (3000, 3))
    )
    assert float(answer.amount) == pytest.approx(expected, abs=0.005)
    assert (answer.plain_costs, noted(answer, "expense_reported")) == (None, True)

    ledger.record(
        event("expense_reported", year=2021, kind="debt_interest", label="Bank", amount=70)
    )
    costs, answer = ledger.network_costs(NET, 2021), ledger.standardised_costs(NET, 4)
    replaced = costs.depreciation + costs.equity_return + 70
    assert (answer.plain_costs, answer.standardised_costs) == (
        900_000,
        900_000 - replaced + answer.amount,
    )
