"""Each sheet, column and setting, declared once, for the reader, the written workbooks and the manual."""

from .field import Field, Schema
from .fluids import STREAMS, UTILITIES
from .scenarios import SCENARIOS
from .settings import SETTING_FIELDS
from .sheets import (
    ALTERNATIVES,
    COST_LAWS,
    EXISTING,
    FEWER_CHANGEOVERS,
    MATCHES,
    NETWORK,
    PERIODS,
    SCHEMAS,
    SETTINGS,
    UNCERTAINTY,
)

__all__ = [
    "ALTERNATIVES",
    "COST_LAWS",
    "EXISTING",
    "FEWER_CHANGEOVERS",
    "MATCHES",
    "NETWORK",
    "PERIODS",
    "SCENARIOS",
    "SCHEMAS",
    "SETTINGS",
    "SETTING_FIELDS",
    "STREAMS",
    "UNCERTAINTY",
    "UTILITIES",
    "Field",
    "Schema",
]
