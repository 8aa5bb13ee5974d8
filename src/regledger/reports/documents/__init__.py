"""Documents as PDF. Typst gets their words as data, so a user's text is never markup."""

from regledger.reports.documents.filings import filing_as_pdf
from regledger.reports.documents.plan import plan_as_pdf

__all__ = ["filing_as_pdf", "plan_as_pdf"]
