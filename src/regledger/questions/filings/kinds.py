"""Puts a document together: its content, its sender, and for a letter its addressee."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

from regledger import answers, events
from regledger.calculations.cap.adjusted import cap_years
from regledger.calculations.transfers.holder import Holder
from regledger.calculations.view import View
from regledger.errors import InvalidQuestion, NotFound, Unanswerable
from regledger.events.labels import words
from regledger.figures import Figure
from regledger.law import periods
from regledger.law.duties import FILINGS, LETTERS, REPORTS
from regledger.questions import year_end
from regledger.questions.filings import applications, investments, letters, notices, prices
from regledger.questions.filings.content import Content
from regledger.questions.filings.rounding import with_rounding
from regledger.questions.question import Figures
from regledger.questions.worksheet import as_answer, section
from regledger.words import Option, Text


def _year_end(_: View, network: Holder, year: int) -> Content:
    method = Text(
        "What the regulatory account owes to the customers is a provision (§ 249 Abs. 1 HGB). It "
        "is the present value of the annuities still to come, for each account year apart. An "
        "annuity flows over its whole year, so it is discounted to that year's middle, at the "
        "seven-year mean rate for its term (§ 253 Abs. 2 HGB). Next year's is not discounted."
    )
    movement = Text(
        "Use is the year's annuity. Additions and reversals come from new account years and from "
        "changed amounts, at this year's rates. The interest effect comes from the shorter term "
        "and from changed rates."
    )
    sheet = replace(year_end.year_end(network, year), headline={})
    return Content(sheet, paragraphs=[method, movement])


_MAKERS: dict[str, Callable[[View, Holder, int], Content]] = {
    "account": applications.account_application,
    "surcharge": applications.surcharge_application,
    "cap-notice": notices.cap_notice,
    "customer-notice": notices.customer_notice,
    "price-sheet": prices.public_sheet,
    "charges-report": prices.charges_report,
    "year-end": _year_end,
    "investment-report": investments.investment_report,
}


def filing(view: View, kind: str, name: str, year: int, sheet: str | None = None) -> answers.Filing:
    """Returns what a document holds. `sheet` chooses among a year's published price sheets."""
    if kind not in _MAKERS:
        raise NotFound.among(_MAKERS, "document", kind)
    network, language = view.network(name), view.language
    periods.period_of(network.kind.sector, year)
    if sheet and kind != "price-sheet":
        raise InvalidQuestion("{option} is only for a price sheet.", option=Option("sheet"))
    published = prices.chosen(network, year, sheet) if kind == "price-sheet" else None
    if published:
        content = prices.as_published(view, network, published)
    else:
        content = _MAKERS[kind](view, network, year)
    about = {**FILINGS, **REPORTS}[kind]
    worksheet = replace(content.sheet, sections=list(map(with_rounding, content.sheet.sections)))
    if kind in LETTERS:
        worksheet = replace(worksheet, title=words(about.title, year))
    if content.headline:
        worksheet.sections.insert(0, section("", [], [content.headline]))
    head = letters.letterhead(view, network, published and published.position)
    fields: dict[str, Any] = {
        **view.stamp,
        "network": name,
        "name": network.name,
        "sector": network.kind.sector,
        "day": date.fromisoformat(published.occurred_on) if published else view.point.today,
        "kind": kind,
        "year": year,
        "provision": about.provision_for(network.kind.sector),
        "headline": None,
        "sender": head.sender,
        "letter": letters.letter(network, kind, year) if kind in LETTERS else None,
        "lacking": [each.to(language) for each in letters.lacking(head, kind, network, year)],
        "paragraphs": [each.to(language) for each in content.paragraphs],
        "annexes": [each.to(language) for each in content.annexes],
        "published_at": published and published.position,
    }
    found = as_answer(answers.Filing, worksheet, fields, language)
    if not content.headline:
        return found
    first, *rest = found.sections
    return found.model_copy(update={"headline": first.lines[0], "sections": rest})


def further_figures(view: View, network: Holder) -> Iterator[Figures]:
    """Yields the figures for `explain` that only a document shows, such as sums after a merger."""

    def of(kind: str, year: int) -> Iterator[Figure]:
        with suppress(Unanswerable):
            yield from _MAKERS[kind](view, network, year).sheet.figures()

    if network.has_transfers:
        yield from (partial(of, "cap-notice", year) for year in cap_years(network))
    for kind, model in (
        ("account", events.CapitalSurchargeSettled),
        ("charges-report", events.PriceSheetPublished),
    ):
        yield from (partial(of, kind, year) for year in sorted(network.facts.by_year(model)))
