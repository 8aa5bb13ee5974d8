"""Musterstadt's letterhead, account numbers and monthly revenue, all invented."""

from collections.abc import Iterator
from functools import partial

from regledger.demo.decisions import REAL_DECISIONS
from regledger.demo.drafts import Draft, event

# Thousands of euros. The months of 2025 come to nearly that year's revenue.
_MONTHS = {
    2025: (3325, 3010, 3085, 2790, 2720, 2615, 2660, 2640, 2735, 3005, 3180, 3385),
    2026: (3120, 2815, 2840, 2590, 2505, 2440, 2465, 2430, 2550),
}
_NUMBERS = {"musterstadt-strom": ("10000000", 61_400), "musterstadt-gas": ("12000000", 21_500)}


def events() -> Iterator[Draft]:
    for network, (number, customers) in _NUMBERS.items():
        own = partial(event, network)
        yield own(
            "operator_details_set",
            "2023-01-02",
            company="Netze Musterstadt GmbH (erfunden)",
            street="Musterweg 1",
            postcode="12345",
            city="Musterstadt",
            operator_number=number,
            regulator="bnetza",
            client="Stadtwerke Musterstadt (erfunden)",
            person_in_charge="Team Regulierung",
            contact="Regulierungsmanagement",
            email="regulierung@example.org",
            signatories=["Geschäftsführung", "Leitung Regulierung"],
        )
        yield own(
            "booking_accounts_set",
            "2023-01-02",
            provision_account="3070",
            revenue_account="4400",
            interest_expense_account="7362",
            interest_income_account="7142",
        )
        report = {"year": 2025, "connected_customers": customers, "states": ["NI"]}
        yield own("customers_reported", "2026-03-09", **report)
        yield own("duty_filed", "2026-03-10", duty="customer-notice", year=2025)
        yield own("duty_filed", "2025-12-29", duty="cap-notice", year=2026)
    # Of the real operators the demo has only a decision, so it must not call their duties overdue.
    for network in REAL_DECISIONS:
        yield event(network, "network_archived", "2026-10-01", is_archived=True)
    for year, months in _MONTHS.items():
        for month, thousands in enumerate(months, 1):
            day = f"{year}-{month + 1:02}-10" if month < 12 else f"{year + 1}-01-12"
            data = {"year": year, "month": month, "amount": thousands * 1000}
            yield event("musterstadt-strom", "monthly_revenue_reported", day, "Abrechnung", **data)
