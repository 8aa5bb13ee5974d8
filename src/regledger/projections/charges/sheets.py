"""Prices laid out: as worked out with their report, as uniform charges, and as published."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from regledger import events
from regledger.errors import MissingInput, Unanswerable
from regledger.events.charges import RESERVE_FIELDS, UNMETERED_PRICES
from regledger.events.labels import FIELDS
from regledger.figures.figure import total
from regledger.figures.notes import Kind, Note, Wording
from regledger.law import tariffs as law
from regledger.law.subsidies import FEDERAL_SUBSIDY
from regledger.projections.charges import uniform
from regledger.projections.charges.tariffs import Tariffs
from regledger.projections.charges.volumes import PriceSheet, publication
from regledger.projections.worksheet import Line, Section, Worksheet, line, words
from regledger.words import Text

if TYPE_CHECKING:
    from regledger.projections.network import Network
    from regledger.projections.pool import Pool

_MUST_LOWER = Wording(
    Kind.REMARK,
    "The {0} prices of {1} would bring in more than the cap now allows. The charges must be "
    "lowered on 1 January (§ 21 Abs. 2, 3 StromNEV); within a year the difference goes to the "
    "account.",
    "Die Preise {1} ({0}) brächten mehr ein, als die Erlösobergrenze jetzt erlaubt. Die "
    "Entgelte sind zum 1. Januar zu senken (§ 21 Abs. 2, 3 StromNEV); unterjährig geht die "
    "Differenz auf das Konto.",
)
_NEGATIVE = Wording(
    Kind.REMARK, "A price is negative at {items}.", "Bei {items} ist ein Preis negativ."
)
_REPORT_LACKS = Wording(
    Kind.REMARK,
    "For the report under § 28 StromNEV, add the allocation keys, the concession fees by "
    "municipality, the revenue under § 9 Abs. 3, the deductions under EnFG and the "
    "auditor's report.",
    "Für den Bericht nach § 28 StromNEV fehlen noch die Schlüssel, die Konzessionsabgaben je "
    "Gemeinde, die Einnahmen nach § 9 Abs. 3, die Abzüge nach EnFG und der Prüfungsbericht.",
)
_NET = Wording(
    Kind.REMARK,
    "Prices are for a year unless monthly, and exclude levies, concession fees and VAT.",
    "Die Preise gelten je Jahr, soweit nicht monatlich, zuzüglich Umlagen, "
    "Konzessionsabgabe und Umsatzsteuer.",
)
_PRICE_TABLES = (
    (Text("With load metering", "Entnahme mit Leistungsmessung"), law.PRICE_NAMES),
    (
        Text("Monthly prices (§ 19 Abs. 1)", "Monatsleistungspreise (§ 19 Abs. 1)"),
        ("monthly_capacity", "above_price"),
    ),
    (Text("Reserve capacity, €/kW", "Netzreservekapazität, €/kW"), RESERVE_FIELDS),
    (Text("Metering, € for each point", "Messstellenbetrieb, € je Entnahmestelle"), ("metering",)),
)
_VOLUMES = ("peak", "below_load", "below_energy", "above_load", "above_energy", "points")


def _price_sections(sheet: PriceSheet) -> Iterator[Section]:
    for title, names in _PRICE_TABLES:
        shown = [name for name in names if any(name in prices for prices in sheet.prices.values())]
        levels = [
            level
            for level in sheet.levels
            if sheet.prices[level].keys() & {*names} - {"above_price"}
        ]
        lines = [
            Line(words(level), [sheet.prices[level].get(name) for name in shown])
            for level in levels
        ]
        yield Section(title, [FIELDS[name] for name in shown], lines)
    lines = [Line(FIELDS[name], [price]) for name, price in sheet.prices[""].items()]
    yield Section(
        Text("Low voltage without load metering", "Niederspannung ohne Leistungsmessung"),
        [law.PRICE.title],
        lines,
    )


def _levels(sheet: PriceSheet) -> list[dict[str, Any]]:
    def band(prices: law.Band) -> dict[str, Any]:
        return {"capacity_price": prices.capacity, "energy_price": prices.energy}

    return [
        {"level": level, "below": band(sheet.of(level).below), "above": band(sheet.of(level).above)}
        | {
            name: sheet.prices[level].get(name)
            for name in ("monthly_capacity", "metering", *RESERVE_FIELDS)
        }
        for level in sheet.levels
    ]


def _headline(sheet: PriceSheet, year: int) -> dict[str, Any]:
    others = {name: sheet.prices[""].get(name) for name in UNMETERED_PRICES}
    return {"year": year, "levels": _levels(sheet), **others}


def _cascade(title: Text, levels: Mapping[str, law.Level], is_detail: bool) -> Section:
    columns = [q.title for q in (law.ALLOCATED, law.CASCADED, law.SPECIFIC_COSTS, law.KNEE)]
    lines = [
        Line(words(name), [at.own, at.cascaded, at.specific, at.knee])
        for name, at in levels.items()
    ]
    return Section(title, columns, lines, is_detail)


def _must_lower(network: "Network", ours: Tariffs) -> Note | None:
    """The latest sheet on this forecast. Our own prices' rounding remainder obliges nobody."""
    entry = publication(network.facts, ours.year) or publication(network.facts, ours.year - 1)
    if not entry:
        return None
    theirs, now = (
        total([*s.charges(ours.volumes).values(), s.metering(ours.volumes)])
        for s in (PriceSheet.published(entry), ours.sheet)
    )
    is_too_much = (theirs - now).value > 0 and (theirs - now + ours.remainder).value > 0
    return _MUST_LOWER(words(entry.data["status"]), entry.data["year"]) if is_too_much else None


def tariffs(network: "Network", year: int) -> Worksheet:
    ours = network.tariffs(year)
    sections = list(_price_sections(ours.sheet))
    check = [Line(words(name), [amount]) for name, amount in ours.sales.items() if amount.value]
    check += [
        line(ours.revenue, is_total=True),
        *map(line, ours.further),
        line(ours.allocation.costs),
        line(ours.remainder, is_total=True),
    ]
    sections.append(Section(Text("Revenue check (§ 20)", "Verprobung (§ 20)"), [year], check))
    if ours.uniform and ours.levels:
        for title, parts in (
            (Text("Uniform part", "Bundeseinheitlicher Anteil"), ours.uniform.sheet.prices),
            (Text("Individual part", "Unternehmensindividueller Anteil"), ours.individual),
        ):
            lines = [Line(words(level), list(parts[level].values())) for level in ours.levels]
            sections.append(Section(title, [FIELDS[name] for name in law.PRICE_NAMES], lines))
    units = [
        Line(words(*unit.split("/", 1)) if unit not in law.LEVELS else words(unit), [a])
        for unit, a in ours.allocation.units.items()
    ]
    sales = [
        Line(words(level), [ours.volumes.given(level, name) for name in _VOLUMES])
        for level in ours.volumes.levels
    ]
    sections += [
        Section(
            Text("Report (§ 28): cost units", "Bericht (§ 28): Kostenträger"), [year], units, True
        ),
        _cascade(
            Text("Report (§ 28): cascade", "Bericht (§ 28): Kostenwälzung"), ours.levels, True
        ),
        Section(
            Text("Report (§ 28): sales", "Bericht (§ 28): Absatzstruktur"),
            [FIELDS[n] for n in _VOLUMES],
            sales,
            True,
        ),
        Section(
            Text("Report (§ 28): last closed year", "Bericht (§ 28): letztes abgeschlossenes Jahr"),
            [year - 2],
            _closed_year(network, year - 2),
            is_detail=True,
            is_quoted=True,
        ),
    ]
    must_lower = _must_lower(network, ours)
    notes = [_REPORT_LACKS(), *ours.notes, *filter(None, [must_lower])]
    notes += (
        _NEGATIVE(item=level)
        for level in ours.sheet.levels
        if any(p.value < 0 for p in ours.sheet.of(level).flat)
    )
    headline = {
        "costs": ours.allocation.costs,
        "forecast_revenue": ours.revenue,
        "remainder": ours.remainder,
        "must_lower": bool(must_lower),
    }
    return Worksheet(
        words(Text("Network charges", "Netzentgelte"), year),
        sections,
        notes,
        _headline(ours.sheet, year) | headline,
    )


def _closed_year(network: "Network", year: int) -> list[Line]:
    with suppress(Unanswerable):
        closed = network.account(year) if year in network.years else None
        if closed and closed.difference:
            lines = [Line(words(f.quantity.title, f.of), [f]) for f in closed.lines]
            avoided = network.avoided(year)
            return [
                *lines,
                line(closed.difference, is_total=True),
                *([line(avoided.total)] if avoided else []),
            ]
    return []


def published(network: "Network", year: int) -> Worksheet:
    entry = publication(network.facts, year)
    if not entry:
        raise MissingInput(events.PriceSheetPublished.type, f"no prices are published for {year}")
    sheet, status = PriceSheet.published(entry), entry.data["status"]
    dated = Text(
        f"of {entry.occurred_on}", "vom " + ".".join(reversed(entry.occurred_on.split("-")))
    )
    title = words(Text("Price sheet", "Preisblatt"), f"{year},", status, dated)
    return Worksheet(
        title, list(_price_sections(sheet)), [_NET()], _headline(sheet, year) | {"status": status}
    )


def uniform_charges(pool: "Pool", year: int) -> Worksheet:
    joint = pool.uniform(year)
    costs = law.TO_COVER(
        total(level.own for level in joint.levels.values()).round(), year, "uniform"
    )
    revenue = law.SALES(total(joint.revenue.values()), year, "uniform")
    remainder = law.REMAINDER(revenue - costs, year, "uniform")
    lines = [
        Line(name, [o.cap_basis, joint.revenue[name], *filter(None, [o.subsidy])])
        for name, o in joint.operators.items()
    ]
    columns = [FIELDS["cap_basis"], FIELDS["forecast_revenue"], FEDERAL_SUBSIDY.title]
    sections = [
        *_price_sections(joint.sheet),
        _cascade(Text("Joint cost units", "Gemeinsame Kostenträger"), joint.levels, False),
        Section(
            Text("Forecast for § 14c", "Prognose für § 14c"),
            columns[: len(lines[0].figures)],
            lines,
        ),
        Section(
            Text("Revenue check (§ 20)", "Verprobung (§ 20)"),
            [year],
            [line(joint.share), line(revenue), line(costs), line(remainder, is_total=True)],
        ),
    ]
    headline = {
        "costs": costs,
        "forecast_revenue": revenue,
        "remainder": remainder,
        "must_lower": False,
    }
    return Worksheet(
        words(uniform.TITLE, year), sections, headline=_headline(joint.sheet, year) | headline
    )
