"""The cost review: a company's books, the way from them to the form, and the regulator's draft."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Annotated, ClassVar

from pydantic import Field

from regledger.events.base import Fault, LabelledModel, NetworkKind, fault_at
from regledger.events.cap import YearEvent
from regledger.events.declarations import Subject
from regledger.events.fields import Amount, Day, Name, Remark, Share, one_of, text
from regledger.figures import constant, total
from regledger.law import periods
from regledger.law.capital.positions import COUNTING, NOT_TAKEN, POSITIONS, PROFIT_AND_LOSS
from regledger.law.capital.review import ACTIVITIES
from regledger.words import Label

MAX_ACCOUNTS = 50_000
IMPUTED_LINES = ("depreciation", "equity_return", "trade_tax", "debt_interest")
DRAFTED_LINES = (
    *(name for name, each in COUNTING.items() if each.statement == PROFIT_AND_LOSS),
    *IMPUTED_LINES,
)

AccountNumber = Annotated[str, text(40)]
Activity = Annotated[str, one_of("activity", ACTIVITIES)]


def account_key(account: str) -> int | str:
    """Returns what an account is known by: its number, or else its text.

    Exports write one number in several ways: 1800, 01800, 1 800, 1.800 and 1800.0.
    """
    whole = re.sub(r"(?<=[0-9]{4})[.,]0$", "", account)
    if re.fullmatch(r"[0-9]{1,40}|[0-9]{1,3}(?:[ .][0-9]{3}){1,9}", whole):
        return int(re.sub("[ .]", "", whole))
    return account.casefold()


def _sum(amounts: Iterable[Decimal]) -> Decimal:
    return total(map(constant, amounts)).value


class BooksEvent(YearEvent):
    """An event about one year's books of the operator, or with `owner` of a lessor or provider."""

    subject = Subject.REVIEW
    about: ClassVar[tuple[str, ...]] = ("year", "owner")
    in_template = False

    owner: Name | None = None

    labels = {"form_position": Label("Position in the form", "Position im Erhebungsbogen")}
    choice_labels = {
        **{name: each.title.de for name, each in POSITIONS.items()},
        **{name: title.de for name, title in ACTIVITIES.items()},
        NOT_TAKEN: "Wird nicht übernommen",
    }


class LedgerAccount(LabelledModel):
    account: AccountNumber
    name: Name | None = None
    account_balance: Amount

    labels = {
        "account": Label("Account", "Konto"),
        "account_balance": Label("Debit less credit", "Soll abzüglich Haben"),
    }


class TrialBalanceReported(BooksEvent):
    """The whole company's accounts at the year's end. A credit balance is negative."""

    type = "trial_balance_reported"
    german = "Summen- und Saldenliste gemeldet"
    looks_back = True
    uploaded_as = "trial-balance"
    example = {
        "year": 2020,
        "accounts": [
            {"account": "1800", "name": "Bank", "account_balance": "-900000"},
            {"account": "6020", "name": "Gehälter", "account_balance": "900000"},
        ],
    }

    accounts: list[LedgerAccount] = Field(min_length=2, max_length=MAX_ACCOUNTS)

    labels = {"accounts": Label("Accounts", "Konten")}

    def faults(self) -> Iterator[Fault]:
        seen = set()
        for index, each in enumerate(self.accounts):
            if account_key(each.account) in seen:
                yield fault_at(f"accounts.{index}.account", "appears twice")
            seen.add(account_key(each.account))
        if rest := _sum(each.account_balance for each in self.accounts):
            yield fault_at(
                "accounts", "do not balance: debits less credits are {rest:,f}", rest=rest
            )


class MappingRule(LabelledModel):
    account: AccountNumber
    last_account: AccountNumber | None = None
    form_position: Annotated[str, one_of("position", (*POSITIONS, NOT_TAKEN))]
    activity: Activity | None = None
    allocation_key: Name | None = None

    labels = {
        "last_account": Label("Up to account", "Bis Konto"),
        "activity": Label("Activity", "Tätigkeit"),
        "allocation_key": Label("Allocation key", "Verteilungsschlüssel"),
    }

    @property
    def span(self) -> tuple[int, int] | None:
        """Returns the first and the last number that it covers, or None if they are no numbers."""
        first, last = account_key(self.account), account_key(self.last_account or self.account)
        return (first, last) if isinstance(first, int) and isinstance(last, int) else None

    def faults(self) -> Iterator[Fault]:
        if self.last_account and not (self.span and self.span[0] <= self.span[1]):
            yield fault_at("last_account", "must be a number, and no lower than the first account")
        is_said = bool(self.activity or self.allocation_key) or self.form_position == NOT_TAKEN
        if not is_said or (self.activity and self.allocation_key):
            yield fault_at("activity", "give either an activity or an allocation key")


class AccountsMapped(BooksEvent):
    """Where each account or range goes. It also serves the years that have no mapping.

    An account or range within a wider range goes before that.
    """

    type = "accounts_mapped"
    german = "Konten zugeordnet"
    uploaded_as = "account-mapping"
    example = {
        "year": 2020,
        "rules": [
            {"account": "1800", "form_position": "Bilanz 2.4.6", "activity": "other_activities"},
            {
                "account": "6000",
                "last_account": "6099",
                "form_position": "GuV 6.1",
                "allocation_key": "Personal",
            },
        ],
    }

    rules: list[MappingRule] = Field(min_length=1, max_length=MAX_ACCOUNTS)

    labels = {"rules": Label("Mapping", "Zuordnung")}

    def faults(self) -> Iterator[Fault]:
        seen, spans = set(), []
        for index, rule in enumerate(self.rules):
            yield from ((f"rules.{index}.{name}", fault) for name, fault in rule.faults())
            covered = rule.span or account_key(rule.account)
            if covered in seen:
                yield fault_at(f"rules.{index}.account", "appears twice")
            seen.add(covered)
            if rule.span:
                spans.append((*rule.span, index))
        # The ranges that have begun and not yet ended, the widest first.
        around: list[tuple[int, int]] = []
        for first, last, index in sorted(spans, key=lambda span: (span[0], -span[1])):
            while around and around[-1][1] < first:
                around.pop()
            if around and around[-1][1] < last:
                yield fault_at(
                    f"rules.{index}.account",
                    "overlaps the range {first} to {last} only in part",
                    first=str(around[-1][0]),
                    last=str(around[-1][1]),
                )
            around.append((first, last))


class AllocationKeySet(BooksEvent):
    """A named key's shares of the activities (§ 6b Abs. 3 EnWG). It goes on in later years."""

    type = "allocation_key_set"
    german = "Verteilungsschlüssel festgelegt"
    about = ("year", "owner", "label")
    example = {
        "year": 2020,
        "label": "Personal",
        "activity_shares": {"electricity_network": "0.6", "other_activities": "0.4"},
    }

    label: Name
    activity_shares: dict[Activity, Share] = Field(min_length=1)

    labels = {"activity_shares": Label("Shares of the activities", "Anteile der Tätigkeiten")}

    def faults(self) -> Iterator[Fault]:
        if (whole := _sum(self.activity_shares.values())) != 1:
            yield fault_at(
                "activity_shares", "add up to {percent:f} %, and not to 100 %", percent=whole * 100
            )


class PositionsReported(BooksEvent):
    """The network's own amounts by position, in place of a trial balance. Income is positive."""

    type = "positions_reported"
    german = "Tätigkeitsabschluss gemeldet"
    looks_back = True
    example = {"year": 2019, "booked": {"GuV 6.1": "540000", "GuV 3": "40000"}}

    booked: dict[Annotated[str, one_of("position", POSITIONS)], Amount] = Field(min_length=1)

    labels = {"booked": Label("Booked amounts", "Gebuchte Beträge")}


class CostAdjusted(BooksEvent):
    """An addition to a position's booked amount, or with a minus a reduction, and its reason."""

    type = "cost_adjusted"
    german = "Hinzurechnung oder Kürzung gemeldet"
    about = ("year", "owner", "form_position", "reason")
    told_apart_by = "reason"
    example = {"year": 2020, "form_position": "GuV 6.1", "amount": "-12000", "reason": "Abfindung"}

    form_position: Annotated[str, one_of("position", COUNTING)]
    amount: Amount
    reason: Remark


class PositionDrafted(BooksEvent):
    """The `amount` that the regulator's draft recognises of one position or imputed cost."""

    type = "position_drafted"
    german = "Anhörung zu einer Kostenposition erhalten"
    is_dated_by_regulator = True
    about = ("year", "owner", "form_position")
    example = {"year": 2020, "form_position": "GuV 6.1", "amount": "500000"}

    form_position: Annotated[str, one_of("position", DRAFTED_LINES)]
    amount: Amount


class CostReviewOrdered(YearEvent):
    """The day by which the regulator wants the costs of a base `year`. No statute sets it."""

    type = "cost_review_ordered"
    german = "Frist der Kostenprüfung festgelegt"
    is_dated_by_regulator = True
    subject = Subject.REVIEW
    is_setting = True
    in_template = False
    example = {"year": 2021, "due_on": "2022-07-01"}

    due_on: Day

    labels = {"due_on": Label("Due on", "Abgabe bis")}

    def faults_in(self, network: NetworkKind) -> Iterator[Fault]:
        if not periods.based_on(network.sector, self.year):
            yield fault_at("year", "is no base year")
