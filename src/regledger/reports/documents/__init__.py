"""A filing as PDF. Typst gets its words as data, so a user's text is never markup."""

import json
import unicodedata
from datetime import UTC, date, datetime, time
from importlib.resources import files
from typing import Any

import typst

from regledger.answers import Filing
from regledger.files.documents import EXPORT_MARK
from regledger.questions.table import Table
from regledger.reports.documents import characters
from regledger.reports.model import Words
from regledger.reports.worksheet import headline, worksheet
from regledger.version import RELEASE
from regledger.words import Language


def as_pdf(filing: Filing, language: Language) -> bytes:
    w = Words(language, in_words=True)
    report, first = worksheet(filing, w), headline(filing)
    facts = [
        (w("Operator"), filing.name),
        (w("Provision"), filing.provision),
        (w("As of"), w.cell(filing.day)),
        (w("Position in the ledger"), str(filing.position)),
        (w("Rules version"), f"{filing.rules_version} (regledger {RELEASE})"),
    ]
    signature = [w("Place, date"), w("Signature")]
    content = {
        "language": language,
        "mark": EXPORT_MARK.decode(),
        "title": filing.title,
        "operator": filing.name,
        "facts": facts,
        "headline": first and [first[0], f"{w.cell(first[1])} €"],
        "tables": [_table(table, w) for table in report.tables if not table.is_detail],
        "annex": [_table(table, w) for table in report.tables if table.is_detail],
        "annex_title": w("Annex"),
        "notes_title": w("Open points and notes"),
        "notes": report.notes or [w("None.")],
        "signature": [] if filing.kind == "price-sheet" else signature,
        "footer": " · ".join(f"{name} {value}" for name, value in facts[2:]),
        "remark": w(
            "Our own layout, and not the regulator's form. Amounts are in euros unless stated, "
            "and sums are of unrounded values."
        ),
    }
    try:
        return _compiled(content, filing.day)
    except typst.TypstError:
        return _compiled(_with_numbers_for_lacking_characters(content, w), filing.day)


def _compiled(content: dict[str, Any], day: date) -> bytes:
    made: bytes = typst.compile(
        (files(__package__) / "document.typ").read_bytes(),
        sys_inputs={"content": json.dumps(content)},
        ignore_system_fonts=True,
        pdf_standards=["a-2b"],
        timestamp=datetime.combine(day, time(), UTC),
    )
    return made


def _with_numbers_for_lacking_characters(content: dict[str, Any], w: Words) -> dict[str, Any]:
    """Replaces each character that the fonts lack, and says so at the foot of the document."""
    # An umlaut that came as a letter and a mark becomes the one character that the fonts have.
    text = unicodedata.normalize("NFC", json.dumps(content, ensure_ascii=False))
    lacking = characters.lacking_in(text)
    numbers = {ord(character): characters.number_of(character) for character in lacking}
    replaced: dict[str, Any] = json.loads(text.translate(numbers))
    replaced["remark"] += " " + w(
        "A character that this document's font lacks is shown by its Unicode number: [U+…]."
    )
    return replaced


def _table(table: Table, w: Words) -> dict[str, object]:
    return {
        "title": table.title,
        "head": [str(title).replace("/", "/\u2060") for title in table.head],
        "rows": [
            {"cells": [w.cell(cell) for cell in row.cells], "total": row.is_total}
            for row in table.rows
        ],
    }
