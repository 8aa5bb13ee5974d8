"""§ 6a StromNEV and GasNEV: the index factors that turn old costs into replacement values."""

from collections.abc import Mapping
from decimal import Decimal

from regledger.errors import MissingInput
from regledger.figures import Figure, Named, Quantity, rounded, tag, total

_PROVISION = "§ 6a StromNEV, GasNEV"
ASSET_INDEX = Quantity("asset_index", "Index of asset prices", "Indexwert", _PROVISION, "index")
MIXED_INDEX = Quantity(
    "mixed_index", "Chained and mixed index", "Verketteter Mischindex", _PROVISION, "index"
)
INDEX_FACTOR = Quantity("index_factor", "Index factor", "Indexfaktor", _PROVISION, "factor")

SERIES = {
    "commercial_buildings": "Gewerbliche Betriebsgebäude ohne Umsatzsteuer",
    "commercial_buildings_with_vat": "Gewerbliche Betriebsgebäude mit Umsatzsteuer",
    "sewers": "Ortskanäle ohne Umsatzsteuer",
    "sewers_with_vat": "Ortskanäle mit Umsatzsteuer",
    "dwellings_1913": "Wiederherstellungswerte Wohngebäude",
    "producer_prices": "Erzeugerpreise ohne Mineralölerzeugnisse",
    "all_producer_prices": "Erzeugerpreise gesamt",
    "conductors": "Andere elektrische Leiter",
    "cables": "Kabel",
    "insulated_wires": "Isolierte Drähte und Leitungen",
    "towers": "Türme und Gittermaste",
    "metal_structures": "Fertigteilbauten aus Metall",
    "steel_pipes": "Stahlrohre",
    "iron_pipes": "Rohre aus Eisen oder Stahl",
    "precision_pipes": "Präzisionsstahlrohre",
    "iron_and_steel": "Eisen und Stahl",
}
# Abs. 2: each series, followed by those that stand in for its earlier years.
_BUILDINGS = ("commercial_buildings", "commercial_buildings_with_vat", "dwellings_1913")
_SEWERS = ("sewers", "sewers_with_vat", "dwellings_1913")
_PRODUCER = ("producer_prices", "all_producer_prices")
_STEEL = ("steel_pipes", "iron_pipes", "precision_pipes", "iron_and_steel")
_MIXES: dict[str, dict[tuple[str, ...], str]] = {
    "buildings": {_BUILDINGS: "1"},
    "cables": {_SEWERS: "0.7", ("conductors", "cables"): "0.3"},
    "lines": {
        _SEWERS: "0.5",
        ("conductors", "insulated_wires"): "0.15",
        ("towers", "metal_structures"): "0.35",
    },
    "stations": {_SEWERS: "0.35", _PRODUCER: "0.65"},
    "sewers": {_SEWERS: "1"},
    "steel": {_STEEL: "0.4", _SEWERS: "0.6"},
    "producer": {_PRODUCER: "1"},
}

MIXES = {
    "buildings": "Grundstücksanlagen und Gebäude",
    "cables": "Kabel",
    "lines": "Freileitungen",
    "stations": "Stationen",
    "sewers": "Rohrleitungen",
    "steel": "Stahlleitungen über 16 bar",
    "producer": "Alle übrigen Anlagegruppen",
}

Series = Mapping[str, Mapping[int, Figure]]


def index_factor(series: Series, mix: str, acquired: int, valued_in: int) -> Named:
    ratio = _mixed(series, mix, valued_in) / _mixed(series, mix, acquired)
    return INDEX_FACTOR(ratio.round(4), valued_in, tag(mix, acquired))


def _mixed(series: Series, mix: str, year: int) -> Named:
    """Returns a year's weighted mix of index series.

    The regulator rounds it like the published series, to one decimal. Series with more decimals
    have been rebased, and their mix is not rounded, because that would lose precision that the
    published ones keep.
    """
    chains = _MIXES[mix]
    mixed = total(Decimal(share) * _chained(series, chain, year) for chain, share in chains.items())
    values = (v.value for chain in chains for name in chain for v in series.get(name, {}).values())
    is_published = all(value == rounded(value, 1) for value in values)
    return MIXED_INDEX(mixed.round(1) if is_published and mixed.value >= 1 else mixed, year, mix)


def _chained(series: Series, chain: tuple[str, ...], year: int) -> Figure:
    """Returns a year's index from a chain of series.

    A series that stands in is scaled to meet the series before it, in that one's earliest year.
    """
    name, *stand_ins = chain
    values = series.get(name, {})
    if year in values:
        return values[year]
    if not values or not stand_ins or year > min(values):
        raise MissingInput(
            "asset_index_published",
            "replacement values need the series {name:name} for {year}, or index_factors_published",
            name=name,
            year=year,
        )
    rest, earliest = tuple(stand_ins), min(values)
    return _chained(series, rest, year) * values[earliest] / _chained(series, rest, earliest)
