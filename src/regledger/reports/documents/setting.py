"""Hands a document's content to Typst, which sets it by `document.typ`."""

import base64
import json
import re
import unicodedata
from collections.abc import Sequence
from datetime import UTC, date, datetime, time
from importlib.resources import files
from typing import Any

import typst

from regledger.answers.base import Answer
from regledger.answers.worksheets import Sender
from regledger.errors import Unanswerable
from regledger.files.documents import EXPORT_MARK
from regledger.questions.table import Table
from regledger.reports.documents import characters
from regledger.reports.model import Words
from regledger.version import RELEASE

Content = dict[str, Any]


def heading(
    title: str, sender: Sender | None, name: str, lacking: Sequence[str], w: Words
) -> Content:
    """Returns what every document has. `name` stands in for a company that is not recorded."""
    place = " ".join(filter(None, (sender.postcode, sender.city))) if sender else ""
    return {
        "language": w.language,
        "mark": EXPORT_MARK.decode(),
        "title": title,
        "company": sender.company if sender else name,
        "address": [each for each in (sender and sender.street, place) if each],
        "draft": w("DRAFT") if lacking else None,
        "lacking": w("This is a draft. It lacks: {items}.", items=", ".join(lacking)),
        "page": w("Page"),
        "remark": "",
    }


def stamp(answer: Answer, w: Words) -> str:
    """Returns the line by which a document can be made again."""
    parts = (
        f"{w('Position in the ledger')} {answer.position}",
        answer.as_of and f"{w('As of')} {w.cell(answer.as_of)}",
        f"{w('Rules version')} {answer.rules_version} (regledger {RELEASE})",
    )
    return " · ".join(part for part in parts if part)


def table(shown: Table, w: Words) -> Content:
    return {
        "title": shown.title,
        "head": [_kept_together(str(title)) for title in shown.head],
        "is_text": [not shown.holds_numbers(n) for n in range(len(shown.head))],
        "rows": [
            {"cells": [w.cell(cell) for cell in row.cells], "total": row.is_total}
            for row in shown.shown_rows
        ],
    }


def _kept_together(heading: str) -> str:
    """Lets no line break within a unit such as "€/kW", or between "2.500" and "h"."""
    return re.sub(r"(?<=\d) (?=h\b)", "\u00a0", heading).replace("/", "/\u2060")


def as_pdf(content: Content, logo: str | None, day: date, w: Words) -> bytes:
    image = list(base64.b64decode(logo)) if logo else None
    try:
        return _compiled(content, image, day)
    except typst.TypstError:
        content = _with_numbers_for_lacking_characters(content, w)
    try:
        return _compiled(content, image, day)
    except typst.TypstError:
        if not image:
            raise
    raise Unanswerable("The logo is damaged. Upload it again, or retract it.")


def _compiled(content: Content, image: list[int] | None, day: date) -> bytes:
    made: bytes = typst.compile(
        (files(__package__) / "document.typ").read_bytes(),
        sys_inputs={"content": json.dumps(content), "logo": json.dumps(image)},
        ignore_system_fonts=True,
        pdf_standards=["a-2b"],
        timestamp=int(datetime.combine(day, time(), UTC).timestamp()),
    )
    return made


def _with_numbers_for_lacking_characters(content: Content, w: Words) -> Content:
    """Replaces each character that the fonts lack, and says so at the foot of the document."""
    # An umlaut that came as a letter and a mark becomes the one character that the fonts have.
    text = unicodedata.normalize("NFC", json.dumps(content, ensure_ascii=False))
    lacking = characters.lacking_in(text)
    numbers = {ord(character): characters.number_of(character) for character in lacking}
    replaced: Content = json.loads(text.translate(numbers))
    if lacking:
        replaced["remark"] += " " + w(
            "A character that this document's font lacks is shown by its Unicode number: [U+…]."
        )
    return replaced
