"""What the fields and choices of events are called, in forms and in tables.

The labels that several types share are written here. A type adds its own when its class is defined,
so `FIELDS` and `CHOICES` hold all of them. A name has the same label in every type, because one
column of a table can serve events of several types.
"""

from collections.abc import Mapping

from regledger.law.capital.depreciation import CONTRIBUTIONS, UNDER_CONSTRUCTION
from regledger.law.capital.replacement_value import MIXES, SERIES
from regledger.law.cost_items import ITEMS, VOLATILE_NAMES, german_name
from regledger.law.duties import FILINGS
from regledger.law.plan import SETTABLE
from regledger.law.procedures import MATTERS
from regledger.law.tariffs import LEVELS
from regledger.words import NAMES, Label, Sentence, Text, Word, formatted, in_context, joined, say

# The fields of the envelope, and those that several types share.
FIELDS: dict[str, Text] = {
    "stream": Label("Network", "Netz"),
    "type": Label("Event", "Ereignis"),
    "occurred_on": Label("Date", "Datum"),
    "key": Label("Key", "Schlüssel"),
    "source": Label("Source", "Quelle"),
    "replaces": Label("Replaces", "Ersetzt"),
    "acquisition_year": Label("Year of acquisition", "Anschaffungsjahr"),
    "amount": Label("Amount", "Betrag"),
    "base_price": Label("Base price, €", "Grundpreis, €"),
    "basis": Label("Planned or actual", "Plan oder Ist"),
    "cap": Label("Cap", "Erlösobergrenze"),
    "capacity_price": Label("Capacity price, €/kW", "Leistungspreis, €/kW"),
    "costs": Label("Costs", "Kosten"),
    "degressive_rate": Label("Degressive rate", "Degressiver Satz"),
    "draw_energy": Label("Energy drawn, kWh", "Bezugsarbeit, kWh"),
    "draw_load": Label("Load drawn, kW", "Bezugslast, kW"),
    "efficiency": Label("Efficiency", "Effizienzwert"),
    "end_year": Label("End year", "Endjahr"),
    "energy": Label("Energy, kWh", "Arbeit, kWh"),
    # A table's heading `energy_price` fits both of the next two, and means the later one.
    "unmetered_price": Label("Energy price, ct/kWh", "SLP-Arbeitspreis, ct/kWh"),
    "energy_price": Label("Price of energy, ct/kWh", "Arbeitspreis, ct/kWh"),
    "first_year": Label("First year", "Erstes Jahr"),
    "group": Label("Asset group", "Anlagengruppe"),
    "index_base": Label("Index base", "Indexbasis"),
    "kind": Label("Kind", "Art"),
    "label": Label("Label", "Bezeichnung"),
    "level": Label("Level", "Ebene"),
    "levels": Label("Levels", "Ebenen"),
    "load": Label("Load", "Last"),
    "load_days": Label("Days of load", "Tage im Lastgang"),
    "measure": Label("Investment measure", "Investitionsmaßnahme"),
    "metering": Label("Metering", "Messstellenbetrieb"),
    "metering_costs": Label("Metering costs", "Messkosten"),
    "name": Label("Name", "Name"),
    "non_controllable": Label("Non-controllable costs", "Nicht beeinflussbare Kosten"),
    "owner": Label("Owner", "Eigentümer"),
    "part": Label("Network part", "Netzteil"),
    "peak": Label("Peak, kW", "Höchstlast, kW"),
    "period": Label("Period", "Regulierungsperiode"),
    "points": Label("Metering points", "Entnahmestellen"),
    "position": Label("Position", "Position"),
    "positions": Label("Positions", "Positionen"),
    "productivity_factor": Label("Productivity factor", "Produktivitätsfaktor"),
    "rate": Label("Rate", "Satz"),
    "reference": Label("Reference", "Referenz"),
    "reserve_200": Label("Reserve up to 200 h", "Reserve bis 200 h"),
    "reserve_400": Label("Reserve up to 400 h", "Reserve bis 400 h"),
    "reserve_600": Label("Reserve up to 600 h", "Reserve bis 600 h"),
    "role": Label("Role", "Netzart"),
    "rules_version": Label("Version of the rules", "Regelstand"),
    "sector": Label("Sector", "Sparte"),
    "shares": Label("Shares", "Anteile"),
    "trade_tax_multiplier": Label("Trade tax multiplier", "Gewerbesteuerhebesatz"),
    "unmetered_energy": Label("Unmetered energy, kWh", "SLP-Arbeit, kWh"),
    "unmetered_points": Label("Unmetered points", "SLP-Entnahmestellen"),
    "useful_life": Label("Useful life", "Nutzungsdauer"),
    "value": Label("Value", "Wert"),
    "volatile_costs": Label("Volatile costs", "Volatile Kosten"),
    "year": Label("Year", "Jahr"),
}

# The German for choices that several types share, and for words that describe figures.
CHOICES = (
    {
        "electricity": "Strom",
        "gas": "Gas",
        "distribution": "Verteilernetz",
        "transmission": "Transportnetz",
        "planned": "Plan",
        "actual": "Ist",
        "open": "offen",
        "computed": "berechnet",
        "approved": "genehmigt",
        "Expected": "erwartet",
        "Outlook": "hochgerechnet",
        "exact": "ungerundet",
        "unassigned": "anders gebucht",
        "within_one_year": "bis zu einem Jahr",
        "one_to_five_years": "ein bis fünf Jahre",
        "after_five_years": "über fünf Jahre",
        "Applied": "wie beantragt",
        "applied": "beantragt",
        "decided": "beschieden",
        "determined": "festgelegt",
        "due": "noch nicht erfasst",
        "refund": "Erstattung",
        "old": "Altanlagen",
        "replacement": "zu Tagesneuwerten",
        "new": "Neuanlagen",
        "continued": "fortgeführt",
        "total": "Summe",
        "HoeS": "HöS",
        "HoeS/HS": "HöS/HS",
        "street_lighting": "Straßenbeleuchtung",
        "unmetered": "ohne Leistungsmessung",
        "recorded": "erfasst",
        "reported": "gemeldet",
        "published": "veröffentlicht",
        "changed": "geändert",
        "relieved": "nach Härtefall",
        "last": "Vorjahr",
        "household": "Haushalt",
        "business": "Gewerbe",
        "industry": "Industrie",
        "fee": "Entgelt",
        "mean": "gewichtet",
        "typical": "typisch",
        "forecast": "Prognose",
        "uniform": "einheitlich",
        "individual": "individuell",
        "start": "Beginn",
        "end": "Ende",
        "netted": "saldiert",
        "same-direction": "richtungsgleich",
        "metering": "Messstellenbetrieb",
        "energy": "Arbeit",
        "capacity": "Leistung",
        "local transport": "Ortstransportnetz",
        "local distribution": "Ortsverteilnetz",
        "unscaled": "vor Skalierung",
        "fixed": "feste Stufen",
        "chosen": "Vorgabe",
        "apart": "gesondert",
    }
    | {name: german_name(name) for name in (*ITEMS, *VOLATILE_NAMES)}
    | {name: each.quantity.de for name, each in SETTABLE.items()}
    | {name: each.short.de for name, each in FILINGS.items()}
    | {each.en: each.de for each in (CONTRIBUTIONS, UNDER_CONSTRUCTION)}
    | {each.term: each.title.de for each in MATTERS.values() if each.term and "_" in each.term}
    | MIXES
    | SERIES
)

# Further words that people use for a choice.
SYNONYMS = {
    "Elektrizität": "electricity",
    "Verteilnetz": "distribution",
    "Übertragungsnetz": "transmission",
    "Fernleitungsnetz": "transmission",
    "regulär": "regular",
    "vereinfacht": "simplified",
    "geplant": "planned",
    "Sonstiges": "other",
    "Sonstige": "other",
    "Vorgelagertes Netz": "upstream_network",
}

# Options of imports and questions, and what no form or table asks for.
_OPTIONS = {
    "actor": Text("Recorded by"),
    "after": Text("After position"),
    "as_of": Text("As of"),
    "base": Text("Index base"),
    "add": Text("add"),
    "column": Text("Columns"),
    "CET": Text("CET all year"),
    "German": Text("German, with summer time"),
    "comma": Text("comma"),
    "events": Text("Events"),
    "sales": Text("Actual volumes"),
    "expires_on": Text("Valid until"),
    "fill_down": Text("Fill down"),
    "read_anyway": Text("Read a test message, or one that lacks values"),
    "forget": Text("Forget the saved mapping"),
    "hidden": in_context("sheets", "hidden"),
    "life": Text("Useful lives"),
    "mode": Text("Recorded years"),
    "rename": Text("Other id"),
    "accept_changes": Text("Accept the changes"),
    "read_rows": Text("Read the rows"),
    "replace": Text("replace"),
    "sheet": Text("Sheets"),
    "skip_rows": Text("Leave out the rows"),
    "time_zone": Text("Time zone"),
    "data": Text("Data"),
    "decimal": Text("Decimal mark"),
    "depth": Text("Depth"),
    "future_times": Text("Accept future times"),
    "item of Anlage 5": Text("Item of Anlage 5"),  # for programs
    "known_at": Text("Known at"),
    "language": Text("Language"),
    "limit": in_context("option", "Limit"),
    "marks": Text("Time stamps mark"),
    "notes": Text("Notes"),
    "of": Text("Of"),
    "point": Text("point"),
    "scenario": Text("scenario"),
    "pooling": Text("Pooling"),
    "earlier": Text("The earlier entry"),
    "wrong": Text("was wrong"),
    "stays": Text("stays"),
    "terms": Text("Terms"),
    "unit": Text("Unit"),
    "variant": Text("Variant"),
}


def add_field_labels(labels: Mapping[str, Text]) -> None:
    """Adds a type's labels to `FIELDS`.

    It refuses a second label for a name and a second name for a German label, because a table's
    heading must say which field it means.
    """
    for name, label in labels.items():
        if FIELDS.get(name, label) != label:
            raise TypeError(f"The field {name} already has the label {FIELDS[name].de}.")
        for other, taken in FIELDS.items():
            if taken.de == label.de and other != name:
                raise TypeError(f"The label {label.de} already belongs to the field {other}.")
        FIELDS[name] = label
        _name_in_sentences(name)
        if name in _OPTIONS:
            # An option has the plain name, as `limit` has, so the field goes by its path.
            NAMES[f"data.{name}"] = label


def headings_of(name: str) -> tuple[str, str]:
    """Returns the headings under which a table may give a field: its German and English label."""
    return FIELDS[name].de, FIELDS[name].en


def add_choice_labels(labels: Mapping[str, str]) -> None:
    """Adds the German for a type's choices to `CHOICES`, and refuses to change a known one."""
    for name, german in labels.items():
        if CHOICES.setdefault(name, german) != german:
            raise TypeError(f"The choice {name} already has the label {CHOICES[name]}.")
        _name_in_sentences(name)


def _name_in_sentences(name: str) -> None:
    """Sets what sentences call a name. An option goes before a field, and that before a choice."""
    if name in _OPTIONS:
        NAMES[name] = _OPTIONS[name]
    elif name in FIELDS:
        NAMES[name] = FIELDS[name]
    else:
        NAMES[name] = Label(name.replace("_", " "), CHOICES[name])


def choice(name: str) -> Text:
    """Returns a choice as it is typed in English, and by its label in German."""
    return Label(name, CHOICES.get(name, name))


def words(*parts: Word) -> Text:
    """Joins the parts with blanks, and leaves out empty ones. A choice appears by its label."""
    named = (choice(part) if isinstance(part, str) and part in CHOICES else part for part in parts)
    return joined(filter(None, named), " ")


NAMES.update({level: formatted(level) for level in (*LEVELS, "SLP", "RLM")})
for _name in (*CHOICES, *FIELDS, *_OPTIONS):
    _name_in_sentences(_name)


def full_name(name: str, sector: str) -> Sentence:
    """Returns a network's name with its sector, since a utility's two networks share their name."""
    return say("{name} ({sector})", name=name, sector=choice(sector))
