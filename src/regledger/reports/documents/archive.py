"""One kind of document for many networks, as a zip file."""

import re
from collections.abc import Sequence
from io import BytesIO
from typing import get_args
from zipfile import ZIP_DEFLATED, ZipFile

from regledger.answers.team import BoardRow
from regledger.answers.worksheets import FilingKind
from regledger.calculations.view import View
from regledger.errors import LimitExceeded, NotFound, Unanswerable
from regledger.events.labels import full_name
from regledger.files.documents import EXPORT_MARK
from regledger.questions import filings
from regledger.reports.documents.filings import filing_as_pdf
from regledger.reports.model import Words

MOST_DOCUMENTS = 1000


def zipped(view: View, kind: str, year: int, rows: Sequence[BoardRow]) -> bytes:
    if kind not in get_args(FilingKind):
        raise NotFound.among(get_args(FilingKind), "document", kind)
    if len(rows) > MOST_DOCUMENTS:
        raise LimitExceeded(
            "A zip file holds at most {most:,} documents. Choose a client.", most=MOST_DOCUMENTS
        )
    w, content, remarks = Words(view.language, in_words=True), BytesIO(), []
    with ZipFile(content, "w", ZIP_DEFLATED) as archive:
        archive.comment = EXPORT_MARK
        for row in rows:
            name = w(full_name(row.name, row.sector))
            try:
                found = filings.filing(view, kind, row.network, year)
                head = filings.letterhead(view, view.network(row.network), found.published_at)
                pdf = filing_as_pdf(found, head.logo, view.language)
            except Unanswerable as error:
                remarks.append(w("{name}: no document. {cause}", name=name, cause=error.message))
                continue
            # The id tells apart two networks of one name.
            archive.writestr(f"{_safe(name)} - {_safe(found.title)} - {row.network}.pdf", pdf)
            if found.lacking:
                lacks = w("This is a draft. It lacks: {items}.", items=", ".join(found.lacking))
                remarks.append(f"{name}: {lacks}")
        if remarks:
            archive.writestr(
                w("What is missing") + ".txt", "\r\n".join(remarks).encode("utf-8-sig")
            )
    return content.getvalue()


def _safe(text: str) -> str:
    """Returns a text as a short part of a file's name that Windows takes."""
    return re.sub(r"[^\w (),-]+", " ", text)[:70].strip()
