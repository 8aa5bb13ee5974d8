"""The charges of a gas distribution network: its price sheet, its prices and their revenue."""
