"""Transfers (§ 26 ARegV): the layer that combines the figures of several networks.

The packages below it work out one network, and know nothing of transfers. `replacements.py` lists
the steps that this layer does in another way.
"""
