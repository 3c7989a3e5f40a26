"""The memory of one chain, and the simplest ways to change it. Start at `layout.py`."""
