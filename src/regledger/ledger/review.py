"""What a ledger can be asked about the cost review."""

import os
from decimal import Decimal
from typing import Unpack

from regledger import answers
from regledger.files.source import File
from regledger.ledger.gateway import Gateway, When
from regledger.questions.review import form, mapping, structure, worth
from regledger.reports.csv_file import rows_as_csv

Given = str | os.PathLike[str] | File


def _file(given: Given) -> File:
    return given if isinstance(given, File) else File.at(given)


class ReviewQueries:
    _gateway: Gateway

    def cost_effect(self, network: str, year: int, **when: Unpack[When]) -> answers.CostEffect:
        """What each position of a base year, or a cut in it, means for the caps of the period."""
        with self._gateway.view(when, network) as (_, view):
            return worth.cost_effect(view, network, year)

    def cost_form(
        self,
        network: str,
        year: int,
        blank: Given,
        *,
        owner: str | None = None,
        layout: Given | None = None,
        **when: Unpack[When],
    ) -> answers.FilledForm:
        """Fills a base year's costs into a blank copy of the regulator's form.

        `owner` names a lessor or service provider. `layout` says where the cells are, if the form
        is not that of period 4 for electricity.
        """
        files = _file(blank), _file(layout) if layout else None
        with self._gateway.view(when, network) as (_, view):
            return form.cost_form(view, network, year, files[0], owner, files[1])

    def account_mapping(
        self, network: str, year: int, *, owner: str | None = None, **when: Unpack[When]
    ) -> bytes:
        """A year's mapping and its unmapped accounts as CSV, which the import reads again."""
        with self._gateway.view(when, network) as (_, view):
            return rows_as_csv(list(mapping.as_rows(view.network(network), year, owner)))

    def structure(
        self, year: int, *, threshold: Decimal | int | str | None = None, **when: Unpack[When]
    ) -> answers.StructureComparison:
        """Compares the electricity distribution networks by structure class, at a year's prices."""
        with self._gateway.view(when) as (_, view):
            return structure.of_ledger(view, year, threshold)
