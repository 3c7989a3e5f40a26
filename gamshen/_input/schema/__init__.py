"""Each sheet, column and setting, declared once, for the reader, the written workbooks and the manual."""

from .field import Field, Schema
from .settings import SETTING_FIELDS
from .sheets import (
    ALTERNATIVES,
    EXISTING,
    MATCHES,
    NETWORK,
    PERIODS,
    SCHEMAS,
    SETTINGS,
    STREAMS,
    UNCERTAINTY,
    UTILITIES,
)

__all__ = [
    "ALTERNATIVES",
    "EXISTING",
    "MATCHES",
    "NETWORK",
    "PERIODS",
    "SCHEMAS",
    "SETTINGS",
    "SETTING_FIELDS",
    "STREAMS",
    "UNCERTAINTY",
    "UTILITIES",
    "Field",
    "Schema",
]
