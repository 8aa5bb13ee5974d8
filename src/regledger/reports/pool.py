"""The transmission operators' joint statements."""

from regledger.answers.statements import Congestion, Equalisation, Transfer
from regledger.questions.table import Report, Row, Table, figure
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
    parts = Table(
        w(f"In the caps of {answer.cap_year}", f"In den Erlösobergrenzen {answer.cap_year}"),
        [w("Network", "Netz"), w("Share", "Anteil"), w("Amount", "Betrag")],
        [
            Row(
                [
                    name,
                    figure(share, "congestion_share", year, name),
                    figure(
                        answer.operators.get(name), "congestion_incentive", answer.cap_year, name
                    ),
                ]
            )
            for name, share in answer.shares.items()
        ],
    )
    joint = Table(w("Reference and incentive", "Referenzwert und Beteiligung"), ["", year], rows)
    return Report(
        w(f"Congestion incentive {year}", f"Anreiz für Engpassmanagement {year}"),
        f"§ 17 ARegV · {w.when(answer)} · {w('euros', 'Euro')}",
        [joint, parts] if parts.rows else [joint],
        answer.notes,
    )


def equalisation(answer: Equalisation, w: Words) -> Report:
    year, names = answer.year, ("cap_basis", "forecast_revenue", "surplus")
    share = w.number(answer.uniform_share, "fraction")
    forecast = Table(
        f"{w('Forecast', 'Prognose')} ({w.title('uniform_share', share)})",
        [w("Network", "Netz"), *map(w.title, names)],
        [
            Row([network, *(figure(getattr(row, name), name, year, network) for name in names)])
            for network, row in answer.operators.items()
        ],
    )
    transfers = Table(
        w("Payments", "Ausgleichszahlungen"),
        w.headings("Payer,Payee,Amount,Paid", "Zahler,Empfänger,Betrag,Gezahlt"),
        [
            Row(
                [
                    t.payer,
                    t.payee,
                    figure(t.amount, "transfer", year, f"{t.payer}/{t.payee}"),
                    figure(t.paid, "paid", year, f"{t.payer}/{t.payee}"),
                ]
            )
            for t in answer.transfers
        ],
    )
    return Report(
        w(f"Equalisation {year}", f"Ausgleich zwischen Übertragungsnetzen {year}"),
        f"§ 14c StromNEV · {w.when(answer)} · {w('euros', 'Euro')}",
        [forecast, transfers, *(_instalments(transfer, year, w) for transfer in answer.transfers)],
        answer.notes,
    )


def _instalments(transfer: Transfer, year: int, w: Words) -> Table:
    payer, payee = transfer.payer, transfer.payee
    return Table(
        w(f"Instalments from {payer} to {payee}", f"Raten von {payer} an {payee}"),
        w.headings("Month,Due on,Amount,Paid", "Monat,Fällig am,Betrag,Gezahlt"),
        [
            Row(
                [
                    part.month,
                    part.due_on,
                    figure(part.amount, "instalment", year, f"{payer}/{payee}/{part.month}"),
                    figure(part.paid, "paid", year, f"{payer}/{payee}/{part.month}"),
                ]
            )
            for part in transfer.instalments
        ],
        is_detail=True,
    )
