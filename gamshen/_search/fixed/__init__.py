"""Duties and splits for hardware whose piping is fixed, by linear programs whose rows come from the rating."""
