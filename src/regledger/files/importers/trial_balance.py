"""Imports a trial balance (Summen- und Saldenliste), as accounting systems export it."""

import re
from dataclasses import replace
from decimal import Decimal
from functools import partial, reduce
from typing import Any

from regledger.errors import InvalidQuestion, UnreadableFile, quoted
from regledger.events import TrialBalanceReported
from regledger.events.review import account_key
from regledger.figures import EXACT
from regledger.files import omissions
from regledger.files.finding import note_unread, tables_in
from regledger.files.headings import Layout, words_in
from regledger.files.importers.balances import Balances, with_signs
from regledger.files.importers.base import Job
from regledger.files.importers.investments import spelled_as_recorded
from regledger.files.reader import Reader, row_option
from regledger.files.record import Record
from regledger.files.table import AS_HIDDEN, AS_REMARK, AS_TOTAL, Table
from regledger.files.values import MONTHS, is_number
from regledger.words import Option, Text, folded, listed

_SIDES = {"debit": ("Soll", "Debit"), "credit": ("Haben", "Credit")}
_CLOSING = (
    *("Saldo", "Endsaldo", "Schlusssaldo", "Kum. Saldo", "Kumulierter Saldo", "Saldo kumuliert"),
    *("Jahressaldo", "Kontensaldo", "Saldo neu", "Neuer Saldo", "Endbestand", "Balance"),
    *("Closing balance", "Ending balance"),
)
_OPENING = (
    *("Anfangssaldo", "EB-Wert", "EB", "Saldovortrag", "Vortrag", "Anfangsbestand"),
    *("Eröffnungsbilanz", "Eröffnungssaldo", "Opening balance"),
)
_WHOLE_YEAR = ("Kum. Werte", "Kum.", "Kumuliert", "Jahresverkehrszahlen", "JVZ", "Jahr")
_MOVED = ("", "Umsatz", "Summe", "Bewegung", "Berichtszeitraum", "Verkehrszahlen")


def _with_side(words: tuple[str, ...], side: str) -> tuple[str, ...]:
    pairs = ((word, name) for word in words for name in _SIDES[side])
    return tuple(" ".join(each).strip() for pair in pairs for each in (pair, pair[::-1]))


LAYOUT = Layout(
    {
        "account": (
            *("Konto", "Kontonummer", "Konto-Nr.", "Kto", "Kto-Nr.", "Sachkonto", "Hauptbuchkonto"),
            *("Account", "G/L account", "Nr."),
        ),
        "name": (
            *("Bezeichnung", "Beschriftung", "Kontobezeichnung", "Kontenbezeichnung", "Kontoname"),
            *("Kontenbeschriftung", "Kurztext", "Langtext", "Text", "Description"),
        ),
        "kind": ("Kontoart",),
        "year": ("Geschäftsjahr", "Jahr", "GJ", "Wirtschaftsjahr"),
        "closing": _CLOSING,
        "opening": _OPENING,
        "earlier": ("Saldo der Vorperioden", "Saldo Vorperioden"),
    }
    | {f"closing_{side}": _with_side(_CLOSING, side) for side in _SIDES}
    | {f"opening_{side}": _with_side(_OPENING, side) for side in _SIDES}
    | {f"moved_{side}": _with_side(_MOVED, side) for side in _SIDES}
    | {f"year_{side}": _with_side(_WHOLE_YEAR, side) for side in _SIDES},
    required=("account",),
    added="closing",
    # These may be a row's number or a month's amounts, if another column says what it holds.
    stand_ins=("Nr.", "Saldo", "Saldo Soll", "Saldo Haben", "Soll", "Haben"),
)
_YEAR = re.compile(r"(?<![0-9])(?:19|20)[0-9]{2}(?![0-9])")
_DAY = re.compile(r"[0-9]{1,2}\.([0-9]{1,2})\.(?:19|20)?([0-9]{2})(?![0-9])")
_PERIODS = re.compile(r"(?i)perioden?\W+([01]?[0-9])(?:\W+([01]?[0-9]))?(?![0-9])")
_DATED = re.compile(r"(?i)\s*(?:per|zum|am)?\s*(?:31\.12\.|01\.01\.|Dez(?:ember|\.)? ?)?(\d{4})\b")
_PRINTED_ON = re.compile(r"(?i)(?:gedruckt|druckdatum|erstellt|datum)\W+(?:am )?[0-9.]+")
_TOTAL = re.compile(
    r"(?i)\W*(?:(?:gesamt|zwischen|end|klassen)?summen?|(?:konten)?(?:klasse|gruppe)|total"
    r"|gesamt|übertrag)\b|\*+(?: |$)"
)
_ACCOUNT = re.compile(r"[A-Za-z]{0,3}[ -]?[0-9][0-9A-Za-z./-]*(?: [0-9]+)?")
_ZERO = Decimal(0)


def read(job: Job) -> None:
    network, reader, year = job.required_network(), job.reader, job.options.year
    if not year:
        raise InvalidQuestion(
            "Say which year the table is for, with {option}.", option=Option("year")
        )
    sheets = list(map(with_signs, reader.sheets()))
    layout = replace(LAYOUT, find=partial(_column_for, year))
    table, *others = tables_in(reader, sheets, layout)
    if others:
        raise InvalidQuestion(
            "Several sheets hold accounts: {names}. Name the one that counts with {option}.",
            names=listed(quoted(each.sheet.name) for each in (table, *others)),
            option=Option("sheet"),
        )
    _check_period(table, year)
    accounts = _Accounts(table).read()
    data: dict[str, Any] = {"year": year, "accounts": accounts}
    if owner := spelled_as_recorded(network.facts, job.options.owner):
        data["owner"] = owner
    job.offer(
        TrialBalanceReported, data, job.day, table.sheet.place(table.start), stream=network.id
    )


def _column_for(year: int, heading: str) -> str | None:
    """Returns a heading's meaning. One that names the year counts, and one of another does not."""
    if dated := _DATED.search(heading):
        if (int(dated[1]), "01.01." in dated[0]) == (year, True) and "saldo" in heading.lower():
            heading = re.sub("(?i)saldo", "Anfangssaldo", heading)
        elif int(dated[1]) != year:
            return None
        heading = heading.replace(dated[0], " ")
    return LAYOUT.name_of(heading.strip())


def _check_period(table: Table, year: int) -> None:
    """Refuses a list that says it is of another year, and doubts one of a part of the year."""
    titles = _PRINTED_ON.sub("", " ".join(table.titles))
    days = [(int(month), 2000 + int(of)) for month, of in _DAY.findall(titles)]
    years = {*map(int, _YEAR.findall(titles)), *(of for _, of in days)}
    if years and year not in years:
        raise InvalidQuestion(
            "The file says {text}, and not {year}. Check {option}, or remove that title.",
            text=quoted(titles),
            year=year,
            option=Option("year"),
        )
    months = [month for month, of in days if of == year]
    months += (int(each) for both in _PERIODS.findall(titles) for each in both if each)
    months += (int(month) for month in re.findall(rf"(?<![0-9.])([01]?[0-9])[/.]{year}", titles))
    named = re.findall(rf"(\w+)\.? {year}", titles)
    months += (MONTHS[folded(word)] for word in named if folded(word) in MONTHS)
    if months and (max(months) < 12 or (months[1:] and min(months) > 1)):
        table.reader.note(
            "The file says {text}. A cost review needs the whole year, up to 31 December.",
            text=quoted(titles),
        )


class _Accounts:
    """Reads a table's accounts, and leaves out its totals and remarks."""

    def __init__(self, table: Table) -> None:
        self._table, self._balances = table, Balances(table)
        self._reader: Reader = table.reader
        self._found: dict[int | str, tuple[Record, Decimal]] = {}
        # The sum of the accounts so far, and each value that it has had before.
        self._sum, self._earlier_sums = _ZERO, {_ZERO}
        self._left_out: dict[Text, list[int]] = {AS_TOTAL: [], AS_REMARK: [], AS_HIDDEN: []}

    def read(self) -> list[dict[str, Any]]:
        table, sheet = self._table, self._table.sheet
        unread = [table.headings[c] for c in table.unknown if c not in self._balances.marks]
        note_unread(self._reader, sheet.place(table.start), unread)
        told = self._reader.named_rows(self._reader.options.read_rows, sheet)
        skips_hidden = omissions.skips_hidden(self._reader, sheet, (n for n, _ in table.rows), True)
        for record in table.every_row():
            number = record.number_in_file
            is_hidden = skips_hidden and (number in sheet.hidden or number in sheet.collapsed)
            if why := AS_HIDDEN if is_hidden else self._take(record, number in told):
                self._reader.tally.rows_read -= 1
                self._left_out[why].append(number)
        for why, numbers in self._left_out.items():
            if numbers:
                self._reader.leave_out(sheet, numbers, why)
        self._reader.raise_problems()
        self._require_balance()
        return [self._account(record, balance) for record, balance in self._found.values()]

    def _take(self, record: Record, is_told_to: bool) -> Text | None:
        """Adds a row's account, or returns as what the row is left out."""
        account, name = (words_in(record.raw(each)) for each in ("account", "name"))
        is_named_total = bool(_TOTAL.match(account) or _TOTAL.match(name))
        if re.search("(?i)summe|überschrift", words_in(record.raw("kind"))) and not is_told_to:
            return AS_TOTAL
        if not is_told_to and (_TOTAL.match(account) or not _ACCOUNT.fullmatch(account)):
            has_amounts = any(map(is_number, self._balances.cells_of(record)))
            if account and has_amounts and not is_named_total and not self._is_sum(record):
                record.complain("account", "{text} is no account's number", text=quoted(account))
            return AS_TOTAL if has_amounts else AS_REMARK
        if is_named_total and not is_told_to:
            if self._is_sum(record):
                return AS_TOTAL
            self._ask_whether_total(record)
        wanted = self._reader.options.year
        if record.year("year") not in (None, wanted) and self._table.is_first("year"):
            record.complain("year", "is not {year}", year=wanted)
        key, balance = account_key(account), self._balances.of(record)
        if key in self._found:
            first = self._found[key][0].place()
            record.complain("account", "stands in {place} too; give one sum", place=first)
        self._found[key] = record, balance
        self._earlier_sums.add(self._sum)
        self._sum = EXACT.add(self._sum, balance)
        return None

    def _is_sum(self, record: Record) -> bool:
        """Says whether a row's balance is the sum of some accounts just above it."""
        return EXACT.subtract(self._sum, self._balances.of(record)) in self._earlier_sums

    def _ask_whether_total(self, record: Record) -> None:
        if self._balances.of(record):
            where = self._table.sheet, record.number_in_file
            record.complain(
                "name",
                "is named like a total, but is not the sum of the rows above. Leave it out with "
                "{skip}, or read it with {read}",
                skip=row_option("skip_rows", *where),
                read=row_option("read_rows", *where),
            )

    def _require_balance(self) -> None:
        balances = [balance for _, balance in self._found.values()]
        debits = reduce(EXACT.add, (each for each in balances if each > 0), _ZERO)
        credits = EXACT.subtract(debits, self._sum)
        if self._sum:
            raise UnreadableFile(
                "{file} does not balance: its debit balances are {debits:,f} euros, and its credit "
                "balances {credits:,f}. It must hold all general ledger accounts, and no accounts "
                "of single customers or suppliers.",
                file=self._reader.file.name,
                debits=debits,
                credits=credits,
            )
        if not debits:
            raise UnreadableFile(
                "{file} has no account with a balance.", file=self._reader.file.name
            )
        for side, amount in (("Soll", debits), ("Haben", credits)):
            self._reader.tally.add((self._table.sheet.name, side, "€"), amount, amount)

    @staticmethod
    def _account(record: Record, balance: Decimal) -> dict[str, Any]:
        name = record.text("name")
        account = {"account": record.text("account"), "account_balance": balance}
        return account | {"name": name[:200]} if name else account
