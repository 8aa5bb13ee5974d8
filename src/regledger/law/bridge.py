"""The causes by which one year's cap differs from the last."""

from regledger.figures import Quantity
from regledger.words import Label

STEP = Quantity("cap_step", "Change of the cap", "Änderung der Erlösobergrenze", "Anlage 1 ARegV")

# The causes that are neither a term of the cap nor a cost that passes through.
CAUSES = {
    "new_base": Label("New period's base", "Neues Ausgangsniveau"),
    "inflation": Label("Inflation", "Inflation"),
    "productivity": Label("Productivity", "Produktivitätsfortschritt"),
    "efficiency": Label("Efficiency", "Abbau der Ineffizienz"),
    "deduction": Label("Capital cost deduction", "Kapitalkostenabzug"),
    "expansion": Label("Expansion factor", "Erweiterungsfaktor"),
    "earlier_balance": Label("Balance from before 2009", "Periodenübergreifende Saldierung"),
    "rounding": Label("Rounding", "Rundung"),
}
