"""A writer of just enough of the .xlsb format ([MS-XLSB]) to test its reader."""

import zipfile
from struct import pack

_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
PLAIN, PERCENT, STRUCK, MONTH = range(4)  # the cell formats


def _varying(number):
    """Seven bits to a byte, the lowest first."""
    return bytes([number]) if number < 0x80 else bytes([number & 0x7F | 0x80]) + _varying(number >> 7)


def record(kind, data=b""):
    return _varying(kind) + _varying(len(data)) + data


def text(string):
    data = string.encode("utf-16-le")
    return pack("<I", len(data) // 2) + data


def _cell(column, value, strings):
    """A value, or a value and its format. Bytes are the code of an error, and text with = before it is inline."""
    value, look = value if isinstance(value, tuple) else (value, PLAIN)
    start = pack("<II", column, look)
    if value is None:
        return record(1, start)
    if isinstance(value, bytes):
        return record(11, start + value + bytes(10))
    if isinstance(value, bool):
        return record(4, start + bytes([value]))
    if isinstance(value, int):
        return record(2, start + pack("<i", value << 2 | 2))
    if isinstance(value, float) and column and value > 12:  # as a short record, which leaves out the column
        return record(16, start[4:] + pack("<d", value))
    if isinstance(value, float):
        return record(5, start + pack("<d", value))
    if value.startswith("="):
        return record(6, start + text(value[1:]))
    return record(7, start + pack("<I", strings.setdefault(value, len(strings))))


def _styles():
    fonts = [record(43, pack("<HH", 220, flags) + bytes(17) + text("Arial")) for flags in (0, 8)]
    formats = [
        record(47, pack("<3H", 0, number, font) + bytes(10)) for number, font in ((0, 0), (9, 0), (0, 1), (164, 0))
    ]
    of_styles = record(626, pack("<I", 1)) + formats[STRUCK] + record(627)
    return b"".join(
        [record(44, pack("<H", 164) + text("mmm-yy")), *fonts, of_styles, record(617), *formats, record(618)]
    )


def save_xlsb(path, sheets, hidden_sheets=(), hidden_rows=(), merged=()):
    """`hidden_rows` and `merged` are of the first sheet, and count from 0. A range is (top, bottom, left, right)."""
    strings, parts, book = {}, {}, b""
    links = {"styles.bin": "styles", "sharedStrings.bin": "sharedStrings"}
    for n, (name, rows) in enumerate(sheets.items(), start=1):
        data = record(129) + record(145)
        for at, row in enumerate(rows):
            data += record(0, pack("<IIHBB", at, 0, 300, 0, 0x10 * (n == 1 and at in hidden_rows)) + bytes(5))
            data += b"".join(_cell(column, value, strings) for column, value in enumerate(row))
        ranges = b"".join(record(176, pack("<4I", *cells)) for cells in merged if n == 1)
        parts[part := f"worksheets/sheet{n}.bin"] = data + record(146) + ranges + record(130)
        links[part] = "worksheet"
        book += record(156, pack("<II", name in hidden_sheets, n) + text(f"rId{len(links)}") + text(name))
    parts["workbook.bin"] = record(131) + record(143) + book + record(144) + record(132)
    parts["styles.bin"] = _styles()
    parts["sharedStrings.bin"] = b"".join(record(19, b"\0" + text(string)) for string in strings)
    lines = (
        f'<Relationship Id="rId{n}" Type="{_RELATIONS}/{kind}" Target="{part}"/>'
        for n, (part, kind) in enumerate(links.items(), start=1)
    )
    parts["_rels/workbook.bin.rels"] = f"<Relationships>{''.join(lines)}</Relationships>"
    with zipfile.ZipFile(path, "w") as archive:
        for part, data in parts.items():
            archive.writestr(f"xl/{part}", data)
    return path
