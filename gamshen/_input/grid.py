"""Moved to files/cells.py."""

from .files.cells import *  # noqa: F403
