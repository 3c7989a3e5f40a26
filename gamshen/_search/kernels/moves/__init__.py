"""Changing the structure: the edits, closing their balances, and numbering the stages. Start at `edits.py`."""
