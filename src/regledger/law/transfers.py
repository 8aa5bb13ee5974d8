"""§ 26 with Anlage 4 ARegV: the caps of networks and parts that pass to another operator."""

from collections.abc import Sequence

from regledger.figures import ZERO, Figure, Named, Quantity, total

TRANSFER_SHARE = Quantity(
    "transfer_share", "Transferred share", "Übergehender Anteil", "§ 26 ARegV"
)
ADJUSTED_SHARE = Quantity(
    "adjusted_share",
    "Transferred share, adjusted",
    "Übergehender Anteil, angepasst",
    "§ 26 Abs. 2, § 4 Abs. 3 ARegV",
)
TRANSFER_CAPITAL_COSTS = Quantity(
    "transfer_capital_costs",
    "Capital costs of the part",
    "Kapitalkosten des Netzteils",
    "§ 26 Abs. 4 ARegV",
)
_FORMULA = "§ 26 Abs. 3 bis 5, Anlage 4 ARegV"
FORMULA_SHARE = Quantity(
    "formula_share", "Capital costs and lump sum", "Kapitalkosten und Pauschalbetrag", _FORMULA
)
COMPUTED_TRANSFER = Quantity(
    "computed_transfer", "Share by the formula", "Anteil nach der Formel", _FORMULA
)
TRANSFERS = Quantity("transfers", "Network transfers", "Netzübergänge", "§ 26 ARegV")
NETWORK_CAP = Quantity(
    "network_cap",
    "One network's cap before releases",
    "Erlösobergrenze eines Netzes ohne Regulierungskonto",
    "§ 26 Abs. 1 ARegV",
)
PART_OF_REPORT = Quantity(
    "part_of_report",
    "Part of the joint report",
    "Anteil an der gemeinsamen Meldung",
    "§ 26 Abs. 1 ARegV",
)

# The items that follow from a network's own approved measures.
OF_OWN_MEASURES = ("investment_measures", "deduction_release")


def formula_share(
    part: Figure, whole: Figure, cap: Figure, passed: Figure, year: int, of: str
) -> Named:
    """Returns a part's share of the cap: its capital costs, plus a share of the rest.

    The rest is the cap less all capital costs (`whole`) and the costs of Nr. 4 and Nr. 8
    (`passed`). It is shared in proportion to the capital costs.
    """
    return FORMULA_SHARE(part + part / whole * (cap - whole - passed), year, of)


def adjusted_share(
    share: Figure, non_controllable: Sequence[Figure], rise: Figure, year: int, of: str
) -> Named:
    """Adjusts a transferred share of a cap to the published prices.

    `rise` is the adjusted VPI_t/VPI_0 - PF_t over the determined one. Non-controllable costs do not
    rise.
    """
    if not non_controllable:
        return ADJUSTED_SHARE((share * rise).round(), year, of)
    fixed = total(non_controllable)
    return ADJUSTED_SHARE(((share - fixed) * rise + fixed).round(), year, of)


def split(joint: Figure, bases: Sequence[Figure]) -> list[Figure]:
    """Splits a joint amount in the ratio of the bases, to the cent.

    Bases that give no ratio give no parts.
    """
    whole = total(bases)
    return [(joint * base / whole).round() if whole.value else ZERO for base in bases]
