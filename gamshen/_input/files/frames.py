"""pandas DataFrames in place of a file: each is a sheet, with its header on top."""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from numbers import Real

import numpy as np
import pandas as pd

from .cells import LONE_SHEET, MAX_ROWS, Content, Fault, Refusal, Sheet


class FrameBook:
    def __init__(self, source: object) -> None:
        frames = {LONE_SHEET: source} if isinstance(source, pd.DataFrame) else source
        if not isinstance(frames, Mapping):
            raise Refusal(
                f"cannot be a {type(source).__name__}. Give a path, a DataFrame of streams, or a dict of DataFrames."
            )
        for name, frame in frames.items():
            if not isinstance(frame, pd.DataFrame):
                raise Refusal(f'must be DataFrames, but "{name}" is a {type(frame).__name__}.')
        self._frames: dict[str, pd.DataFrame] = {str(name): frame for name, frame in frames.items()}
        self.visible = dict.fromkeys(self._frames, True)
        self.properties: dict[str, str] = {}

    def sheet(self, name: str, most_rows: int = MAX_ROWS) -> Sheet:
        sheet = Sheet(name, most_rows)
        for number, row in enumerate(_rows(self._frames[name]), start=1):
            for column, value in enumerate(row, start=1):
                sheet.put(number, column, _content(value))
            if sheet.overflows:
                break
        return sheet


def _rows(frame: pd.DataFrame) -> Iterator[Sequence[object]]:
    """An index comes first, unless it only counts the rows. So does the header, unless it only counts the columns."""
    index = frame.index
    levels = [n for n, name in enumerate(index.names) if name or index.get_level_values(n).dtype.kind not in "iu"]
    levels = [n for n in levels if index.names[n] not in frame.columns]
    if levels or list(frame.columns) != list(range(frame.shape[1])):
        for level in range(frame.columns.nlevels):
            names = [None if level else index.names[n] or "Name" for n in levels]
            yield [*names, *_as_typed(list(frame.columns.get_level_values(level)))]
    labels = [index.get_level_values(n) for n in levels]
    for *own, row in zip(*labels, frame.itertuples(index=False, name=None), strict=True):
        yield [*own, *row]


def _as_typed(headers: list[object]) -> Iterator[object]:
    """Undo the names that pandas gives to blank and to repeated headers when it reads a file.

    >>> list(_as_typed(["T in", "Unnamed: 1", "T in.1", "Case 1.1"]))
    ['T in', None, 'T in', 'Case 1.1']
    """
    for header in headers:
        if isinstance(header, str) and (repeat := re.fullmatch(r"(.+)\.\d+", header)) and repeat[1] in headers:
            yield repeat[1]
        else:
            yield None if str(header).startswith("Unnamed: ") else header


def _content(value: object) -> Content | None:
    if isinstance(value, str):
        return Fault.named_by(value) or value
    if isinstance(value, list | tuple | set | np.ndarray):
        return "; ".join(map(str, value))
    if value is None or value is pd.NA or value is pd.NaT:
        return None
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, Real | Decimal):
        return float(value) if value == value else None
    return value.replace(tzinfo=None) if isinstance(value, datetime) else str(value)
