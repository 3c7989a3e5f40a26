"""Moved."""

from .._studies.reproduce.comparison import published_design

__all__ = ["published_design"]
