"""Workbooks that regledger writes: the export with live formulas, and the template for input."""
