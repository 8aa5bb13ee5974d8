"""The regulators to which letters go (§ 54 EnWG).

We have recalled their addresses, and have not checked them against the authorities' own. So an
operator can record another.
"""

from regledger.law.periods import Sector

FEDERAL = "bnetza"
FEDERAL_NAME = "Bundesnetzagentur"
STATES = {
    "BW": "Baden-Württemberg",
    "BY": "Bayern",
    "BE": "Berlin",
    "BB": "Brandenburg",
    "HB": "Bremen",
    "HH": "Hamburg",
    "HE": "Hessen",
    "MV": "Mecklenburg-Vorpommern",
    "NI": "Niedersachsen",
    "NW": "Nordrhein-Westfalen",
    "RP": "Rheinland-Pfalz",
    "SL": "Saarland",
    "SN": "Sachsen",
    "ST": "Sachsen-Anhalt",
    "SH": "Schleswig-Holstein",
    "TH": "Thüringen",
}
_CHAMBERS: dict[Sector, str] = {"electricity": "Beschlusskammer 8", "gas": "Beschlusskammer 9"}
# The states that are not listed have the federal agency act for them.
_ADDRESSES = {
    "BW": ("Landesregulierungsbehörde Baden-Württemberg", "Kernerplatz 9", "70182 Stuttgart"),
    "BY": ("Regulierungskammer des Freistaates Bayern", "Prinzregentenstraße 28", "80538 München"),
    "HH": ("Landesregulierungsbehörde Hamburg", "Neuenfelder Straße 19", "21109 Hamburg"),
    "HE": ("Regulierungskammer Hessen", "Kaiser-Friedrich-Ring 75", "65185 Wiesbaden"),
    "MV": (
        "Regulierungskammer Mecklenburg-Vorpommern",
        "Johannes-Stelling-Straße 14",
        "19053 Schwerin",
    ),
    "NI": ("Regulierungskammer Niedersachsen", "Archivstraße 2", "30169 Hannover"),
    "NW": ("Regulierungskammer Nordrhein-Westfalen", "Berger Allee 25", "40213 Düsseldorf"),
    "RP": ("Regulierungskammer Rheinland-Pfalz", "Kaiser-Friedrich-Straße 1", "55116 Mainz"),
    "SL": (
        "Regulierungskammer für das Saarland",
        "Franz-Josef-Röder-Straße 17",
        "66119 Saarbrücken",
    ),
    "SN": ("Landesregulierungsbehörde Sachsen", "Wilhelm-Buck-Straße 2", "01097 Dresden"),
    "ST": ("Landesregulierungsbehörde Sachsen-Anhalt", "Leipziger Straße 58", "39112 Magdeburg"),
    "TH": ("Regulierungskammer des Freistaats Thüringen", "Beethovenstraße 3", "99096 Erfurt"),
}


def has_own(regulator: str) -> bool:
    """Says whether a code names a state that has a regulator of its own."""
    return regulator in _ADDRESSES


def address_of(regulator: str, sector: Sector) -> tuple[str, ...]:
    federal = FEDERAL_NAME, _CHAMBERS[sector], "Tulpenfeld 4", "53113 Bonn"
    return _ADDRESSES.get(regulator, federal)
