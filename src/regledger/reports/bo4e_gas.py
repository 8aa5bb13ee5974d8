"""A gas price sheet as the positions of BO4E's `PreisblattNetznutzung`."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from regledger.answers.prices import Function, Step, ValidPrices, Zone
from regledger.figures import EXACT, trimmed

Json = dict[str, Any]

_ENERGY = {"preiseinheit": "CT", "bezugsgroesse": "KWH"}
_CAPACITY = {"preiseinheit": "EUR", "bezugsgroesse": "KW", "zeitbasis": "JAHR"}
_YEARLY = {"preiseinheit": "EUR", "bezugsgroesse": "STUECK", "zeitbasis": "JAHR"}
# For each kind of price: its label, its type of service, its BDEW article and its units.
_KINDS = {
    "energy": ("Arbeitspreis", "ARBEITSPREIS_WIRKARBEIT", "WIRKARBEIT", _ENERGY),
    "capacity": ("Leistungspreis", "LEISTUNGSPREIS_WIRKLEISTUNG", "LEISTUNG", _CAPACITY),
    "base_price": ("Grundpreis", "GRUNDPREIS", "GRUNDPREIS", _YEARLY),
    "energy_base": (
        "Sockelbetrag Arbeit",
        "GRUNDPREIS_ARBEIT",
        "FIXE_ARBEITSENTGELTKOMPONENTE",
        _YEARLY,
    ),
    "capacity_base": (
        "Sockelbetrag Leistung",
        "GRUNDPREIS_LEISTUNG",
        "FIXE_LEISTUNGSENTGELTKOMPONENTE",
        _YEARLY,
    ),
    "meters": (
        "Messstellenbetrieb",
        "MESSSTELLENBETRIEB",
        "ENTGELT_EINBAU_BETRIEB_WARTUNG_MESSTECHNIK",
        _YEARLY,
    ),
    "readings": ("Messung", "MESSDIENSTLEISTUNG", "ENTGELT_MESSUNG_ABLESUNG", _YEARLY),
    "concession_fees": ("Konzessionsabgabe", "KONZESSIONS_ABGABE", "KONZESSIONSABGABE", _ENERGY),
    "special_charges": ("Sonderentgelt", "NETZPREIS", None, _YEARLY),
}
_ARTICLE_NUMBERS = {
    "WIRKARBEIT": "9990001000269",
    "LEISTUNG": "9990001000053",
    "GRUNDPREIS": "9990001000087",
    "FIXE_ARBEITSENTGELTKOMPONENTE": "9990001000714",
    "FIXE_LEISTUNGSENTGELTKOMPONENTE": "9990001000722",
    "ENTGELT_EINBAU_BETRIEB_WARTUNG_MESSTECHNIK": "9990001000623",
    "ENTGELT_MESSUNG_ABLESUNG": "9990001000615",
    "KONZESSIONSABGABE": "9990001000417",
}
_MEASURED_BY = {"energy": "WIRKARBEIT_TH", "capacity": "LEISTUNG_TH"}
# BO4E's limits are both inclusive, so a tier begins just above the one below.
_JUST_ABOVE = Decimal("0.000001")


def _position(kind: str, tiers: list[Json], label: str = "", **further: str) -> Json:
    usual_label, service, article, units = _KINDS[kind]
    position = {
        "_typ": "PREISPOSITION",
        "leistungstyp": service,
        "leistungsbezeichnung": f"{usual_label} {label}".strip(),
        **units,
        **further,
        "preisstaffeln": [{"_typ": "PREISSTAFFEL", **tier} for tier in tiers],
    }
    if article:
        number = {"name": "artikelnummer", "wert": _ARTICLE_NUMBERS[article]}
        position |= {"bdewArtikelnummer": article, "zusatzAttribute": [number]}
    return position


def _tiers(tiers: Sequence[Step | Zone], field: str) -> list[Json]:
    found, lower = [], Decimal(0)
    for tier in tiers:
        row = {"preis": f"{getattr(tier, field):f}", "staffelgrenzeVon": f"{lower:f}"}
        if tier.up_to is not None:
            row["staffelgrenzeBis"] = f"{tier.up_to:f}"
            lower = EXACT.add(tier.up_to, _JUST_ABOVE)
        found.append(row)
    return found


def _metered(kind: str, zones: list[Zone], function: Function | None) -> list[Json]:
    measured = {"zonungsgroesse": _MEASURED_BY[kind]}
    if function:
        if kind == "energy":
            # BO4E defines A and D in euros, whatever the position's unit.
            in_euros = {name: EXACT.scaleb(getattr(function, name), -2) for name in "ad"}
            function, measured["preiseinheit"] = function.model_copy(update=in_euros), "EUR"
        parameters = {name.upper(): f"{value:f}" for name, value in function}
        tier = {"sigmoidparameter": {"_typ": "SIGMOIDPARAMETER", **parameters}}
        return [_position(kind, [tier], berechnungsmethode="SIGMOID", **measured)]
    # With VORZONEN_GP, the zones below are paid by the base amount, so nothing is billed twice.
    method = {"berechnungsmethode": "VORZONEN_GP", **measured}
    both = ((kind, "price"), (f"{kind}_base", "base_amount"))
    return [_position(name, _tiers(zones, field), **method) for name, field in both if zones]


def tariffs(sheet: ValidPrices) -> Iterator[tuple[str, None, str | None, list[Json]]]:
    """Yields the title, level, method and prices of each tariff on a gas sheet."""
    method = {"berechnungsmethode": "STUFEN", "zonungsgroesse": _MEASURED_BY["energy"]}
    both = (("energy", "price"), ("base_price", "base_price"))
    steps = [_position(kind, _tiers(sheet.steps, field), **method) for kind, field in both]
    yield "Ohne Leistungsmessung", None, "SLP", steps if sheet.steps else []
    energy = _metered("energy", sheet.energy_zones, sheet.energy_function)
    capacity = _metered("capacity", sheet.capacity_zones, sheet.capacity_function)
    yield "Mit Leistungsmessung", None, "RLM", [*energy, *capacity]
    for kind in ("meters", "readings", "concession_fees", "special_charges"):
        prices = getattr(sheet, kind).items()
        positions = [_position(kind, [{"preis": f"{price:f}"}], label) for label, price in prices]
        yield _KINDS[kind][0], None, None, positions
    if sheet.municipal_rebate:
        percent = trimmed(EXACT.multiply(sheet.municipal_rebate, -100), 6, 2)
        rebate = {
            "_typ": "PREISPOSITION",
            "leistungstyp": "SONSTIGER_PREIS",
            "leistungsbezeichnung": "Kommunalrabatt",
            "bezugsgroesse": "PROZENT",
            "preisstaffeln": [{"_typ": "PREISSTAFFEL", "preis": f"{percent:f}"}],
        }
        yield "Kommunalrabatt", None, None, [rebate]
