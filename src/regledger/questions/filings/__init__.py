"""What the documents hold: applications, notices, the price sheet and reports."""

from regledger.questions.filings.as_filed import amount_of, filed, filed_at
from regledger.questions.filings.kinds import filing, further_figures
from regledger.questions.filings.letters import letterhead

__all__ = ["amount_of", "filed", "filed_at", "filing", "further_figures", "letterhead"]
