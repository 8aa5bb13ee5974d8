"""A price sheet's further positions, and what else bears on a year's prices."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated

from pydantic import Field

from regledger.events.base import Fault, LabelledModel, NetworkKind, fault_at
from regledger.events.cap import YearEvent
from regledger.events.declarations import Grid, GridRow, Networks, Subject
from regledger.events.fields import (
    MAX_NAME,
    Amount,
    Count,
    Energy,
    Fee,
    Load,
    Name,
    PositiveAmount,
    Rule,
    fraction,
    number,
    one_of,
    price,
    read_name,
    whole,
)
from regledger.law import controllable
from regledger.law import positions as law
from regledger.law.firmness import Firmness
from regledger.law.tariffs import LEVELS, YEAR_HOURS
from regledger.words import Label, Text, listed, say

MAX_POSITIONS = 200
_TEXT = {"type": "string", "minLength": 1, "maxLength": MAX_NAME}


def _read_times(value: object) -> str:
    controllable.quarter_hours_in(text := read_name(value))
    return text


def _read_quarters(value: object) -> str:
    text = read_name(str(value) if isinstance(value, int | Decimal) else value)
    return ", ".join(map(str, controllable.quarters_in(text)))


Level = Annotated[str, one_of("level", LEVELS)]
PositionKind = Annotated[str, one_of("kind", law.KINDS)]
NO_GAS_TRANSMISSION = Text(
    "The entry and exit charges of gas transmission (§ 13 to § 15 GasNEV) are outside the scope of "
    "regledger"
)
WITH_CHARGES = Networks(without=("gas", "transmission"))


class ChargesEvent(YearEvent):
    subject = Subject.CHARGES
    networks = Networks(sector="electricity")
    in_template = False

    def faults_in(self, network: NetworkKind) -> Iterator[Fault]:
        if network == ("gas", "transmission"):
            yield fault_at("year", NO_GAS_TRANSMISSION)
            return
        sector = self.networks.sector
        if sector not in (None, network.sector):
            yield fault_at("year", "this event is for {sector:name} only", sector=sector)
            return
        allowed = self.fields_for(network.sector)
        for name, value in self:
            if name not in allowed and value not in (None, False, [], {}):
                yield fault_at(
                    name, "is not for {sector:name}; leave it out", sector=network.sector
                )
        for name, choices in self.sector_choices.get(network.sector, {}).items():
            if getattr(self, name) not in choices:
                yield fault_at(
                    name,
                    "for {sector:name}, it is one of {choices}",
                    sector=network.sector,
                    choices=listed(choices, spec="name"),
                )


class PositionPrices(LabelledModel):
    kind: PositionKind
    level: Level | None = None
    base_price: Fee | None = None
    capacity_price: Annotated[Decimal, price("€/kW", "0")] | None = None
    energy_price: Annotated[Decimal, price("ct/kWh")] | None = None
    share: Annotated[Decimal, fraction("-1", "20")] | None = None
    times: Annotated[str, Rule(_read_times, _TEXT)] | None = None
    quarters: Annotated[str, Rule(_read_quarters, _TEXT)] | None = None

    labels = {
        "share": Label("Share", "Anteil"),
        "times": Label("Times", "Zeiten"),
        "quarters": Label("Quarters", "Quartale"),
    }
    choice_labels = {
        "module_1": "Modul 1",
        "module_2": "Modul 2",
        "module_3_high": "Modul 3 Hochtarif",
        "module_3_low": "Modul 3 Niedertarif",
        "interruptible": "Speicherheizung oder Wärmepumpe",
        "meter": "Zähler",
        "meter_extra": "Zusatzgerät",
        "transformer_losses": "Transformatorverluste",
        "municipal_rebate": "Kommunalrabatt",
        "monthly": "Monatspreis",
        "reactive": "Blindarbeit",
        "other_position": "Weitere Position",
        "levy": "Umlage",
        "concession_fee": "Konzessionsabgabe",
        "vat": "Umsatzsteuer",
    }

    def misfits(self, year: int) -> Iterator[Fault]:
        kind, is_band = law.KINDS[self.kind], self.kind in (law.HIGH, law.LOW)
        given = [n for n in (*law.PRICES, "share", "hours") if getattr(self, n, None) is not None]
        unwanted = [name for name in given if name not in kind.settings]
        unwanted += (n for n in ("times", "quarters") if getattr(self, n) and not is_band)
        if kind.has_level is False and self.level:
            unwanted.append("level")
        for name in unwanted:
            yield fault_at(name, "does not belong to {kind:name}; leave it out", kind=self.kind)
        wanted = ["level"] if kind.has_level else []
        if is_band:
            wanted += ["times", "quarters"]
        yield from ((n, say("is required")) for n in wanted if not getattr(self, n))
        if kind.needs_setting and not given:
            names = listed(kind.settings, spec="name")
            yield fault_at("kind", "needs one of: {names}", names=names)
        priced = "base_price" if self.kind in law.METERS else "energy_price"
        if (rivals := [name for name in given if name in (priced, "share", "hours")])[1:]:
            yield fault_at(
                rivals[1], "and {other:name} would both set the price; give one", other=rivals[0]
            )
        for name, kinds in law.DEDUCTIONS.items():
            if (getattr(self, name) or 0) < 0 and self.kind not in kinds:
                yield fault_at(
                    name, "can be negative only for {kinds}", kinds=listed(kinds, spec="name")
                )
        if self.kind == "municipal_rebate" and (self.share or 0) > law.MOST_REBATE:
            yield fault_at("share", "is at most 10 % (§ 3 KAV)")
        if self.kind in law.SINGLE and year < controllable.FIRST_YEAR:
            yield fault_at("kind", "the modules begin in 2024")


class PositionVolumes(LabelledModel):
    points: Count | None = None
    load: Load | None = None
    energy: Energy | None = None


class PricePositionSet(PositionVolumes, PositionPrices, ChargesEvent):
    """A further position of a year's sheet: what is set for it, and its forecast volumes."""

    type = "price_position_set"
    firmness = Firmness.ESTIMATED
    german = "Position des Preisblatts festgelegt"
    about = ("year", "label")
    example = {
        "year": 2026,
        "label": "Wärmepumpen",
        "kind": "interruptible",
        "share": "0.4",
        "energy": "2500000",
    }

    label: Name
    hours: Annotated[Decimal, number("1", str(YEAR_HOURS), "number")] | None = None

    labels = {"hours": Label("Hours of use", "Benutzungsstunden")}

    def faults(self) -> Iterator[Fault]:
        return self.misfits(self.year)


class HouseholdProfileReported(ChargesEvent):
    """For module 3: a household's energy by quarter and time of day ("Q1 17:15"), in any unit."""

    type = "household_profile_reported"
    german = "Haushaltsprofil gemeldet"
    uploaded_as = "household-load"
    example = {"year": 2026, "profile": {"Q1 00:00": "2.4", "Q1 00:15": "2.2"}}

    profile: dict[Name, Count] = Field(min_length=1, max_length=4 * controllable.QUARTER_HOURS)

    labels = {"profile": Label("Profile", "Profil")}

    def faults(self) -> Iterator[Fault]:
        days = range(controllable.QUARTER_HOURS)
        known = {controllable.profile_key(q, n) for q in (1, 2, 3, 4) for n in days}
        for key in sorted(self.profile.keys() - known)[:5]:
            yield fault_at(f"profile.{key}", "write it as Q1 17:15")


class CapitalSurchargeApplied(YearEvent):
    """The surcharge applied for. Until its approval it counts for the prices, not for the cap."""

    type = "capital_surcharge_applied"
    firmness = Firmness.APPLIED
    german = "Kapitalkostenaufschlag beantragt"
    subject = Subject.CHARGES
    grid_rows = [
        GridRow(
            Grid.APPLICATIONS, Label("Surcharge, applied for", "Kapitalkostenaufschlag, beantragt")
        )
    ]
    in_template = False
    example = {"year": 2027, "amount": "640000.00"}

    amount: Amount


class RenewableCostsPassedOn(ChargesEvent):
    """What a national levy bears of the cap (BK8-24-001-A). Without a level, all share it."""

    type = "renewable_costs_passed_on"
    told_apart_by = "level"
    german = "Mehrkosten durch erneuerbare Energien gewälzt"
    effect = "account"
    about = ("year", "level")
    example = {"year": 2026, "amount": "250000"}

    year: Annotated[int, whole(2025, 2100)]
    level: Level | None = None
    amount: PositiveAmount
