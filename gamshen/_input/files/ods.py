"""OpenDocument spreadsheets: .ods."""

from datetime import datetime
from itertools import product
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from .cells import MAX_CELLS, MAX_ROWS, UNCALCULATED, Content, Fault, Look, Sheet

_OFFICE, _TABLE, _TEXT, _STYLE, _META = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text", "style", "meta")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_SPACES = {f"{_TEXT}{name}" for name in ("s", "tab", "line-break")}


class OdsBook:
    """All the sheets share one part of the archive, so all are read on opening."""

    def __init__(self, archive: ZipFile) -> None:
        self.visible: dict[str, bool] = {}
        self._sheets: dict[str, Sheet] = {}
        self._hidden_styles: set[str | None] = set()
        self._struck_styles: set[str | None] = set()
        meta = fromstring(archive.read("meta.xml")) if "meta.xml" in archive.namelist() else Element("meta")
        self.properties = {e.get(f"{_META}name", ""): e.text or "" for e in meta.iter(f"{_META}user-defined")}
        sheet, row = Sheet(""), 1
        merged: list[tuple[int, int, int, int]] = []
        with archive.open("content.xml") as file:
            for _, element in iterparse(file):
                if element.tag == f"{_STYLE}style":
                    self._note_style(element)
                elif element.tag == f"{_TABLE}table-row":
                    row += self._read_row(sheet, row, element, merged)
                    element.clear()
                elif element.tag == f"{_TABLE}table":
                    self._add(element, sheet, merged)
                    sheet, row, merged = Sheet(""), 1, []

    def sheet(self, name: str, most_rows: int = MAX_ROWS) -> Sheet:
        whole = self._sheets[name]
        rows = dict(list(whole.rows.items())[:most_rows])
        return Sheet(name, most_rows, rows, whole.hidden_rows, whole.overflows or len(rows) < len(whole.rows))

    def _note_style(self, style: Element) -> None:
        for properties in style:
            if properties.get(f"{_TABLE}display") == "false":
                self._hidden_styles.add(style.get(f"{_STYLE}name"))
            if properties.get(f"{_STYLE}text-line-through-style", "none") != "none":
                self._struck_styles.add(style.get(f"{_STYLE}name"))

    def _add(self, table: Element, sheet: Sheet, merged: list[tuple[int, int, int, int]]) -> None:
        name = table.attrib[f"{_TABLE}name"]
        sheet.rows = {n: {c: cell._replace(sheet=name) for c, cell in row.items()} for n, row in sheet.rows.items()}
        sheet.merge(merged)
        self._sheets[name] = sheet
        self.visible[name] = table.get(f"{_TABLE}style-name") not in self._hidden_styles
        table.clear()

    def _read_row(self, sheet: Sheet, top: int, row: Element, merged: list[tuple[int, int, int, int]]) -> int:
        """Returns the number of rows that the element stands for."""
        height, left = _count(row, "rows-repeated"), 1
        for cell in row:
            width = _count(cell, "columns-repeated")
            if not sheet.overflows and (content := _content(cell)) is not None:
                is_percent = cell.get(f"{_OFFICE}value-type") == "percentage"
                look = Look(is_percent, struck=cell.get(f"{_TABLE}style-name") in self._struck_styles)
                for down, across in product(range(min(height, MAX_CELLS)), range(min(width, MAX_CELLS))):
                    sheet.put(top + down, left + across, content, look)
                    if sheet.overflows or top not in sheet.rows:
                        break
                bottom, right = top + _count(cell, "rows-spanned") - 1, left + _count(cell, "columns-spanned") - 1
                if (bottom, right) != (top, left):
                    merged.append((top, left, bottom, right))
            left += width
        if top in sheet.rows and row.get(f"{_TABLE}visibility", "visible") != "visible":
            sheet.hidden_rows.add(top)
        return height


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _content(cell: Element) -> Content | None:
    kind = cell.get(f"{_OFFICE}value-type")
    paragraphs = cell.findall(f"{_TEXT}p")
    text = " ".join(map(_text, paragraphs)).strip()
    if "error" in (kind, cell.get(_CALC_TYPE)):
        return Fault.error(text or cell.get(f"{_OFFICE}string-value", "value"))
    # Excel saves an error as the number 0, and only its text tells.
    if (kind != "string" or f"{_TABLE}formula" in cell.attrib) and (fault := Fault.named_by(text)):
        return fault
    if kind in ("float", "percentage", "currency") and f"{_OFFICE}value" in cell.attrib:
        return float(cell.attrib[f"{_OFFICE}value"])
    if kind == "date":
        return datetime.fromisoformat(cell.attrib[f"{_OFFICE}date-value"]).replace(tzinfo=None)
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value") == "true"
    if f"{_TABLE}formula" in cell.attrib and kind != "string" and not paragraphs:
        return UNCALCULATED
    return text or cell.get(f"{_OFFICE}string-value") or None


def _text(element: Element) -> str:
    if element.tag in _SPACES:
        return " "
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
