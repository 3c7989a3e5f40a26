"""Optimising the duties and splits of one structure by Newton's method. Start at `relax.py`."""
