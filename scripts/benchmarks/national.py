"""An invented country: every network's events of periods 1 to 4, recorded year by year."""

from collections.abc import Iterator
from random import Random
from typing import Any

from regledger.law.periods import PERIODS, Period, Sector

Draft = dict[str, Any]

# Later years' actuals are dated here too: no event lies in the future.
_LAST_DAY = "2026-06-30"
# Each item's share of the total costs.
_ITEMS = {
    "upstream_network": 0.25,
    "avoided_charges": 0.03,
    "contribution_release": -0.02,
    "wage_supplements": 0.03,
    "operating_taxes": 0.002,
    "training": 0.004,
    "works_council": 0.001,
}
_PLANNED_FROM = {"upstream_network": 2009, "avoided_charges": 2009, "contribution_release": 2017}


def name(number: int) -> str:
    return f"netz-{number:05}"


def draft(stream: str, event_type: str, day: str, key: str, **data: object) -> Draft:
    envelope = {"stream": stream, "type": event_type, "occurred_on": min(day, _LAST_DAY)}
    return envelope | {"key": key, "source": "Invented for the benchmark", "data": data}


def filler(stream: str, number: int) -> Draft:
    """One of any number of different events."""
    data = {"year": 2009 + number % 19, "kind": "metering", "label": f"Item {number}"}
    return draft(stream, "account_item_reported", _LAST_DAY, f"k{number}", **data, amount="1234.56")


def registration(stream: str, sector: Sector = "electricity") -> Draft:
    kind = {"sector": sector, "role": "distribution"}
    return draft(stream, "network_registered", "2008-01-01", "opening", name=stream, **kind)


class _Network:
    def __init__(self, number: int) -> None:
        self.id, self._random = name(number), Random(number)
        self.sector: Sector = "gas" if number % 9 > 4 else "electricity"
        self._costs = self._random.lognormvariate(16, 1)

    def _about(self, share: float) -> str:
        return f"{self._costs * share * self._random.uniform(0.97, 1.03):.2f}"

    def _decision(self, period: Period) -> Draft:
        deductions = {y: self._about(0.01 * period.count(y)) for y in period.years}
        return draft(
            self.id,
            "cap_determined",
            f"{period.years[0] - 1}-11-30",
            f"decision-{period.number}",
            period=period.number,
            procedure="regular",
            total_costs=self._about(1),
            efficiency=f"{self._random.uniform(0.8, 1):.4f}",
            productivity_factor="0.01",
            non_controllable={item: self._about(share) for item, share in _ITEMS.items()},
            volatile_costs={"losses": self._about(0.04)},
            capital_cost_deduction=deductions if period.number > 2 else {},
        )

    def events(self, year: int) -> Iterator[Draft]:
        period = next((p for p in PERIODS[self.sector] if year in p.years), None)
        if not period:
            return
        if year == 2009:
            yield registration(self.id, self.sector)
        if year == period.years[0]:
            yield self._decision(period)
        before, after = f"{year - 1}-10-15", f"{year + 1}-05-15"
        reports: list[tuple[str, str, float, dict[str, str]]] = [
            ("revenue_reported", after, 1.05, {}),
            ("volatile_cost_reported", before, 0.04, {"kind": "losses", "basis": "planned"}),
            ("account_item_reported", after, 0.001, {"kind": "metering", "label": "Meters"}),
        ]
        for item, share in _ITEMS.items():
            days = {"actual": after} | (
                {"planned": before} if year >= _PLANNED_FROM.get(item, 9999) else {}
            )
            reports += (
                ("non_controllable_cost_reported", day, share, {"item": item, "basis": basis})
                for basis, day in days.items()
            )
        if period.number > 2:
            reports.append(("capital_surcharge_approved", before, 0.03, {}))
            reports.append(("capital_surcharge_settled", after, 0.03, {}))
        for number, (event_type, day, share, data) in enumerate(reports):
            amount = self._about(share)
            yield draft(
                self.id, event_type, day, f"{year}-{number}", year=year, amount=amount, **data
            )


def batches(networks: int, size: int = 1000) -> Iterator[list[Draft]]:
    country, batch = [_Network(number) for number in range(networks)], []
    for year in range(2009, 2029):
        for network in country:
            batch += network.events(year)
            if len(batch) >= size:
                yield batch
                batch = []
    yield batch
