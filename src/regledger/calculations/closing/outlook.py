"""Where a year's account is heading: the months so far, plus the forecast for the others."""

from calendar import monthrange
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

from regledger import events
from regledger.calculations.account.lines import further_lines
from regledger.calculations.account.revenue import reported_months, revenue_of
from regledger.calculations.cap.adjusted import cap_of
from regledger.calculations.charges.forecast import forecast_revenue
from regledger.calculations.decision.terms import INCOMPLETE_CAP
from regledger.calculations.network import Network, memoised, replaceable
from regledger.calculations.procedures.expected import as_expected, as_shown, expected_cap
from regledger.calculations.sheets_in_force import days_in_force, publications
from regledger.errors import MissingInput, Unanswerable
from regledger.figures import ZERO, Asked, Figure, Kind, Named, Note, Wording, total
from regledger.law import account, periods
from regledger.law import outlook as law

_BY_ESTIMATE = Wording(Kind.REMARK, "The forecast is the estimated revenue of the year.")
_BY_SHEET = Wording(
    Kind.REMARK, "The forecast is what the published prices earn on the sales forecast."
)
_BY_CAP = Wording(
    Kind.REMARK,
    "There is neither an estimate nor a published sheet with a sales forecast, so the forecast is "
    "that the revenue meets the expected cap.",
)
_NOT_ON_THE_SHEET = Wording(
    Kind.REMARK,
    "The published sheet and its sales forecast do not allow for the transfer of {items}, so the "
    "forecast is that the revenue meets the expected cap.",
)
_BY_DAYS = Wording(
    Kind.MISSING,
    "No earlier year has twelve months, so the forecast is spread by days. That ignores the "
    "seasons, which matter most for gas.",
)
_AS_IN = Wording(Kind.REMARK, "The forecast is spread over the months as the revenue of {0} was.")
_WHOLE_YEAR = Wording(Kind.REMARK, "The year's revenue is in, so no month is forecast any more.")
_ONLY_RECORDED_PAYMENTS = Wording(
    Kind.MISSING,
    "Of the payments under § 14c StromNEV, only those recorded so far count.",
    Asked(events.EqualisationPaid.type),
)
_INCOMPLETE_FORECAST = Wording(
    Kind.MISSING, "The forecast revenue rests on stand-ins; see the revenue check of the sheet."
)
_GROWING = Wording(
    Kind.DOUBTFUL,
    "The months reported for {items} are more than half above their forecast. Check that each is "
    "that month's revenue alone, and not the sum so far.",
)


@dataclass(frozen=True)
class Outlook:
    year: int
    # By month.
    forecasts: dict[int, Named]
    months: dict[int, Named]
    forecast: Named
    reported: Named
    # It is None once the whole year's revenue is known.
    to_come: Named | None
    revenue: Named
    # The lines of the account, with the expected cap and revenue as the first two.
    lines: list[Named]
    difference: Named
    notes: list[Note]


@memoised
def outlook_of(network: Network, year: int) -> Outlook:
    periods.period_of(network.kind.sector, year)
    network.require_present(year)
    cap, capped = expected_cap(network, year), cap_of(as_expected(network), year)
    if not (cap and capped):
        raise MissingInput(events.CapDetermined.type, "the outlook of {year} needs it", year=year)
    notes: list[Note] = [_ONLY_RECORDED_PAYMENTS()] if network.pool else []
    further = [*map(as_shown(network), further_lines(as_expected(network), capped, year, notes))]
    permitted = account.PERMITTED_REVENUE(cap.summarised(INCOMPLETE_CAP()), year, "Outlook")

    lacking: list[Note] = []
    known = revenue_of(network, year, notes, lacking)
    known = None if lacking else known
    months = dict(sorted(reported_months(network, year, notes).items()))
    on_forecast: list[Note] = []
    to_earn = permitted - account.further_revenue(further)
    forecasts = _forecasts(network, year, known.estimate if known else None, to_earn, on_forecast)

    to_come = None
    if known and not known.is_estimate:
        reported = law.REPORTED(known.amount, year)
        revenue = law.EXPECTED_REVENUE(reported, year)
        notes.append(_WHOLE_YEAR())
    else:
        reported = law.REPORTED(total(months.values()), year)
        missing = (amount for month, amount in forecasts.items() if month not in months)
        to_come = law.STILL_TO_COME(total(missing).round().noting(*on_forecast), year)
        revenue = law.EXPECTED_REVENUE(reported + to_come, year)
        if reported.value > (total(forecasts[month] for month in months) * 3 / 2).value:
            revenue.notes |= {_GROWING(item=year)}
    revenue.notes |= {*account.far_from_cap(permitted, revenue + permitted - to_earn, year)}
    amount = total([permitted, -revenue, *map(account.signed, further)]).round()
    return Outlook(
        year,
        forecasts,
        months,
        law.FORECAST(total(forecasts.values()).round(), year),
        reported,
        to_come,
        revenue,
        [permitted, revenue, *further],
        law.EXPECTED_DIFFERENCE(amount.noting(*notes), year),
        on_forecast,
    )


@memoised
def expected_balance(network: Network, year: int) -> Named:
    """Returns the expected difference with the interest of its year (§ 5 Abs. 2 ARegV)."""
    difference, rate = outlook_of(network, year).difference, network.public.account_rate(year)
    return law.EXPECTED_BALANCE(difference + account.interest_on_mean(rate, ZERO, difference), year)


def _forecasts(
    network: Network, year: int, estimate: Named | None, to_earn: Figure, notes: list[Note]
) -> dict[int, Named]:
    """Returns each month's part of the estimate, else of the sheet's revenue, else of `to_earn`."""
    yearly: Mapping[int, Figure]
    if estimate:
        yearly = dict.fromkeys(law.MONTHS, estimate)
        notes.append(_BY_ESTIMATE())
    elif publications(network.facts, year) and (apart := priced_apart(network, year)):
        yearly = dict.fromkeys(law.MONTHS, to_earn)
        notes += (_NOT_ON_THE_SHEET(item=name) for name in apart)
    elif yearly := _by_sheets(network, year):
        notes.append(_BY_SHEET())
    else:
        yearly = dict.fromkeys(law.MONTHS, to_earn)
        notes.append(_BY_CAP())
    shares = _shares(network, year, notes)
    return {m: law.FORECAST(yearly[m] * shares[m], year, law.name_of(m)) for m in law.MONTHS}


@replaceable
def priced_apart(network: Network, year: int) -> list[str]:
    """Returns the networks and parts whose transfer a year's price sheet does not allow for."""
    return []


def _by_sheets(network: Network, year: int) -> dict[int, Figure]:
    """Returns, for each month, what the prices then in force would earn in a whole year."""
    spans, found = publications(network.facts, year), {}
    with suppress(Unanswerable):
        earned = {}
        for span in spans:
            notes: list[Note] = []
            amount = forecast_revenue(network, span, notes)
            earned[span] = amount.noting(*notes).summarised(_INCOMPLETE_FORECAST())
        for month in law.MONTHS if spans else ():
            length = monthrange(year, month)[1]
            days = days_in_force(spans, (date(year, month, 1), date(year, month, length)), [])
            parts = [earned[s] if n == length else earned[s] * n / length for s, n in days.items()]
            found[month] = total(parts)
    return found


@replaceable
def months_before(network: Network, year: int, earlier: int, notes: list[Note]) -> dict[int, Named]:
    """Returns an earlier year's months for all that the network holds in `year`."""
    return reported_months(network, earlier, [])


def _shares(network: Network, year: int, notes: list[Note]) -> dict[int, Named]:
    """Returns each month's share as in the last year with twelve months, or else by its days."""
    shares, note = law.shares_by_days(year), _BY_DAYS()
    for earlier in reversed(range(network.years.start, year)):
        on_months: list[Note] = []
        months = months_before(network, year, earlier, on_months)
        if len(months) == len(law.MONTHS) and total(months.values()).value > 0:
            shares, note = law.shares_as_in(months), _AS_IN(earlier)
            notes += on_months
            break
    notes.append(note)
    return {m: law.MONTH_SHARE(share, year, law.name_of(m)) for m, share in shares.items()}
