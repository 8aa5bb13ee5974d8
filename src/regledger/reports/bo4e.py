"""A year's published prices as BO4E `PreisblattNetznutzung` objects, for billing systems."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from regledger import answers
from regledger.answers.prices import LevelPrices, Position, ValidPrices
from regledger.errors import InvalidQuestion
from regledger.figures import EXACT, trimmed
from regledger.law import positions
from regledger.law.tariffs import KNEE_HOURS, LEVELS, LOW_VOLTAGE
from regledger.reports import bo4e_gas

Json = dict[str, Any]

_LEVELS = dict(
    zip(
        LEVELS,
        ("HSS", "HSS_HSP_UMSP", "HSP", "HSP_MSP_UMSP", "MSP", "MSP_NSP_UMSP", "NSP"),
        strict=True,
    )
)
# BO4E's upper limits are inclusive, and exactly 2,500 hours belong to the upper band.
_BANDS = (
    {"staffelgrenzeVon": "0", "staffelgrenzeBis": f"{KNEE_HOURS - 1}.999999"},
    {"staffelgrenzeVon": str(KNEE_HOURS)},
)
_ROUNDED_BANDS = (
    {"staffelgrenzeVon": "0", "staffelgrenzeBis": f"{KNEE_HOURS - 1}.499999"},
    {"staffelgrenzeVon": f"{KNEE_HOURS - 1}.5"},
)
_MEASURES = {
    "base_price": ("GRUNDPREIS", "EUR", "STUECK", "JAHR"),
    "capacity_price": ("LEISTUNGSPREIS_WIRKLEISTUNG", "EUR", "KW", "JAHR"),
    "energy_price": ("ARBEITSPREIS_WIRKARBEIT", "CT", "KWH", None),
    "share": ("SONSTIGER_PREIS", None, "PROZENT", None),
}
_BY_DAYS = {"name": "monatsleistungspreis", "wert": "nach Tagen"}
_METERING = {"leistungstyp": "MESSSTELLENBETRIEB"}
_BY_KIND = {
    "meter": _METERING,
    "meter_extra": _METERING,
    "reactive": {"leistungstyp": "ARBEITSPREIS_BLINDARBEIT_IND", "bezugsgroesse": "KVARH"},
    "levy": {"leistungstyp": "SONSTIGER_PREIS"},
    "concession_fee": {"leistungstyp": "KONZESSIONS_ABGABE"},
    positions.HIGH: {"tarifzeit": "TZ_HT"},
    positions.LOW: {"tarifzeit": "TZ_NT"},
}
# From the BDEW's code list of article ids. What it divides more finely than we do gets none.
_ARTICLES = {
    positions.MODULE_1: "1-02-0-015",
    positions.MODULE_2: "1-02-0-016",
    positions.HIGH: "1-02-0-017",
    positions.LOW: "1-02-0-018",
}
_STREET_LIGHTING = "1-02-0-005"
_RESERVE_HOURS = (200, 400, 600)


def _metered_module_1(level: str, year: int) -> str | None:
    """Returns the article id of module 1 with load metering, which only two levels have."""
    if level == "MS/NS":
        return "1-01-6-005" if year < 2025 else "1-01-9-002"
    return "1-01-9-001" if level == LOW_VOLTAGE else None


def _level_number(level: str) -> int:
    """Returns the level as article ids count it, from 1 for extra-high voltage to 7."""
    return LEVELS.index(level) + 1


def _given(**fields: Any) -> Json:
    return {name: value for name, value in fields.items() if value}


def _tier(price: Decimal, article: str | None = None) -> Json:
    return _given(_typ="PREISSTAFFEL", preis=f"{price:f}", artikelId=article)


def _position(name: str, label: str, *tiers: Json, **differing: Any) -> Json:
    kind, currency, unit, period = _MEASURES[name]
    return _given(
        _typ="PREISPOSITION",
        leistungstyp=kind,
        leistungsbezeichnung=label,
        preiseinheit=currency,
        bezugsgroesse=unit,
        zeitbasis=period,
        preisstaffeln=list(tiers),
    ) | _given(**differing)


def _metered(level: LevelPrices, rounds_hours: bool) -> list[Json]:
    number, bands = _level_number(level.level), _ROUNDED_BANDS if rounds_hours else _BANDS
    return [
        _position(
            name,
            label,
            *(
                _tier(getattr(band, name), f"1-01-{number}-00{first + 2 * n}") | bands[n]
                for n, band in enumerate((level.below, level.above))
            ),
            berechnungsmethode="STUFEN",
            zonungsgroesse="BENUTZUNGSDAUER",
        )
        for name, label, first in (
            ("capacity_price", "Leistungspreis", 1),
            ("energy_price", "Arbeitspreis", 2),
        )
    ]


def _article_of(position: Position, price: str) -> str | None:
    """Returns the article id of one of a position's prices, where the list has just that price."""
    if position.kind == "street_lighting" and price == "energy_price":
        return _STREET_LIGHTING
    if position.kind == "monthly" and price == "energy_price" and position.level:
        return f"1-03-{_level_number(position.level)}-005"
    return _ARTICLES.get(position.kind)


def _further(each: Position, article: str | None = None) -> list[Json]:
    """Returns a further position's prices in BO4E. Reductions are negative, shares in percent."""
    sign = positions.KINDS[each.kind].sign or 1
    times = {"zeiten": each.times, "quartale": each.quarters}
    attributes = [{"name": name, "wert": text} for name, text in times.items() if text]
    found = []
    for name in _MEASURES:
        if (value := getattr(each, name)) is not None:
            price = trimmed(EXACT.multiply(value, sign * (100 if name == "share" else 1)), 6, 2)
            differing: Json = {"zusatzAttribute": attributes, **_BY_KIND.get(each.kind, {})}
            if each.kind == "monthly" and name == "capacity_price":
                differing["zeitbasis"] = "MONAT"
            tier = _tier(price, article or _article_of(each, name))
            found.append(_position(name, each.label, tier, **differing))
    return found


def _reserve(level: LevelPrices) -> list[Json]:
    found = []
    for number, hours in enumerate(_RESERVE_HOURS, 1):
        if (price := getattr(level, f"reserve_{hours}")) is not None:
            tier = _tier(price, f"1-05-{_level_number(level.level)}-00{number}")
            found.append(_position("capacity_price", f"Netzreservekapazität bis {hours} h", tier))
    return found


def _fee(label: str, price: Decimal | None, **differing: Any) -> list[Json]:
    return [] if price is None else [_position("base_price", label, _tier(price), **differing)]


def _tariffs(sheet: ValidPrices) -> Iterator[tuple[str, str | None, str | None, list[Json]]]:
    """Yields the title, level, method and prices of each tariff on a sheet.

    A general tariff holds all that its customer pays.
    """
    module_1 = next((p for p in sheet.positions if p.kind == positions.MODULE_1), None)
    for level in sheet.levels:
        name = level.level
        yield f"Jahresleistungspreis {name}", name, "RLM", _metered(level, sheet.rounds_hours)
    if sheet.unmetered_price is not None:
        prices = [
            _position("energy_price", "Arbeitspreis", _tier(sheet.unmetered_price, "1-02-0-002"))
        ]
        if sheet.base_price is not None:
            prices.append(
                _position("base_price", "Grundpreis", _tier(sheet.base_price, "1-02-0-001"))
            )
        yield "Ohne Leistungsmessung", LOW_VOLTAGE, "SLP", prices
    metering = _fee("Messstellenbetrieb", sheet.unmetered_metering, **_METERING)
    yield "Messstellenbetrieb ohne Leistungsmessung", LOW_VOLTAGE, "SLP", metering
    own_monthly = {each.level for each in sheet.positions if each.kind == "monthly"}
    for level in sheet.levels:
        name = level.level
        yield (
            f"Messstellenbetrieb {name}",
            name,
            "RLM",
            _fee("Messstellenbetrieb", level.metering, **_METERING),
        )
        if level.monthly_capacity is not None and name not in own_monthly:
            monthly = Position(
                label="Monatspreis",
                kind="monthly",
                level=name,
                capacity_price=level.monthly_capacity,
                energy_price=level.above.energy_price,
            )
            yield f"Monatsleistungspreis {name}", name, "RLM", _further(monthly)
        yield f"Netzreservekapazität {name}", name, "RLM", _reserve(level)
        if module_1 and (article := _metered_module_1(name, sheet.valid_from.year)):
            yield f"{module_1.label} {name}", name, "RLM", _further(module_1, article)
    for each in sheet.positions:
        is_unmetered = (
            positions.KINDS[each.kind].has_level is False or each.kind in positions.METERS
        )
        home = each.level or (
            LOW_VOLTAGE if is_unmetered or each.kind == "municipal_rebate" else None
        )
        yield each.label, home, home and ("RLM" if each.level else "SLP"), _further(each)


def price_sheets(answer: answers.PriceSheet) -> list[Json]:
    if answer.assumed or answer.scenario:
        raise InvalidQuestion(
            "BO4E is for billing, so it holds published prices only, and no assumed ones."
        )
    is_gas = not answer.levels  # Every sheet for electricity has levels.
    tariffs = bo4e_gas.tariffs if is_gas else _tariffs
    return [
        _given(
            _typ="PREISBLATTNETZNUTZUNG",
            bezeichnung=title,
            sparte="GAS" if is_gas else "STROM",
            preisstatus="ENDGUELTIG" if sheet.status == "final" else "VORLAEUFIG",
            gueltigkeit={
                "_typ": "ZEITRAUM",
                "startdatum": sheet.valid_from.isoformat(),
                "enddatum": sheet.valid_until.isoformat(),
            },
            netzebene=level and _LEVELS[level],
            bilanzierungsmethode=method,
            preispositionen=prices,
            zusatzAttribute=sheet.bills_months_by_days and method == "RLM" and [_BY_DAYS],
        )
        for sheet in (*answer.earlier, answer)
        for title, level, method, prices in tariffs(sheet)
        if prices
    ]
