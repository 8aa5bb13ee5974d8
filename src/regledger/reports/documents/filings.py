"""A letter with its annexes, the public price sheet, or a report."""

from regledger.answers import Filing
from regledger.reports.documents.setting import Content, as_pdf, heading, stamp, table
from regledger.reports.model import Words
from regledger.reports.worksheet import worksheet
from regledger.words import Language


def filing_as_pdf(filing: Filing, logo: str | None, language: Language) -> bytes:
    w = Words(language, in_words=True)
    content = heading(filing.title, filing.sender, filing.name, filing.lacking, w)
    if filing.letter:
        content |= _letter(filing, w)
    elif filing.kind == "price-sheet":
        content |= _public_sheet(filing, w)
    else:
        content |= _report(filing, w)
    return as_pdf(content, logo, filing.day, w)


def _letter(filing: Filing, w: Words) -> Content:
    letter, sender, tables = filing.letter, filing.sender, worksheet(filing, w).tables
    assert letter
    parts = (
        [each for each in tables if not each.is_detail],
        [each for each in tables if each.is_detail],
    )
    annexes: list[Content] = [
        {"title": title, "tables": [table(each, w) for each in its], "notes": []}
        for title, its in zip(filing.annexes, parts, strict=False)
        if its
    ]
    if filing.notes:
        annexes.append({"title": w("Notes on the figures"), "tables": [], "notes": filing.notes})
    for number, annex in enumerate(annexes, 1):
        annex["title"] = w("Annex {number}: {title}", number=number, title=annex["title"])
    facts = (
        (w.label("file_number"), letter.file_number),
        (w.label("operator_number"), sender and sender.operator_number),
        (w.label("sector"), w.choice(filing.sector)),
        *((w.label(name), getattr(sender, name, None)) for name in ("contact", "phone", "email")),
        (w("Date"), w.cell(letter.dated or filing.day)),
    )
    request, *further = filing.paragraphs
    # A German letter goes on in lower case after its salutation.
    request = request[0].lower() + request[1:] if w.is_german else request
    return {
        "form": "letter",
        "addressee": letter.addressee,
        "facts": [fact for fact in facts if fact[1]],
        "subject": f"{filing.provision} · {w('Network')}: {filing.name}",
        "salutation": w("Dear Sir or Madam,"),
        "paragraphs": [request, *further, *filter(None, [letter.paragraph])],
        "closing": w("Yours faithfully"),
        "signatories": (sender and sender.signatories) or [w("Signature")],
        "copy_to": letter.copy_to and w("Copy to: {name}", name=letter.copy_to),
        "annexes_title": w("Annexes"),
        "annexes": annexes,
        "stamp": stamp(filing, w),
        "remark": w("Amounts are in euros unless stated.") if filing.annexes else "",
    }


def _public_sheet(filing: Filing, w: Words) -> Content:
    """Returns the prices and their conditions. Nothing here may depend on later events."""
    validity, *conditions = filing.paragraphs
    published = w("Published on {day}", day=filing.day) if filing.published_at else ""
    return {
        "form": "report",
        "subtitle": validity,
        "facts": [],
        "paragraphs": conditions,
        "tables": [table(each, w) for each in worksheet(filing, w).tables],
        "notes": [],
        "stamp": published,
    }


def _report(filing: Filing, w: Words) -> Content:
    return {
        "form": "report",
        "subtitle": filing.provision,
        "facts": [
            (w("Network"), f"{filing.name}, {w.choice(filing.sector)}"),
            (w("As of"), w.cell(filing.day)),
        ],
        "paragraphs": filing.paragraphs,
        "tables": [table(each, w) for each in worksheet(filing, w).tables],
        "notes_title": w("Open points and notes"),
        "notes": filing.notes,
        "stamp": stamp(filing, w),
        "remark": w("Amounts are in euros unless stated."),
    }
