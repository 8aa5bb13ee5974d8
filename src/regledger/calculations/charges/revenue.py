"""A year's achievable revenue, from its actual volumes and the published prices."""

from collections.abc import Iterator

from regledger import events
from regledger.calculations.charges.tariffs import Allocation
from regledger.calculations.network import Member
from regledger.calculations.volumes import PriceSheet, Volumes, publication
from regledger.errors import Unanswerable
from regledger.events.charges import APART, UNMETERED
from regledger.events.labels import FIELDS, words
from regledger.figures import ZERO, Kind, Named, Note, Wording, total
from regledger.law import account, tariffs
from regledger.projections.entries import tag
from regledger.words import Text

NOT_FINAL = Wording(
    Kind.MISSING,
    "No final price sheet is recorded (price_sheet_published); {0} prices stand in.",
    "Kein endgültiges Preisblatt ist erfasst; ersatzweise gelten diese Preise: {0}.",
)
_PLANNED_APART = Wording(
    Kind.MISSING,
    "No other_revenue is reported for street lighting and singly used assets; their allocated "
    "costs stand in.",
    "Für Straßenbeleuchtung und singulär genutzte Betriebsmittel fehlen die Erlöse; ersatzweise "
    "gelten ihre zugeordneten Kosten.",
)
_NOTHING_APART = Wording(
    Kind.MISSING,
    "No other_revenue is reported for street lighting and singly used assets; it counts as 0.",
    "Für Straßenbeleuchtung und singulär genutzte Betriebsmittel fehlen die Erlöse; es gilt 0.",
)
_NO_VOLUME = Wording(
    Kind.MISSING,
    "The sales (sales_reported) give no {0} for {items}, so that price brings no revenue.",
    "Im Ist-Absatz fehlt für {items} die Angabe {0}; dieser Preis bringt keine Erlöse.",
)
_NO_PRICE = Wording(
    Kind.MISSING,
    "The price sheet has no {0} for {items}, so those points bring no revenue from it.",
    "Das Preisblatt nennt für {items} keinen Preis für {0}; diese Entnahmestellen bringen daraus "
    "keine Erlöse.",
)
_NO_SALES = Wording(
    Kind.MISSING,
    "The price sheet has prices for {items}, and the sales (sales_reported) no volumes.",
    "Das Preisblatt nennt Preise für {items}, der Ist-Absatz aber keine Mengen.",
)
_OTHER_SHEET = Wording(
    Kind.MISSING,
    "The sales are priced by the sheet of {0} alone, though {items} published its own. Report the "
    "volumes of each network in its own stream.",
    "Der Absatz ist allein mit dem Preisblatt von {0} bewertet, obwohl {items} ein eigenes hat. "
    "Bitte die Mengen je Netz gesondert melden.",
)


def achieved_revenue(member: Member, year: int) -> Named | None:
    """A network without a sheet charges its taker's prices, or those that it took over."""
    sales = member.facts.one(events.SalesReported, year)
    if not sales:
        return None
    givers = member.network.held(year)[1:]
    near = (member, *member.takers(year), *(givers if member.network.is_shell(year) else ()))
    entry = next(filter(None, (publication(each.facts, year) for each in near)), None)
    if not entry:
        return None
    sheet, volumes = PriceSheet.published(entry), Volumes(sales, "actual")
    parts = [
        tariffs.SALES(amount, year, tag("actual", name))
        for name, amount in sheet.charges(volumes).items()
    ]
    parts.append(tariffs.SALES(sheet.metering(volumes), year, "actual/metering"))
    other = sales.optional(tariffs.SALES, "other_revenue", of="actual/other")
    parts += filter(None, [other or _planned_apart(member, year)])
    notes = [] if entry.data["status"] == "final" else [NOT_FINAL(words("provisional"))]
    notes += _gaps(sheet, volumes)
    for giver in givers:
        is_reported = any(
            giver.facts.one(m, year) for m in (events.SalesReported, events.RevenueReported)
        )
        if not is_reported and publication(giver.facts, year) not in (None, entry):
            notes.append(_OTHER_SHEET(entry.row.stream, item=giver.id))
    return account.REVENUE(total(parts).round().noting(*notes), year)


def _gaps(sheet: PriceSheet, volumes: Volumes) -> Iterator[Note]:
    """Each price without its volume, and each volume without its price."""

    def name(field: str) -> Text:
        return Text(field, FIELDS[field].de)

    yield from (
        _NO_SALES(item=words(level)) for level in sheet.levels if level not in volumes.levels
    )
    for level in (level for level in volumes.levels if level in sheet.levels):
        if volumes.entry.data["levels"][level].keys() <= {"points"}:
            yield _NO_SALES(item=words(level))
        for side in ("below", "above"):
            fields = f"{side}_load", f"{side}_energy"
            if len(lacking := [f for f in fields if not volumes.given(level, f)]) == 1:
                yield _NO_VOLUME(name(lacking[0]), item=words(level))
        has_price, has_points = "metering" in sheet.prices[level], volumes.given(level, "points")
        if not has_points and sheet.price(level, "metering").value:
            yield _NO_VOLUME(name("points"), item=words(level))
        elif has_points and not has_price:
            yield _NO_PRICE(name("metering"), item=words(level))
    prices, unmetered = sheet.prices[""], words(UNMETERED)
    if "unmetered_price" in prices and not volumes.given("unmetered_energy"):
        yield _NO_VOLUME(name("unmetered_energy"), item=unmetered)
    for field in ("base_price", "unmetered_metering"):
        if volumes.given("unmetered_points"):
            yield from [] if field in prices else [_NO_PRICE(name(field), item=unmetered)]
        elif sheet.price("", field).value:
            yield _NO_VOLUME(name("unmetered_points"), item=unmetered)


def _planned_apart(member: Member, year: int) -> Named | None:
    """Without it, the account would recover these costs a second time."""
    entry = member.facts.one(events.CostCentresReported, year)
    if not entry or entry.data["centres"].keys().isdisjoint(APART):
        return None
    try:
        planned = total(Allocation(member.network, year).apart.values()).noting(_PLANNED_APART())
    except Unanswerable:
        planned = ZERO.noting(_NOTHING_APART())
    return tariffs.SALES(planned, year, "actual/other")
