"""The cost review's further answers as tables."""

from regledger import answers
from regledger.answers.review import ClassMember
from regledger.questions.table import Number, Report, Row, Table, amount
from regledger.reports.efficiency import percent
from regledger.reports.model import Words


def cost_effect(answer: answers.CostEffect, w: Words) -> Report:
    shares = [Number(each, "factor") for each in (*answer.per_euro.values(), answer.factor)]
    head: list[str | int] = ["", *answer.per_euro, w("Total")]
    per_euro = Table(w("One euro in the base year"), head, [Row([w("In the cap"), *shares])])
    rows = [
        Row(
            [
                f"{each.title} ({each.owner})" if each.owner else each.title,
                amount(each.claimed),
                amount(each.worth),
                *(amount(value) if each.cut else None for value in (each.cut, each.cost_of_cut)),
            ]
        )
        for each in answer.positions
    ]
    head = ["", *w.headings("Claimed | Over the period | Cut | The cut over the period")]
    tables = [per_euro, *([Table(w("What each position is worth"), head, rows)] if rows else [])]
    return Report(answer.name, w.subtitle(answer), tables, answer.notes)


def form_notes(answer: answers.FilledForm, w: Words) -> list[str]:
    notes = [w("The form's network costs are {total:,f} euros.", total=answer.total)]
    if answer.by_hand:
        notes.append(w("Fill in these sheets by hand: {names}.", names=", ".join(answer.by_hand)))
    if answer.further_forms:
        names = ", ".join(answer.further_forms)
        notes.append(w("Each of these has a form of its own: {names}.", names=names))
    return [*notes, *answer.notes]


def _class_of(member: ClassMember, w: Words) -> str:
    region = w("East") if member.region == "east" else w("West")
    return f"{region}, {w('dense') if member.is_dense else w('sparse')}"


def structure(answer: answers.StructureComparison, w: Words) -> Report:
    tables = []
    for level in answer.levels:
        unit = "€/kVA" if "/" in level.level else "€/km"
        head = [w("Network"), w("Class"), f"{w('Costs')} {unit}", w("Above its class")]
        head += f"{w('Revenue')} {unit}", "ct/kWh"
        rows = [
            Row(
                [
                    each.id,
                    _class_of(each, w),
                    amount(each.unit_costs),
                    percent(each.above_class),
                    amount(each.unit_revenue),
                    Number(each.mean_charge, "euro"),
                ]
            )
            for each in level.members
        ]
        title = w(
            "{level}: dense above {limit:,f} kWh/km²", level=level.level, limit=level.threshold
        )
        tables.append(Table(title, head, rows))
    return Report(w("Comparison by structure class"), "", tables, answer.notes)


def reference(answer: answers.ReferenceComparison, w: Words) -> Report:
    rows = [
        Row(
            [
                each.id,
                amount(each.costs),
                amount(each.reference_costs),
                Number(each.ratio, "factor"),
                percent(each.efficiency),
            ]
        )
        for each in answer.operators
    ]
    head = w.headings("Operator | Costs | Reference network | Ratio | Efficiency")
    return Report(w("Relative reference networks"), "", [Table("", head, rows)], answer.notes)
