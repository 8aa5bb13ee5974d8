"""What single and typical gas customers pay, without metering and levies."""

from typing import NamedTuple

from regledger import events
from regledger.calculations.gas.in_force import YearlyBilling
from regledger.calculations.gas.sales import peak_notes
from regledger.calculations.gas.sheet import GasSheet
from regledger.calculations.gas.tariffs import gas_tariffs_of
from regledger.calculations.network import Network, memoised
from regledger.calculations.sheets_in_force import publications
from regledger.figures import Named, Note, constant, tag
from regledger.law import gas_charges as law
from regledger.law.single_charges import GENERAL, TYPICAL
from regledger.projections.typed import figure_if_given, figure_of
from regledger.words import Text, Word


class _Typical(NamedTuple):
    title: Text
    level: str
    energy: int
    peak: int | None = None


_TYPICAL = {
    "household": _Typical(Text("Household, 20,000 kWh"), law.UNMETERED, law.HOUSEHOLD_ENERGY),
    "business": _Typical(Text("Business, 116,000 kWh"), law.UNMETERED, 116_000),
    "industry": _Typical(Text("Industry, 5 GWh, 1,500 kW"), law.METERED, 5_000_000, 1500),
}
# The yearly energies in kWh for which the curve of the mean price is drawn.
_CURVE = [first * 10**power for power in range(3, 8) for first in (2, 5, 10)]
_LARGEST_UNMETERED = 1_500_000


def typical_charges(sheet: GasSheet, of: str) -> dict[str, tuple[Word, Named]]:
    found: dict[str, tuple[Word, Named]] = {}
    for key, (title, level, energy, peak) in _TYPICAL.items():
        if sheet.has_prices_for(level):
            bill = sheet.bill(level, constant(energy), constant(peak) if peak else None, key, [])
            found[key] = title, TYPICAL(bill.total.round(), sheet.year, tag(of, key))
    return found


def mean_prices(sheet: GasSheet, of: str) -> dict[int, Named]:
    """Returns the mean price in ct/kWh for customers of many sizes, by their yearly energy.

    A metered one is given the peak that an unmetered one of its size is assumed to have.
    """
    found = {}
    for energy in _CURVE:
        level = law.UNMETERED if energy <= _LARGEST_UNMETERED else law.METERED
        if sheet.has_prices_for(level):
            peak = law.assumed_peak(constant(energy), law.PEAK_FACTOR, law.PEAK_EXPONENT)
            charge = sheet.bill(level, constant(energy), peak, "", []).total
            mean = (charge / energy * 100).round(4)
            found[energy] = law.MEAN_PRICE(mean, sheet.year, tag(of, energy))
    return found


@memoised
def billing(network: Network, year: int) -> YearlyBilling | GasSheet:
    """Returns how a year's customers are billed: by the published sheets, or else by our prices."""
    if spans := publications(network.facts, year):
        return YearlyBilling(spans)
    return gas_tariffs_of(network, year).sheet


def charges_of(
    network: Network, customer: events.WithdrawalReported, notes: list[Note]
) -> list[Named]:
    """Returns the parts of a customer's charge, and last their sum."""
    year, label = customer.year, customer.label
    energy = figure_of(law.VOLUME, customer.energy, of=tag(label, "energy"))
    peak = figure_if_given(law.VOLUME, customer.peak, of=tag(label, "peak"))
    notes += peak_notes(energy, peak, label)
    bill = billing(network, year).bill(customer.level, energy, peak, label, notes)
    parts = zip((law.BASE_CHARGE, law.ENERGY_CHARGE, law.CAPACITY_CHARGE), bill, strict=True)
    named = [quantity(amount.round(), year, label) for quantity, amount in parts if amount]
    return [*named, GENERAL(bill.total.round(), year, label)]
