"""Seeded histories of a few neighbouring networks, in which the features meet."""

from dataclasses import dataclass, field
from decimal import Decimal
from random import Random

from regledger.law.periods import PERIODS
from support import approved, asset, cost, decision, event, invested, registered, transfer, yearly

NETWORKS = ("a", "b", "c")
LAST_CLOSED = 2025


@dataclass
class Country:
    """Every network reports the same things, in other amounts, so that they can be added up."""

    seed: int
    is_alike: bool = False
    # With period 5, and every year closed up to its third.
    has_fifth: bool = False
    events: list = field(default_factory=list)

    def __post_init__(self):
        self.random = random = Random(self.seed)
        self.sector = random.choice(["electricity", "gas"])
        self.role = random.choice(["distribution", "distribution", "transmission"])
        self.periods = PERIODS[self.sector][2 : 5 if self.has_fifth else 4]
        self.years = range(self.periods[0].years[0], self.periods[-1].years.stop)
        self.last_closed = self.years[-3] if self.has_fifth else LAST_CLOSED
        self.closed = range(self.years[0], self.last_closed + 1)
        self.approved = [year for year in self.closed[:-2] if random.random() < 0.5]
        self.factor = random.choice(["0", "0.009"])
        self.events += (registered(name, self.sector, self.role) for name in (*NETWORKS, "new"))
        for name in NETWORKS:
            self.events += [*self._decisions(name), *self._reports(name), *self._register(name)]

    def amount(self, around):
        return Decimal(self.random.randint(around * 50, around * 150)) / 100

    def _decisions(self, name):
        may_be_simple = self.role == "distribution" and not self.is_alike
        is_simple = may_be_simple and self.random.random() < 0.3
        for period in self.periods:
            passed = {"upstream_network": self.amount(200_000), "training": self.amount(9_000)}
            yield decision(
                period.number,
                name,
                f"{period.years[0] - 1}-11-01",
                procedure="simplified" if is_simple else "regular",
                total_costs=self.amount(2_000_000),
                efficiency=self.random.choice(["1", "0.9701", "0.87"]),
                productivity_factor=self.factor,
                non_controllable=passed,
                volatile_costs={"losses": self.amount(50_000)},
                volatile_true_up=["losses"],
                trade_tax_multiplier=4,
                capital_cost_deduction={year: self.amount(20_000) for year in period.years},
                **self._of_ramen(period),
            )

    def _of_ramen(self, period):
        if not period.is_assumed:
            return {}
        printed = {year: self.amount(2_000_000) for year in period.years}
        is_printed = self.role == "transmission" or self.random.random() < 0.5
        return {
            "capital_costs": self.amount(300_000),
            "printed_caps": printed if is_printed else {},
        }

    def _reports(self, name):
        for year in range(self.years[0] - 2, self.years[0]):
            yield cost(year, "training", "actual", self.amount(9_000), name, f"{year + 1}-03-01")
        for year in self.years[: self.years.index(self.last_closed + 2)]:
            before, after = f"{year - 1}-12-01", f"{year + 1}-03-01"
            for basis, day in (("planned", before), ("actual", after))[: 1 + (year in self.closed)]:
                yield cost(year, "upstream_network", basis, self.amount(200_000), name, day)
                losses = {"kind": "losses", "basis": basis}
                yield yearly(
                    "volatile_cost_reported", year, self.amount(50_000), name, day, **losses
                )
            yield yearly("capital_surcharge_approved", year, self.amount(9_000), name, before)
            yield yearly("quality_element_set", year, self.amount(900), name, before)
            if year in self.closed:
                yield cost(year, "training", "actual", self.amount(9_000), name, after)
                yield yearly("revenue_reported", year, self.amount(2_000_000), name, after)
                item = {"kind": "metering", "label": "Meters"}
                yield yearly("account_item_reported", year, self.amount(500), name, after, **item)
            if year in self.approved:
                yield approved(year, self.amount(40_000), name, f"{year + 1}-11-01")
        appeal = {"kind": "other", "label": "Appeal"}
        year = self.random.choice(self.closed)
        yield yearly(
            "cap_adjustment_granted",
            year,
            self.amount(30_000),
            name,
            f"{self.last_closed + 1}-06-01",
            **appeal,
        )

    def _register(self, name):
        has_measure = self.role == "transmission"
        if has_measure:
            span = {"first_year": 2016, "last_year": self.years[1]}
            yield event("investment_measure_approved", name, "2015-06-01", measure=name, **span)
        for year in range(2016, self.last_closed + 1):
            assets = [asset("Betriebsgebäude", self.amount(80_000), 50)]
            if has_measure and year == 2016:
                assets.append(asset("Betriebsgebäude", self.amount(900_000), 50, measure=name))
            yield invested(year, *assets, stream=name) | {"occurred_on": f"{year + 1}-02-01"}

    def transfers(self, kinds=("whole", "part")):
        """A chain or a fan of mergers, perhaps into a new operator, and a part on the way."""
        random, found = self.random, []
        first, second = sorted(random.choices(self.years[1:], k=2))
        if "part" in kinds:
            year = random.choice(self.years[1:])
            last = next(period.years[-1] for period in self.periods if year in period.years)
            shares = {each: self.amount(90_000) for each in range(year, last + 1)}
            found.append(
                transfer("a", "b", year, "agreement", "Village", "2018-01-01", shares=shares)
            )
        takers = random.choice([("b", "a"), ("a", "a"), ("new", "new"), ("b", "new")])
        for giver, taker, year in zip("cb", takers, (first, second), strict=True):
            found.append(transfer(giver, taker, year, label=f"Merger {giver}", on="2018-01-01"))
        return found

    def reported_jointly(self, transfers):
        """The same history, where takers report costs and revenue for what they hold."""
        joined = ("non_controllable_cost_reported", "volatile_cost_reported", "revenue_reported")
        passes = {t["stream"]: t["data"] for t in transfers if t["data"]["kind"] == "merger"}
        sums, others = {}, []
        for each in self.events:
            if each["type"] not in joined:
                others.append(each)
                continue
            holder, data = each["stream"], dict(each["data"])
            while holder in passes and passes[holder]["first_year"] <= data["year"]:
                holder = passes[holder]["counterpart"]
            amount = data.pop("amount")
            key = holder, each["type"], *data.values()
            first = sums.setdefault(key, each | {"stream": holder, "data": data | {"amount": 0}})
            first["data"]["amount"] += amount
        return [*others, *sums.values()]


def with_keys(events):
    return [each | {"key": f"k{number}"} for number, each in enumerate(events)]


def without_interest():
    return (
        event("account_rate_published", "public", "2005-01-01", year=year, rate=0)
        for year in range(2009, 2034)
    )
