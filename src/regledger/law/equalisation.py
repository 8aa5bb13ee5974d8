"""§ 14c with § 32a StromNEV: the payments that even out uniform transmission charges."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from regledger.figures import Figure, Named, Quantity, equal_parts, larger, tag, total
from regledger.law.periods import LAST_YEAR, require_in_force

_PROVISION = "§ 14c Abs. 2 StromNEV"
CAP_BASIS = Quantity(
    "cap_basis", "Cap basis", "Zugrunde liegende Erlösobergrenze", "§ 14b Abs. 1 StromNEV"
)
FORECAST_REVENUE = Quantity(
    "forecast_revenue", "Forecast revenue", "Prognostizierte Erlöse", _PROVISION
)
UNIFORM_SHARE = Quantity(
    "uniform_share", "Uniform share", "Bundeseinheitlicher Anteil", "§ 32a StromNEV", "fraction"
)
SURPLUS = Quantity("surplus", "Surplus", "Mehr- oder Mindereinnahmen", "§ 14c Abs. 1 StromNEV")
TRANSFER = Quantity("transfer", "Equalisation amount", "Ausgleichsbetrag", _PROVISION)
INSTALMENT = Quantity("instalment", "Monthly instalment", "Monatsrate", _PROVISION)
PAYMENT = Quantity("payment", "Payment", "Ausgleichszahlung", _PROVISION)
NET_EQUALISATION = Quantity(
    "net_equalisation", "§ 14c payments, net", "Saldo der Ausgleichszahlungen", _PROVISION
)
PAID = Quantity("paid", "Paid so far", "Bisher gezahlt", _PROVISION)
EQUALISATION_RECEIVED = Quantity(
    "equalisation_received",
    "§ 14c payments received",
    "Erhaltene Ausgleichszahlungen",
    "§ 14c Abs. 3 StromNEV",
)
EQUALISATION_PAID = Quantity(
    "equalisation_paid",
    "§ 14c payments made",
    "Geleistete Ausgleichszahlungen",
    "§ 14c Abs. 3 StromNEV",
)

YEARS = range(2019, LAST_YEAR + 1)
MONTHS = range(1, 13)
# § 32a Abs. 2; from 2023 the whole charge is uniform (§ 14a).
_PHASE_IN = {2019: "0.2", 2020: "0.4", 2021: "0.6", 2022: "0.8"}


def uniform_share(year: int) -> Named:
    require_in_force("§ 14c StromNEV", YEARS, year)
    return UNIFORM_SHARE(Decimal(_PHASE_IN.get(year, 1)), year)


def surplus(forecast: Figure, cap_basis: Figure, share: Figure, year: int, network: str) -> Named:
    return SURPLUS(forecast - share * cap_basis, year, network)


def transfers(surpluses: Mapping[str, Figure], year: int) -> dict[tuple[str, str], Named]:
    """Returns what each operator in surplus pays to each in deficit.

    Rounded prices leave the two totals unequal. Dividing by the larger means that nobody pays
    more than its surplus or gets more than its deficit; the rest stays in its own account.
    """
    payers = {name: figure for name, figure in surpluses.items() if figure.value > 0}
    payees = {name: -figure for name, figure in surpluses.items() if figure.value < 0}
    whole = larger(total(payers.values()), total(payees.values()))
    return {
        (payer, payee): TRANSFER((over * under / whole).round(), year, tag(payer, payee))
        for payer, over in payers.items()
        for payee, under in payees.items()
    }


def instalments(transfer: Named) -> dict[int, Named]:
    """Returns twelve equal instalments. The last takes the odd cents."""
    return {
        month: INSTALMENT(part, transfer.year, tag(transfer.of, month))
        for month, part in equal_parts(transfer, MONTHS).items()
    }


def due_on(year: int, month: int) -> date:
    """Returns the day on which a month's instalment is due, the 15th of the following month."""
    return date(year + month // 12, month % 12 + 1, 15)
