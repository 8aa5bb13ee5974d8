"""The transmission operators' joint statements."""

from regledger.answers.statements import Congestion, Equalisation, Instalment, Transfer
from regledger.questions.table import Cell, Report, Row, Table, figure, figures
from regledger.reports.model import Words


def congestion(answer: Congestion, w: Words) -> Report:
    year = answer.year

    def costs(of_year: int) -> str:
        return f"{w.title('congestion_costs')} {of_year}"

    def line(name: str, is_total: bool = False) -> Row:
        return Row([w.title(name), figure(getattr(answer, name), name, year)], is_total)

    rows = [Row([costs(y), figure(c, "congestion_costs", y)]) for y, c in answer.history.items()]
    rows += [line("trend"), line("correction"), line("reference", is_total=True)]
    if answer.costs is not None:
        rows.append(Row([costs(year), figure(answer.costs, "congestion_costs", year)]))
        rows += [line("saving"), line("incentive", is_total=True)]
    operators = []
    for name, share in answer.shares.items():
        part = figure(answer.operators.get(name), "congestion_incentive", answer.cap_year, name)
        operators.append(
            Row([w.network(name), figure(share, "congestion_share", year, name), part])
        )
    parts = Table(
        w("In the caps of {cap_year}", cap_year=answer.cap_year),
        [w("Network"), w("Share"), w("Amount")],
        operators,
    )
    joint = Table(w("Reference and incentive"), ["", year], rows)
    return Report(
        w("Congestion incentive {year}", year=year),
        f"§ 17 ARegV · {w.when(answer)} · {w('euros')}",
        [joint, parts] if parts.rows else [joint],
        answer.notes,
    )


def equalisation(answer: Equalisation, w: Words) -> Report:
    year, names = answer.year, ("cap_basis", "forecast_revenue", "surplus")
    share = w.number(answer.uniform_share, "fraction")
    forecast = Table(
        f"{w('Forecast')} ({w.title('uniform_share', share)})",
        [w("Network"), *map(w.title, names)],
        [
            Row([w.network(network), *figures(row, names, year, network)])
            for network, row in answer.operators.items()
        ],
    )
    transfers = Table(
        w("Payments"),
        w.headings("Payer | Payee | Amount | Paid"),
        [
            Row(
                [
                    *map(w.network, (t.payer, t.payee)),
                    *_due_and_paid(t, "transfer", year, f"{t.payer}/{t.payee}"),
                ]
            )
            for t in answer.transfers
        ],
    )
    return Report(
        w("Equalisation {year}", year=year),
        f"§ 14c StromNEV · {w.when(answer)} · {w('euros')}",
        [forecast, transfers, *(_instalments(transfer, year, w) for transfer in answer.transfers)],
        answer.notes,
    )


def _instalments(transfer: Transfer, year: int, w: Words) -> Table:
    payer, payee = transfer.payer, transfer.payee
    rows = []
    for part in transfer.instalments:
        amounts = _due_and_paid(part, "instalment", year, f"{payer}/{payee}/{part.month}")
        rows.append(Row([part.month, part.due_on, *amounts]))
    title = w("Instalments from {payer} to {payee}", payer=w.network(payer), payee=w.network(payee))
    head = w.headings("Month | Due on | Amount | Paid")
    return Table(title, head, rows, is_detail=True)


def _due_and_paid(payment: Transfer | Instalment, name: str, year: int, of: str) -> list[Cell]:
    return [figure(payment.amount, name, year, of), figure(payment.paid, "paid", year, of)]
