"""Tables in plain text: .csv, .tsv and .txt. The encoding, the separator and the decimal mark are found out."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from .cells import LONE_SHEET, MAX_ROWS, PLAIN, Fault, Look, Refusal, Sheet

_SEPARATORS = "\t;|,"  # in order of preference
_SAMPLE = 200_000  # characters from which the separator is judged
_FIGURES_OF_A_STREAM = 3
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?\r?\n', re.IGNORECASE)
_BINARY = re.compile("[\x00-\x08\x0e-\x19]")
_RULE = re.compile(r"[-=:+| ]*[-=]{3}[-=:+| ]*")
_FIGURE = re.compile(r"[-+−]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?(?: ?[^\d\s.,;|][^\s,;|]*)?")
_THOUSANDS = re.compile(r"[-+−]?[1-9]\d{0,2}[.,]\d{3}(?![\d.,eE]).*")
# By decimal mark. With none, whole numbers.
_NUMBERS = {
    mark: re.compile(rf"[-+]?(?:\d+{fraction}?|{fraction})(?:[eE][-+]?\d{{1,2}})?")
    for mark, fraction in {".": r"(?:\.\d+)", ",": r"(?:,\d+)", "": "(?:(?!))"}.items()
}
_COMMENT_MARK = re.compile("^#(?= )", re.MULTILINE)
_WIDELY_SPACED = re.compile(r"\S+(?: \S+)*")
_SPACED = re.compile(r'"[^"]*"|\S+(?: [(\[][^)\]]*[)\]])?')


class TextBook:
    def __init__(self, text: str) -> None:
        self.visible = {LONE_SHEET: True}
        self.properties: dict[str, str] = {}
        if declared := _DECLARED_SEPARATOR.match(text):
            text = text[declared.end() :]
        separator = declared[1] if declared else _separator(text[:_SAMPLE])
        rows = _split_at(text, separator) if separator else _split_at_spaces(text)
        filled = ((number, row) for number, row in enumerate(rows, start=1) if _has_content(row))
        self._rows = dict(islice(filled, MAX_ROWS + 1))
        if separator:
            _check_quotes(self._rows, separator)
        if separator == ",":
            _check_commas(self._rows)
        mark, is_proven = _decimal_mark({cell for row in self._rows.values() for cell in row})
        # Beside commas the mark is a point. Beside semicolons it is most likely a comma.
        self._number = _NUMBERS[mark if is_proven or (separator, mark) in ((",", "."), (";", ",")) else ""]
        self._is_proven = is_proven

    def sheet(self, name: str, most_rows: int = MAX_ROWS) -> Sheet:
        sheet = Sheet(name, most_rows)
        for number, row in self._rows.items():
            for column, text in enumerate(row, start=1):
                if self._number.fullmatch(text):
                    value = float(text.replace(",", "."))
                    look = Look(typed=text, in_doubt="," in text and not self._is_proven)
                    sheet.put(number, column, value, PLAIN if text == f"{value:.15g}" else look)
                elif text:
                    sheet.put(number, column, Fault.named_by(text) or text)
            if sheet.overflows:
                break
        return sheet


def decode(data: bytes) -> str | None:
    """The text, or None if the bytes are not text.

    >>> {decode("°C".encode(name)) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")}
    {'°C'}
    """
    start = data[:2000]
    zeros = start[::2].count(0), start[1::2].count(0)
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encodings = ["utf-32"]
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif max(zeros) > len(start) / 4:
        encodings = ["utf-16-be" if zeros[0] > zeros[1] else "utf-16-le"]
    else:
        encodings = ["utf-8-sig", "cp1252", "latin-1"]
    for encoding in encodings:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        return None if _BINARY.search(text) else text
    return None


def _has_content(row: Sequence[str]) -> bool:
    return any(cell and not _RULE.fullmatch(cell) for cell in row)


def _figures(cells: Iterable[str]) -> int:
    return sum(bool(_FIGURE.fullmatch(cell.strip(' "'))) for cell in cells)


def _is_data(cells: Iterable[str]) -> bool:
    return _figures(cells) >= _FIGURES_OF_A_STREAM


def _separator(sample: str) -> str:
    """The one that sets most figures apart, in lines that have several; or none, where spaces do that.

    >>> _separator("H1;170,5;60,2;3"), _separator("1, 170, 60"), _separator("H1 170,5 60,2 3")
    (';', ',', '')
    """
    lines = [line for line in sample.splitlines() if line.strip()][:200]

    def figures(separator: str | None) -> int:
        return sum(count for line in lines if (count := _figures(line.split(separator))) > 1)

    best = max(_SEPARATORS, key=figures)
    if not figures(best) and not figures(None):
        return max(_SEPARATORS, key=sample.count)
    return best if 2 * figures(best) >= figures(None) else ""


def _split_at(text: str, separator: str) -> Iterator[list[str]]:
    lines = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    try:
        yield from ([cell.strip() for cell in row] for row in lines)
    except csv.Error:
        raise Refusal(
            f"has a cell too long to be one, by line {lines.line_num}. Look for a stray quote mark."
        ) from None


def _check_quotes(rows: dict[int, list[str]], separator: str) -> None:
    for number, row in rows.items():
        swallowed = (line for cell in row if "\n" in cell for line in cell.split("\n"))
        if any(_is_data(line.split(separator)) for line in swallowed):
            raise Refusal(f"has a quote mark in row {number} that is not closed. Close it, or delete it.")


def _check_commas(rows: dict[int, list[str]]) -> None:
    """Where commas part both cells and decimals, a row outgrows its header and its figures slip sideways."""
    width, names = 0, {row[0] for row in rows.values()} - {""}
    for number, row in rows.items():
        if not _is_data(row):
            width = max(width, len(row))
        elif width >= _FIGURES_OF_A_STREAM and any(cell.isdecimal() or cell in names for cell in row[width:]):
            raise Refusal(
                f"has more cells in row {number} than its header has. If a figure or a name there has a comma in it, "
                "put it in quote marks, or part the cells with semicolons."
            )


def _split_at_spaces(text: str) -> list[list[str]]:
    """Columns parted by two spaces or more, or else by one. A blank cell shows only where the columns line up."""
    lines = _COMMENT_MARK.sub(" ", text.expandtabs()).splitlines()
    wide, narrow = ([list(pattern.finditer(line)) for line in lines] for pattern in (_WIDELY_SPACED, _SPACED))
    is_data = [_is_data(_texts(row)) for row in narrow]
    mixed = [own if data else other for own, other, data in zip(narrow, wide, is_data, strict=True)]
    for rows in (wide, narrow, mixed):
        widest = max((len(row) for row, data in zip(rows, is_data, strict=True) if data), default=0)
        headers = [len(row) for row, data in zip(rows, is_data, strict=True) if not data and len(row) >= widest]
        if widest < _FIGURES_OF_A_STREAM or not headers:
            continue
        width = min(headers)
        full = [row for row in rows if len(row) == width]
        spans = [(min(c.start() for c in cells), max(c.end() for c in cells)) for cells in zip(*full, strict=True)]
        placed = [_line_up(row, spans) if rows is wide else None for row in rows]
        if all(own or len(row) == width or not data for own, row, data in zip(placed, rows, is_data, strict=True)):
            # A row of units has none for the names.
            return [own or [""] * (len(row) == width - 1) + _texts(row) for own, row in zip(placed, rows, strict=True)]
    raise Refusal(
        "has no table whose columns can be told apart. Part the cells with tabs, commas or semicolons, under a header."
    )


def _texts(row: Iterable[re.Match[str]]) -> list[str]:
    return [cell[0].strip('"') for cell in row]


def _line_up(row: Sequence[re.Match[str]], spans: Sequence[tuple[int, int]]) -> list[str] | None:
    """Each cell in the one column that it stands in, if all do."""
    cells = [""] * len(spans)
    for cell in row:
        columns = [n for n, (start, end) in enumerate(spans) if cell.start() < end and start < cell.end()]
        if len(columns) != 1 or cells[columns[0]]:
            return None
        cells[columns[0]] = cell[0].strip('"')
    return cells


def _decimal_mark(cells: Iterable[str]) -> tuple[str, bool]:
    """The one mark that the figures have, if any, and whether one of them proves that it does not group thousands.

    >>> _decimal_mark(["1,500", "2,5"]), _decimal_mark(["1.500"]), _decimal_mark(["1,500", "2.5"])
    ((',', True), ('.', False), ('', False))
    """
    figures = [cell for cell in cells if _FIGURE.fullmatch(cell)]
    marks = [mark for mark in ".," if any(mark in figure for figure in figures)]
    if len(marks) != 1 or any(not _NUMBERS[marks[0]].fullmatch(figure) for figure in figures if marks[0] in figure):
        return "", False
    return marks[0], any(marks[0] in figure and not _THOUSANDS.fullmatch(figure) for figure in figures)
