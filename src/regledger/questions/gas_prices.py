"""Lays out a gas price sheet as tables and as the fields of an answer."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from regledger.calculations.gas.customers import mean_prices, typical_charges
from regledger.calculations.gas.sheet import GasSheet
from regledger.events.gas import NAMED_PRICES
from regledger.events.labels import FIELDS
from regledger.figures import Named, Note, rounded, tag
from regledger.law import gas_charges as law
from regledger.law.gas_charges import Curve, Tier
from regledger.law.vat import usual_rate
from regledger.questions import gross_prices
from regledger.questions.table import Table
from regledger.questions.worksheet import labelled, section
from regledger.words import Text, Word, formatted, joined

_CENTS, _EUROS = Text("ct/kWh"), Text("€ a year")
_FOR_CONSUMERS = ("meters", "readings", "concession_fees")
_TITLES = {
    "steps": Text("Without load metering (SLP): the step's prices hold for the whole energy"),
    "energy_zones": Text("With load metering (RLM): energy above the zone below"),
    "capacity_zones": Text("With load metering (RLM): peak above the zone below"),
    "energy_function": Text("With load metering (RLM): ct/kWh = D + A / (1 + (kWh / B)^C)"),
    "capacity_function": Text("With load metering (RLM): €/kW = D + A / (1 + (kW / B)^C)"),
}


def _named(figure: object) -> Named:
    assert isinstance(figure, Named)
    return figure


def _range(tiers: Sequence[Tier], index: int, name: str) -> Text:
    unit = "kW" if name == "capacity_zones" else "kWh"
    if limit := tiers[index].up_to:
        return Text("up to {limit} {unit}", limit=formatted(limit.value, ",f"), unit=unit)
    lower = law.lower_limit(tiers, index).value
    return Text("above {limit} {unit}", limit=formatted(lower, ",f"), unit=unit)


class ShownGasSheet:
    """Does for a gas sheet what `ShownSheet` asks."""

    def __init__(self, sheet: GasSheet) -> None:
        self.sheet = sheet

    def sections(self) -> Iterator[Table]:
        for name, prices in self.sheet.tables.items():
            if isinstance(prices, Curve):
                rows = [labelled(FIELDS[n], [_named(x)]) for n, x in prices._asdict().items()]
                yield section(_TITLES[name], [FIELDS["value"]], rows)
            else:
                yield self._tiers(name, prices)
        for name in NAMED_PRICES:
            rows = [labelled(label, [price]) for label, price in self.sheet.named[name].items()]
            yield section(FIELDS[name], [_CENTS if name == "concession_fees" else _EUROS], rows)
        if rebate := self.sheet.municipal_rebate:
            row = labelled(Text("Of the charge, without metering and fees"), [rebate])
            yield section(Text("Municipal rebate (§ 3 KAV)"), [FIELDS["rate"]], [row])

    def for_customers(self, first_day: date) -> Iterator[Table]:
        for_consumers = (_TITLES["steps"], *(FIELDS[name] for name in _FOR_CONSUMERS))
        for table in self.sections():
            is_read = any(table.title == title.en for title in for_consumers)
            yield gross_prices.with_gross_prices(table, usual_rate(first_day)) if is_read else table

    def conditions(self, first_day: date) -> list[Text]:
        found = [gross_prices.conditions(usual_rate(first_day))]
        zones = (tiers for name, tiers in self.sheet.tables.items() if name.endswith("zones"))
        if any(isinstance(tiers, list) and tiers and tiers[-1].up_to for tiers in zones):
            found.append(Text("Above the last limit, the price of the last zone goes on."))
        return found

    def _tiers(self, name: str, tiers: list[Tier]) -> Table:
        is_steps = name == "steps"
        # A monthly base price is shown only where it comes out in whole cents.
        is_monthly = is_steps and all(
            rounded(t.base.value / 12) * 12 == t.base.value for t in tiers
        )
        columns = [Text("Base price, € a year") if is_steps else Text("Base amount, € a year")]
        columns += [Text("€ a month")] if is_monthly else []
        columns.append(Text("€/kW") if name == "capacity_zones" else _CENTS)
        rows = []
        for index, tier in enumerate(tiers):
            base = _named(tier.base)
            figures = [base, _named(tier.price)]
            if is_monthly:
                figures.insert(1, base.quantity(base / 12, base.year, tag(base.of, "month")))
            rows.append(labelled(_range(tiers, index, name), figures))
        return section(_TITLES[name], columns, rows)

    def prices(self) -> dict[str, tuple[Word, Named]]:
        """Keys a tier by its limit, so that only tiers with the same limit are compared."""
        found: dict[str, tuple[Word, Named]] = {}
        for name, prices in self.sheet.tables.items():
            if isinstance(prices, Curve):
                for letter, figure in prices._asdict().items():
                    label = joined([FIELDS[name], FIELDS[letter]], ", ")
                    found[tag(name, letter)] = label, _named(figure)
                continue
            base = FIELDS["base_price" if name == "steps" else "base_amount"]
            price = FIELDS["capacity_price" if name == "capacity_zones" else "energy_price"]
            for index, tier in enumerate(prices):
                key = tag(name, f"{tier.up_to.value.normalize():f}" if tier.up_to else "last")
                place = joined([FIELDS[name], _range(prices, index, name)], " ")
                found[tag(key, "base")] = joined([place, base], ": "), _named(tier.base)
                found[key] = joined([place, price], ": "), _named(tier.price)
        for name in NAMED_PRICES:
            for own, figure in self.sheet.named[name].items():
                found[tag(name, own)] = joined([FIELDS[name], own], ": "), figure
        return found

    def typical(self, of: str) -> dict[str, tuple[Word, Named]]:
        return typical_charges(self.sheet, of)

    def fields(self) -> dict[str, Any]:
        of_electricity = dict.fromkeys(("base_price", "unmetered_price", "unmetered_metering"))
        curve = {energy: mean.value for energy, mean in mean_prices(self.sheet, "curve").items()}
        own = {"year": self.sheet.year, **self.sheet.as_data(), "mean_prices": curve}
        return {"levels": [], **of_electricity, **own}

    def notes(self) -> list[Note]:
        return list(self.sheet.oddities())
