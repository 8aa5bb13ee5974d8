"""Imports the Bundesbank's yield on all domestic bonds, and the account rates that follow."""

import re
from datetime import date
from decimal import Decimal

from regledger.errors import UnreadableFile, quoted
from regledger.events import AccountRatePublished, BondYieldPublished, CapitalRatesSet
from regledger.events.base import PUBLIC
from regledger.figures import EXACT, constant, rounded, total
from regledger.files.finding import what_is_there
from regledger.files.headings import Headings, Layout, words_in
from regledger.files.importers.base import Job, Series, published_on
from regledger.files.sheets import Sheet, letters
from regledger.files.table import Table
from regledger.law.account_rate import mean_of_yields
from regledger.law.capital.surcharge import YEARLY_RATES_FROM, yearly_equity_rate
from regledger.law.periods import FIRST_YEAR, PERIODS
from regledger.words import Sentence, say

_CREDIT = "Deutsche Bundesbank"
_MEAN = "Ten-year mean of the Deutsche Bundesbank's bond yields"  # for programs
CODE = "BBSIS.M.I.UMR.RD.EUR.A.B.A.A.R.A.A._Z._Z.A"
# The codes of the monthly and the yearly series, and the code that the monthly one had until 2020.
_LAYOUT = Layout({"value": (CODE, CODE.replace(".M.", ".A.", 1), "BBK01.WU0017")})
_NO_VALUE = ("", ".", "-")
_PERIOD = re.compile(r"([0-9]{4})(?:-(0[1-9]|1[0-2])(?:-01)?)?")
_FIRST_YEAR_NEEDED = FIRST_YEAR - 9


def read(job: Job) -> None:
    reader = job.reader
    table = _table(job, reader.sheets())
    series = Series(reader, table.sheet.place)
    for record in table.every_row():
        period = re.sub(
            r"^(?:01\.)?([0-9]{2})[./]([0-9]{4})$", r"\2-\1", record.text("period") or ""
        )
        if match := _PERIOD.fullmatch(period):
            is_needed = int(match[1]) >= _FIRST_YEAR_NEEDED and record.raw("value") not in _NO_VALUE
            if is_needed and (percent := record.number("value", "%")) is not None:
                series.add(int(match[1]), int(match[2] or 0), percent, record.number_in_file)
            else:
                record.pass_over()
        elif period[:1].isdigit():
            record.complain(
                "period", "{period} is not a month such as 2024-12", period=quoted(period)
            )
        else:
            record.pass_over(is_blank=True)
    years = {
        y: (rounded(EXACT.scaleb(v, -2), 8), place) for y, (v, place) in series.yearly().items()
    }
    if not years:
        raise UnreadableFile(
            "{file} holds no complete year from {year} on.",
            file=reader.file.name,
            year=_FIRST_YEAR_NEEDED,
        )
    yields = {year: constant(value) for year, (value, _) in years.items()}
    for year, (value, place) in years.items():
        job.offer(
            BondYieldPublished, {"year": year, "rate": value}, published_on(year), place, _CREDIT
        )
        if mean := mean_of_yields(yields, year):
            _offer_rate(job, year, rounded(mean.value, 4), place)
    for year in series.values.keys() - years.keys():
        _offer_equity_rate(job, year, series)


def _offer_equity_rate(job: Job, year: int, series: Series) -> None:
    """Offers an unconfirmed equity rate for an incomplete year, from its first quarter's yields.

    The rate gives way to that of the whole year, once this is known.
    """
    months = [series.values[year].get(month) for month in (1, 2, 3)]
    if year < YEARLY_RATES_FROM or not all(months):
        return
    mean = total(constant(EXACT.scaleb(each[0], -2)) for each in months if each) / len(months)
    for sector, periods in PERIODS.items():
        number, years = periods[3].number, periods[3].years
        known = job.view.facts(PUBLIC).one(CapitalRatesSet, number, sector, None, year)
        is_whole = known or job.view.public.bond_yield(year)
        if year in years and not is_whole:
            data: dict[str, object] = {"period": number, "sector": sector, "acquisition_year": year}
            data |= {"equity": yearly_equity_rate(mean).value, "unconfirmed": True}
            job.offer(
                CapitalRatesSet,
                data,
                date(year, 4, 30),
                say("first quarter of {year}", year=year),
                _CREDIT,
            )


def _offer_rate(job: Job, year: int, rate: Decimal, place: Sentence) -> None:
    """Offers the account rate that the yields give, unless the user has recorded a different one.

    A rate that the user took from its publication is worth more than our mean.
    """
    known = job.view.facts(PUBLIC).one(AccountRatePublished, year)
    is_users = known and not known.is_shipped and not known.row.source.startswith(_MEAN)
    if known and is_users and Decimal(known.data["rate"]) != rate:
        job.reader.note(
            "The recorded rate of {year} stays {known}; the yields give {rate}.",
            year=year,
            known=known.data["rate"],
            rate=rate,
            percent=EXACT.scaleb(Decimal(known.data["rate"]), 2),
            computed=EXACT.scaleb(rate, 2),
        )
        return
    data = {"year": year, "rate": rate}
    job.offer(
        AccountRatePublished,
        data,
        published_on(year),
        say("ten years up to the {place}", place=place),
        _MEAN,
    )


def _table(job: Job, sheets: list[Sheet]) -> Table:
    for sheet in sheets:
        for index, (_, cells) in enumerate(sheet.rows[:5]):
            for column, cell in enumerate(cells[1:], 1):
                meant = job.reader.mapping.column(words_in(cell), letters(column))
                if _LAYOUT.name_of(meant.heading if meant and meant.heading else words_in(cell)):
                    names = ["period", *[None] * (column - 1), "value"]
                    table = Table(job.reader, sheet, Headings(index, 1, names), _LAYOUT)
                    # The EUR in the code is not its unit.
                    table.texts[column] = [
                        text.replace(".EUR.", "") for text in table.texts[column]
                    ]
                    return table
    what_is_there(job.reader, sheets, _LAYOUT)
    first = (cells for sheet in sheets[:1] for _, cells in sheet.rows[:2])
    named = " ".join(words_in(cells[1]) for cells in first if cells[1:])
    raise UnreadableFile(
        "{file} is the wrong series: {named}. § 5 Abs. 2 ARegV needs the Bundesbank's "
        "{code} (Umlaufsrenditen inländischer Inhaberschuldverschreibungen, "
        "Insgesamt), with that code above its column.",
        file=job.reader.file.name,
        named=quoted(named),
        code=CODE,
    )
