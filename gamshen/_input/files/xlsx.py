"""Office Open XML workbooks: .xlsx and .xlsm."""

import re
from collections.abc import Iterator
from datetime import datetime
from functools import cached_property, lru_cache
from typing import IO, cast
from xml.etree.ElementTree import Element, XMLPullParser, iterparse
from zipfile import ZipFile

from .cells import MAX_ROWS, PLAIN, UNCALCULATED, Content, Fault, Look, Sheet
from .number_formats import dated, look_of
from .package import Package

_CHUNK = 1 << 17
_TRUE = ("1", "true")
_REFERENCE = re.compile(r"\$?([A-Za-z]+)\$?(\d+)")
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_ROW_START = re.compile(rb"<(?:\w+:)?row[ >]")
# How the tags of a value, an inline string and a formula end.
_SIGNS_OF_CONTENT = (b"v>", b"is>", b"f>", b"f ")


class XlsxBook(Package):
    def __init__(self, archive: ZipFile) -> None:
        super().__init__(archive, "workbook.xml")
        book = self.tree(self.main)
        self.visible: dict[str, bool] = {}
        self._parts: dict[str, str] = {}
        for sheet in book.iterfind("{*}sheets/{*}sheet"):
            link = next((value for key, value in sheet.attrib.items() if key.endswith("}id")), None)
            kind, part = self.links.get(link, ("", ""))
            if kind == "worksheet":
                name = _unescape(sheet.attrib["name"])
                self.visible[name] = sheet.get("state", "visible") == "visible"
                self._parts[name] = part
        self._from_1904 = any(e.get("date1904") in _TRUE for e in book.iterfind("{*}workbookPr"))
        # Programs that cannot calculate save 0 for every formula, and ask Excel to calculate on opening.
        self._zeros_are_unsaved = any(e.get("fullCalcOnLoad") in _TRUE for e in book.iterfind("{*}calcPr"))

    def sheet(self, name: str, most_rows: int = MAX_ROWS) -> Sheet:
        sheet, merged, number = Sheet(name, most_rows), [], 0
        with self.open(self._parts[name]) as file:
            for element in _elements(file):
                if element.tag.endswith("}row"):
                    number = int(element.get("r", number + 1))
                    self._read_row(sheet, number, element)
                    element.clear()
                    if sheet.overflows:
                        break
                elif element.tag.endswith("}mergeCell") and len(ends := _places(element.get("ref", ""))) == 2:
                    merged.append((*ends[0], *ends[1]))
        sheet.merge(merged)
        return sheet

    def _read_row(self, sheet: Sheet, number: int, row: Element) -> None:
        column = 0
        for cell in row:
            column = _column(reference.rstrip("$0123456789")) if (reference := cell.get("r")) else column + 1
            if len(cell):
                look = self._looks.get(cell.get("s", "0"), PLAIN)
                sheet.put(number, column, self._content(cell, look), look)
        if row.get("hidden") in _TRUE and number in sheet.rows:
            sheet.hidden_rows.add(number)

    def _content(self, cell: Element, look: Look) -> Content | None:
        parts = {part.tag.rpartition("}")[2]: part for part in cell}
        kind, text = cell.get("t", "n"), parts["v"].text if "v" in parts else None
        if "is" in parts:
            return _string(parts["is"])
        if "f" in parts:
            is_empty_text = kind == "str" and "v" in parts
            if (not text and not is_empty_text) or (text == "0" and self._zeros_are_unsaved):
                return UNCALCULATED
        if not text:
            return None
        if kind in ("str", "inlineStr"):
            return ("f" in parts and Fault.named_by(text)) or _unescape(text)
        if kind == "s":
            return self._strings[int(text)]
        if kind == "b":
            return text in _TRUE
        if kind == "e":
            return Fault.error(text)
        if kind == "d":
            return datetime.fromisoformat(text).replace(tzinfo=None) if "-" in text else text
        return dated(float(text), look, self._from_1904)

    @cached_property
    def _strings(self) -> list[str]:
        strings = []
        for part in self.linked("sharedStrings"):
            with self.open(part) as file:
                for _, element in iterparse(file):
                    if element.tag.endswith("}si"):
                        strings.append(_string(element))
                        element.clear()
        return strings

    @cached_property
    def _looks(self) -> dict[str, Look]:
        looks = {}
        for styles in map(self.tree, self.linked("styles")):
            codes = {e.get("numFmtId"): e.get("formatCode") for e in styles.iterfind("{*}numFmts/{*}numFmt")}
            struck = {
                str(n)
                for n, font in enumerate(styles.iterfind("{*}fonts/{*}font"))
                if any(strike.get("val", "1") in _TRUE for strike in font.iterfind("{*}strike"))
            }
            for n, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
                number = style.get("numFmtId", "0")
                looks[str(n)] = look_of(int(number), codes.get(number), style.get("fontId") in struck)
        return looks


def _elements(file: IO[bytes]) -> Iterator[Element]:
    """A sheet's elements as they close. Long runs of rows that hold only formats are passed over unparsed."""
    parser: XMLPullParser = XMLPullParser()
    rest = b""
    while True:
        chunk = file.read(_CHUNK)
        piece, rest = rest + chunk, b""
        if chunk and (start := _ROW_START.search(piece)):
            cut = piece.rfind(start[0])
            piece, rest = piece[:cut], piece[cut:]
            if piece.startswith(start[0]) and b'r="' in piece and not any(s in piece for s in _SIGNS_OF_CONTENT):
                continue
        parser.feed(piece)
        if not chunk:
            parser.close()
        yield from (cast(tuple[str, Element], event)[1] for event in parser.read_events())
        if not chunk:
            return


def _string(element: Element) -> str:
    """Plain or rich text, without the phonetic guides of East Asian scripts."""
    runs = (*element.iterfind("{*}t"), *element.iterfind("{*}r/{*}t"))
    return "".join(_unescape(run.text or "") for run in runs)


def _unescape(text: str) -> str:
    """Each escape is a UTF-16 code unit, so a character may take two.

    >>> _unescape("_x00B0_C _xD83D__xDD25_ _x005F_x0041_")
    '°C 🔥 _x0041_'
    """
    if "_x" not in text:
        return text
    units = _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text)
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


@lru_cache(maxsize=1024)
def _column(letters: str) -> int:
    column = 0
    for letter in letters.lstrip("$").upper():
        column = 26 * column + ord(letter) - ord("A") + 1
    return column


def _places(reference: str) -> list[tuple[int, int]]:
    """
    >>> _places("B3:AA10")
    [(3, 2), (10, 27)]
    """
    return [(int(row), _column(letters)) for letters, row in _REFERENCE.findall(reference)]
