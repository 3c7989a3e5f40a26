"""`gamshen.template` and `gamshen.tables`."""

from __future__ import annotations

import os
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from .._errors import GamshenWarning

if TYPE_CHECKING:
    from pandas import DataFrame

    from .._input.files import Source


def template(path: str | os.PathLike[str], *, example: int | str | None = None, source: Source | None = None) -> Path:
    """Write a new case workbook to edit, as `gamshen template` does. Never overwrites a file.

    `example` is the paper's 1, 2 or 3, or "retrofit". `source` is a stream table to build the case round, or a result
    whose design becomes the Existing sheet.
    """
    from .._studies.template import write_template

    for line in write_template(Path(path), example, source).warnings:
        warnings.warn(line, GamshenWarning, 2)
    return Path(path)


def tables(source: Source) -> dict[str, DataFrame]:
    """A case as DataFrames by sheet name, in the plain layout. Every function here takes them in place of a path."""
    from .._studies.template import tables

    return tables(source, lambda line: warnings.warn(line, GamshenWarning, 4))
