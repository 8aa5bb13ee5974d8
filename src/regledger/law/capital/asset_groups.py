"""Anlage 1 of StromNEV and GasNEV: the asset groups, their useful lives and their price indices."""

import re
from typing import NamedTuple

from regledger.law.periods import Sector
from regledger.words import folded

LAND = "Grundstücke"
INTANGIBLES = "Immaterielle Vermögensgegenstände"
_RIGHTS = "Grundstücksgleiche Rechte"


class Group(NamedTuple):
    name: str
    lives: range
    # The mix of price indices in § 6a.
    mix: str = "producer"
    other_names: tuple[str, ...] = ()


def _group(name: str, shortest: int, longest: int, mix: str = "producer", *others: str) -> Group:
    return Group(name, range(shortest, longest + 1), mix, others)


_GENERAL = (
    _group(LAND, 0, 0, "land", _RIGHTS),
    # Not in Anlage 1: they count at their book values, with any life or none.
    _group(INTANGIBLES, 1, 100, "intangibles", "Immaterielles Anlagevermögen"),
    _group("Grundstücksanlagen, Bauten für Transportwesen", 25, 35, "buildings"),
    _group("Betriebsgebäude", 50, 60, "buildings"),
    _group("Verwaltungsgebäude", 60, 70, "buildings"),
    _group("Gleisanlagen, Eisenbahnwagen", 23, 27),
    _group(
        "Geschäftsausstattung (ohne EDV, Werkzeuge/Geräte); Vermittlungseinrichtungen",
        8,
        10,
        "producer",
        "Geschäftsausstattung",
    ),
    _group("Werkzeuge/Geräte", 14, 18),
    _group("Lagereinrichtung", 14, 25),
    _group("Hardware", 4, 8, "producer", "EDV-Anlagen Hardware"),
    _group("Software", 3, 5, "producer", "EDV-Anlagen Software"),
    _group("Leichtfahrzeuge", 5, 5),
    _group("Schwerfahrzeuge", 8, 8),
)
_PROTECTION = (
    "Schutz-, Mess- und Überspannungsschutzeinrichtungen, Fernsteuer-, Fernmelde-, Fernmess- und "
    "Automatikanlagen sowie {} einschließlich Kopplungs-, Trafo- und Schaltanlagen"
)
_ELECTRICITY = (
    _group("Dampfkraftwerksanlagen", 20, 25),
    _group("Kernkraftwerksanlagen", 20, 25),
    _group("Staustrecken", 50, 70),
    _group("Wehranlagen, Einlaufbecken", 40, 50),
    _group("Bauten für Transportwesen", 30, 35),
    _group("Maschinen und Generatoren", 20, 25),
    _group("Kraftwerksnetzanlagen", 20, 25),
    _group("sonstige Anlagen der Wasserbauten", 25, 30),
    _group("Notstromaggregate", 13, 17),
    _group("andere Kraftwerksanlagen", 20, 25),
    _group("nachträglich eingebaute Umweltschutzanlagen", 10, 15),
    _group("Freileitungen 110-380 kV", 40, 50, "lines", "Freileitung 110-380 kV"),
    _group("Kabel 220 kV", 40, 50, "cables"),
    _group("Kabel 110 kV", 40, 50, "cables"),
    _group("Stationseinrichtungen und Hilfsanlagen inklusive Trafo und Schalter", 35, 45),
    _group(
        _PROTECTION.format("Rundsteueranlagen"),
        25,
        30,
        "producer",
        _PROTECTION.format("Rundsteuerungsanlagen"),
    ),
    _group("Anlagen zur Offshore-Netzanbindung", 20, 20),
    _group("Sonstiges", 20, 30),
    _group("Kabel Mittelspannungsnetz", 40, 45, "cables", "Mittelspannungsnetz Kabel"),
    _group(
        "Freileitungen Mittelspannungsnetz", 30, 40, "lines", "Mittelspannungsnetz Freileitungen"
    ),
    _group("Kabel 1 kV", 40, 45, "cables", "Niederspannungsnetz Kabel 1 kV"),
    _group("Freileitungen 1 kV", 30, 40, "lines", "Niederspannungsnetz Freileitungen 1 kV"),
    _group("380/220/110/30/10 kV-Stationen", 25, 35, "stations"),
    _group("Hauptverteilerstationen", 25, 35, "stations"),
    _group("Ortsnetzstationen", 30, 40, "stations"),
    _group("Kundenstationen", 30, 40, "stations"),
    _group("Stationsgebäude", 30, 50, "buildings"),
    _group("Allgemeine Stationseinrichtungen, Hilfsanlagen", 25, 30),
    _group(
        "ortsfeste Hebezeuge und Lastenaufzüge einschließlich Laufschienen, Außenbeleuchtung in "
        "Umspann- und Schaltanlagen",
        25,
        30,
    ),
    _group("Schalteinrichtungen", 30, 35),
    _group(
        "Rundsteuer-, Fernsteuer-, Fernmelde-, Fernmess-, Automatikanlagen, Strom- und "
        "Spannungswandler, Netzschutzeinrichtungen",
        25,
        30,
    ),
    _group("Kabel Abnehmeranschlüsse", 35, 45, "cables", "Abnehmeranschlüsse Kabel"),
    _group("Freileitungen Abnehmeranschlüsse", 30, 35, "lines", "Abnehmeranschlüsse Freileitungen"),
    _group("Ortsnetz-Transformatoren, Kabelverteilerschränke", 30, 35),
    _group("Zähler, Messeinrichtungen, Uhren, TFR-Empfänger", 20, 25),
    _group("Telefonleitungen", 30, 40),
    _group("fahrbare Stromaggregate", 15, 25),
    _group("moderne Messeinrichtungen", 13, 18),
    _group("Smart-Meter-Gateway", 8, 13),
)
_STEEL = (("PE ummantelt", 45, 55), ("kathodisch geschützt", 55, 65), ("bituminiert", 45, 55))
# The statute repeats some names under several headings; these carry their heading.
_GAS = (
    _group("Gasbehälter", 45, 55),
    _group("Erdgasverdichtung", 25, 25),
    _group("Gasreinigungsanlage", 25, 25, "producer", "Gasreinigungsanlagen"),
    _group("Piping und Armaturen", 25, 25),
    _group("Gasmessanlage", 25, 25, "producer", "Gasmessanlagen"),
    _group("Sicherheitseinrichtungen (Erdgasverdichteranlagen)", 25, 25),
    _group("Leit- und Energietechnik (Erdgasverdichteranlagen)", 20, 20),
    _group("Nebenanlagen (Erdgasverdichteranlagen)", 25, 25),
    _group("Gebäude, Verkehrswege", 25, 60, "buildings", "Verkehrswege"),
    *(
        _group(f"Stahlleitungen {kind}", low, high, "sewers", f"Stahlleitungen {kind} bis 16 bar")
        for kind, low, high in _STEEL
    ),
    *(
        _group(f"Stahlleitungen {kind} über 16 bar", low, high, "steel")
        for kind, low, high in _STEEL
    ),
    _group("Grauguss (> DN 150)", 45, 55, "sewers", "Grauguss"),
    _group("Duktiler Guss", 45, 55, "sewers"),
    _group("Polyethylen (PE-HD)", 45, 55, "sewers", "Polyethylen"),
    _group("Polyvinylchlorid (PVC)", 30, 40, "sewers", "Polyvenylchlorid (PVC)"),
    _group("Armaturen/Armaturenstationen", 45, 45),
    _group("Molchschleusen", 45, 45),
    _group("Sicherheitseinrichtungen (Rohrleitungen/Hausanschlussleitungen)", 45, 45),
    _group("Gaszähler der Verteilung", 8, 16),
    _group("Hausdruckregler/Zählerregler", 15, 25),
    _group("Messeinrichtung", 45, 45, "producer", "Messeinrichtungen"),
    _group("Regeleinrichtung", 45, 45, "producer", "Regeleinrichtungen"),
    _group("Sicherheitseinrichtungen (Mess-, Regel- und Zähleranlagen)", 20, 30),
    _group("Leit- und Energietechnik (Mess-, Regel- und Zähleranlagen)", 10, 30),
    _group(
        "Verdichter in Gasmischanlagen",
        15,
        30,
        "producer",
        "Verdichter in Gasmischanlagen je nach Einsatzdauer",
    ),
    _group("Nebenanlagen (Mess-, Regel- und Zähleranlagen)", 15, 30),
    _group("Gebäude (Mess-, Regel- und Zähleranlagen)", 60, 60, "buildings", "Gebäude"),
    _group("Fernwirkanlagen", 15, 20),
)
GROUPS: dict[Sector, tuple[Group, ...]] = {
    "electricity": _GENERAL + _ELECTRICITY,
    "gas": _GENERAL + _GAS,
}

_BY_WORD = {
    sector: {folded(name): group for group in groups for name in (group.name, *group.other_names)}
    for sector, groups in GROUPS.items()
}


def find_group(sector: Sector, name: str) -> Group | None:
    return _BY_WORD[sector].get(folded(name))


def is_of_the_network(group: Group) -> bool:
    """Says whether Anlage 1 lists a group as a part of the network, unlike a vehicle."""
    return bool(group.lives) and group not in _GENERAL


def kind_of_group(name: str) -> str:
    """Says whether a group is land, intangibles, or fixed assets that § 6 depreciates and
    revalues."""
    group = find_group("electricity", name)
    return group.mix if group and group.mix in ("land", "intangibles") else "fixed_assets"


# Materials, kinds of line and voltages. A name has the first of each row that it mentions.
_TRAITS = [
    [re.compile(pattern, re.IGNORECASE) for pattern in row]
    for row in (
        (
            r"stahl|\bst\b",
            "grauguss|\\bgg\\b",
            "duktil|\\bggg\\b",
            "pvc|polyv",
            r"\bpe\b|pe-?hd|polyeth",
        ),
        ("freileitung", "kabel", "gas|rohr"),
        (
            r"\b220\b|380",
            r"\b110\b",
            r"mittelsp|\bms\b|\b[123]0 ?kv",
            r"niedersp|\bns\b|\b(1|0,4) ?kv",
        ),
    )
]


_PIPES = "^stahlleitungen|guss|^poly"
# What a user's word may name, with the groups that hold such things. The first fit counts.
_THINGS = (
    ("zusch[uü]|beitr[aä]g", "zuschüsse"),
    ("druckreg|regler|regelanl|gdr", "^regeleinrichtung|^hausdruckregler"),
    ("z(ä|ae)hler", "^zähler|^gaszähler|^moderne mess"),
    ("anschl[uü]", f"abnehmeranschlüsse|{_PIPES}"),
    ("trafos?$|transformator", "trafo und schalter|transformatoren"),
    ("gas.*leitung|rohr", _PIPES),
    ("leitung", f"^freileitungen|^kabel |^telefon|{_PIPES}"),
)


def is_of_same_kind(typed: str, group: str) -> bool:
    """Says whether a group holds the thing, material and voltage that a user's word names.

    Names that are spelled alike can differ in just that, and so in their useful life.
    """
    fitting = next((groups for words, groups in _THINGS if re.search(words, typed.lower())), "")
    if not re.search(fitting, group.lower()):
        return False
    for row in _TRAITS:
        named, own = (next((p for p in row if p.search(text)), None) for text in (typed, group))
        if named and named is not own and (own or named.pattern != "gas|rohr"):
            return False
    return True
