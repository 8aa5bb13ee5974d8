"""Fills an owner's assets and contributions into the cost form."""

from collections.abc import Iterator
from decimal import Decimal

from regledger.calculations.capital.books import Books
from regledger.calculations.capital.owner import Owner
from regledger.calculations.capital.register import Holding
from regledger.events.labels import choice
from regledger.figures import ZERO, Figure, Kind, Note, Wording, rounded, total
from regledger.files.cost_form.layout import FormLayout
from regledger.law.capital.depreciation import CONTRIBUTION_YEARS, Asset
from regledger.law.capital.review import YEARS_COMPARED
from regledger.questions.review.form_cells import FormCells, Row

_ONLY_AS_SUMS = Wording(
    Kind.MISSING,
    "These are recorded as stated book values. They are in the form's totals, but their rows must "
    "be filled in by hand: {items}.",
)
_LATER_RESIDUAL = Wording(
    Kind.MISSING, "The form has no column for the later residual value of these assets: {items}."
)
_AS_BKZ = Wording(
    Kind.REMARK,
    "The register does not tell the kinds of contribution apart, so all stand as "
    "Baukostenzuschüsse.",
)
# The number that the form gives to the operator's original network.
_NETWORK = 1


def fill(form: FormCells, layout: FormLayout, owner: Owner) -> Iterator[Note]:
    books, lists = owner.books, layout.lists
    first = books.year - YEARS_COMPARED + 1
    fixed = [each for each in books.counted if each.kind == "fixed_assets"]
    held = [each for each in fixed if _is_held(each.asset, books.year)]
    gone = [each for each in fixed if first <= (each.asset.disposed_in or 0) <= books.year]
    form.put_rows(lists["assets"], (_asset(owner, each, first) for each in (*held, *gone)))
    form.put_rows(lists["disposals"], map(_disposal, gone))
    form.put_rows(lists["further_assets"], _further_assets(books, layout))
    contributions = list(_contributions(books, len(lists["contributions"].row_numbers)))
    form.put_rows(lists["contributions"], contributions)
    if any(contributions):
        yield _AS_BKZ()
    for row in (each for each in books.stated if each.kind in ("fixed_assets", "contributions")):
        yield _ONLY_AS_SUMS(item=choice(row.kind))
    for each in (each for each in held if each.asset.known and each.asset.known[0] >= first):
        yield _LATER_RESIDUAL(item=f"{each.group.name} {each.asset.year}")


def _is_held(asset: Asset, year: int) -> bool:
    return asset.disposed_in is None or asset.disposed_in > year


def _cents(amount: Figure) -> Decimal:
    return rounded(amount.value)


def _values(books: Books, holding: Holding) -> dict[str, Figure]:
    in_year = books.in_year(holding, books.year)
    closing = holding.asset.residual(books.year)
    return {
        "opening": in_year.mean * 2 - closing,
        "depreciation": in_year.depreciation,
        "closing": closing,
    }


def _asset(owner: Owner, holding: Holding, first: int) -> Row:
    asset, values = holding.asset, _values(owner.books, holding)
    row: Row = {"network": _NETWORK, "group": holding.group.name, "year": asset.year}
    row["earlier_cost" if asset.year < first else "later_cost"] = asset.cost.value
    if is_held := _is_held(asset, owner.books.year):
        row["earlier_residual"] = _cents(asset.residual(first - 1)) if asset.year < first else None
        row |= {name: _cents(amount) for name, amount in values.items()}
    else:
        row["disposed"] = asset.cost.value
    if is_held and asset.is_old and values["opening"].value:
        factor = owner.factor(holding)
        row |= {f"revalued_{name}": _cents(amount * factor) for name, amount in values.items()}
    for number, year in enumerate(range(first, first + YEARS_COMPARED), 1):
        life = asset.change[1] if asset.change and asset.change[0] <= year else asset.life
        row[f"life_{number}"] = life.value if life and year >= asset.year else None
    return row


def _disposal(holding: Holding) -> Row:
    asset = holding.asset
    assert asset.disposed_in
    row: Row = {"network": _NETWORK, "group": holding.group.name, "year": asset.year}
    residual = _cents(asset.residual(asset.disposed_in - 1))
    return row | {"disposed_in": asset.disposed_in, "cost": asset.cost.value, "residual": residual}


def _further_assets(books: Books, layout: FormLayout) -> Iterator[Row]:
    year, words = books.year, layout.words.model_dump()
    for holding in (each for each in books.counted if each.kind != "fixed_assets"):
        asset = holding.asset
        if _is_held(asset, year) and books.in_year(holding, year).mean.value:
            row: Row = {"network": _NETWORK, "kind": words[holding.kind], "year": asset.year}
            row |= {"cost": asset.cost.value, "life": asset.life.value if asset.life else None}
            yield row | {name: _cents(amount) for name, amount in _values(books, holding).items()}
    for stated in (each for each in books.stated if each.kind in words):
        values, written_off = stated.row.residual_values, stated.in_year(year).depreciation
        row = {"network": _NETWORK, "kind": words[stated.kind], "label": stated.label}
        row |= {"year": stated.acquired, "depreciation": _cents(written_off)}
        yield row | {"opening": values.get(year - 1, 0), "closing": values.get(year, 0)}
    if books.under_construction.value and all(e.kind != "under_construction" for e in books.stated):
        opening, closing = (_cents(books.under_construction_in(when)) for when in (year - 1, year))
        row = {"network": _NETWORK, "kind": words["under_construction"], "year": year}
        yield row | {"opening": opening, "closing": closing}


def _contributions(books: Books, count: int) -> Iterator[Row]:
    is_stated = any(each.kind == "contributions" for each in books.stated)
    for year in range(books.year - count + 1, books.year + 1):
        reports = (each for each in books.additions if each.year == year and not is_stated)
        amount = total(books.register.contributions(each, books.year) or ZERO for each in reports)
        release, years_left = (
            amount / CONTRIBUTION_YEARS,
            year + CONTRIBUTION_YEARS - books.year - 1,
        )
        row: Row = {"amount": amount.value, "release": _cents(release)}
        yield row | {"residual": _cents(release * years_left)} if amount.value else {}
