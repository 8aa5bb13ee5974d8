"""What the fields and choices of events are called, in forms and in tables.

The labels that several types share are written here. A type adds its own when its class is defined,
so `FIELDS` and `CHOICES` hold all of them. A name has the same label in every type, because one
column of a table can serve events of several types.
"""

from collections.abc import Mapping

from regledger.law.capital.replacement_value import MIXES, SERIES
from regledger.law.cost_items import ITEMS, VOLATILE_NAMES, german_name
from regledger.law.duties import FILINGS
from regledger.law.plan import SETTABLE
from regledger.law.tariffs import LEVELS
from regledger.words import NAMES, Text, Word

# The fields of the envelope, and those that several types share.
FIELDS = {
    "stream": Text("Network", "Netz"),
    "type": Text("Event", "Ereignis"),
    "occurred_on": Text("Date", "Datum"),
    "key": Text("Key", "Schlüssel"),
    "source": Text("Source", "Quelle"),
    "replaces": Text("Replaces", "Ersetzt"),
    "acquisition_year": Text("Year of acquisition", "Anschaffungsjahr"),
    "amount": Text("Amount", "Betrag"),
    "base_price": Text("Base price, €", "Grundpreis, €"),
    "basis": Text("Planned or actual", "Plan oder Ist"),
    "cap": Text("Cap", "Erlösobergrenze"),
    "capacity_price": Text("Capacity price, €/kW", "Leistungspreis, €/kW"),
    "costs": Text("Costs", "Kosten"),
    "degressive_rate": Text("Degressive rate", "Degressiver Satz"),
    "draw_energy": Text("Energy drawn, kWh", "Bezugsarbeit, kWh"),
    "draw_load": Text("Load drawn, kW", "Bezugslast, kW"),
    "efficiency": Text("Efficiency", "Effizienzwert"),
    "end_year": Text("End year", "Endjahr"),
    "energy": Text("Energy, kWh", "Arbeit, kWh"),
    # A table's heading `energy_price` fits both of the next two, and means the later one.
    "unmetered_price": Text("Energy price, ct/kWh", "SLP-Arbeitspreis, ct/kWh"),
    "energy_price": Text("Price of energy, ct/kWh", "Arbeitspreis, ct/kWh"),
    "first_year": Text("First year", "Erstes Jahr"),
    "group": Text("Asset group", "Anlagengruppe"),
    "index_base": Text("Index base", "Indexbasis"),
    "kind": Text("Kind", "Art"),
    "label": Text("Label", "Bezeichnung"),
    "level": Text("Level", "Ebene"),
    "levels": Text("Levels", "Ebenen"),
    "load": Text("Load", "Last"),
    "load_days": Text("Days of load", "Tage im Lastgang"),
    "measure": Text("Investment measure", "Investitionsmaßnahme"),
    "metering": Text("Metering", "Messstellenbetrieb"),
    "metering_costs": Text("Metering costs", "Messkosten"),
    "name": Text("Name", "Name"),
    "non_controllable": Text("Non-controllable costs", "Nicht beeinflussbare Kosten"),
    "owner": Text("Owner", "Eigentümer"),
    "part": Text("Network part", "Netzteil"),
    "peak": Text("Peak, kW", "Höchstlast, kW"),
    "period": Text("Period", "Regulierungsperiode"),
    "points": Text("Metering points", "Entnahmestellen"),
    "position": Text("Position", "Position"),
    "positions": Text("Positions", "Positionen"),
    "productivity_factor": Text("Productivity factor", "Produktivitätsfaktor"),
    "rate": Text("Rate", "Satz"),
    "reference": Text("Reference", "Referenz"),
    "reserve_200": Text("Reserve up to 200 h", "Reserve bis 200 h"),
    "reserve_400": Text("Reserve up to 400 h", "Reserve bis 400 h"),
    "reserve_600": Text("Reserve up to 600 h", "Reserve bis 600 h"),
    "role": Text("Role", "Netzart"),
    "rules_version": Text("Version of the rules", "Regelstand"),
    "sector": Text("Sector", "Sparte"),
    "shares": Text("Shares", "Anteile"),
    "trade_tax_multiplier": Text("Trade tax multiplier", "Gewerbesteuerhebesatz"),
    "unmetered_energy": Text("Unmetered energy, kWh", "SLP-Arbeit, kWh"),
    "unmetered_points": Text("Unmetered points", "SLP-Entnahmestellen"),
    "useful_life": Text("Useful life", "Nutzungsdauer"),
    "value": Text("Value", "Wert"),
    "volatile_costs": Text("Volatile costs", "Volatile Kosten"),
    "year": Text("Year", "Jahr"),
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
    }
    | {name: german_name(name) for name in (*ITEMS, *VOLATILE_NAMES)}
    | {name: each.quantity.de for name, each in SETTABLE.items()}
    | {name: each.short.de for name, each in FILINGS.items()}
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
    "actor": Text("Recorded by", "Erfasst von"),
    "after": Text("After position", "Nach Position"),
    "as_of": Text("As of", "Stand"),
    "base": Text("Index base", "Indexbasis"),
    "add": Text("add", "ergänzen"),
    "column": Text("Columns", "Spalten"),
    "CET": Text("CET all year", "MEZ ganzjährig"),
    "German": Text("German, with summer time", "deutsch, mit Sommerzeit"),
    "comma": Text("comma", "Komma"),
    "events": Text("Events", "Ereignisse"),
    "sales": Text("Actual volumes", "Ist-Absatz"),
    "fill_down": Text("Fill down", "Nach unten auffüllen"),
    "forget": Text("Forget the saved mapping", "Gespeicherte Zuordnung verwerfen"),
    "hidden": Text("hidden", "ausgeblendete"),
    "life": Text("Useful lives", "Nutzungsdauern"),
    "mode": Text("Recorded years", "Erfasste Jahre"),
    "read_rows": Text("Read the rows", "Zeilen lesen"),
    "replace": Text("replace", "ersetzen"),
    "sheet": Text("Sheets", "Blätter"),
    "skip_rows": Text("Leave out the rows", "Zeilen auslassen"),
    "time_zone": Text("Time zone", "Zeitzone"),
    "data": Text("Data", "Angaben"),
    "decimal": Text("Decimal mark", "Dezimalzeichen"),
    "depth": Text("Depth", "Tiefe"),
    "future_times": Text("Accept future times", "Künftige Zeitstempel zulassen"),
    "item of Anlage 5": Text("Item of Anlage 5", "Kostenart nach Anlage 5"),  # for programs
    "known_at": Text("Known at", "Wissen vom"),
    "language": Text("Language", "Sprache"),
    "limit": Text("Limit", "Höchstzahl"),
    "marks": Text("Time stamps mark", "Zeitstempel bezeichnet"),
    "notes": Text("Notes", "Hinweise"),
    "of": Text("Of", "Bezug"),
    "point": Text("point", "Punkt"),
    "scenario": Text("scenario", "Szenario"),
    "pooling": Text("Pooling", "Pooling"),
    "earlier": Text("The earlier entry", "Der frühere Eintrag"),
    "wrong": Text("was wrong", "war falsch"),
    "stays": Text("stays", "bleibt"),
    "terms": Text("Terms", "Bestandteile"),
    "unit": Text("Unit", "Einheit"),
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
        NAMES[name] = Text(name.replace("_", " "), CHOICES[name])


def words(*parts: Word) -> Text:
    """Joins the parts with blanks, once in each language. A choice appears by its label."""
    texts = [
        p if isinstance(p, Text) else Text(str(p), CHOICES.get(str(p), str(p))) for p in parts if p
    ]
    return Text(*(" ".join(language) for language in zip(*texts, strict=True)))


NAMES.update({level: Text(level, level) for level in (*LEVELS, "SLP")})
for _name in (*CHOICES, *FIELDS, *_OPTIONS):
    _name_in_sentences(_name)
