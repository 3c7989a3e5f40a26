"""Small workbooks to vary: one plant, typed in the plain layout."""

import zipfile

import openpyxl

HEADER = ["Period", "Stream", "T in (K)", "T out (K)", "F (kW/K)", "h (kW/m2K)"]
SUMMER = [["H1", 650, 370, 10, 1], ["C1", 410, 640, 15, 0.5]]
WINTER = [["H1", 630, 380, 10.2, 1.25], ["C1", 390, 630, 14.5, 0.5]]
ROWS = [["Summer", *row] for row in SUMMER] + [["Winter", *row] for row in WINTER]
UTILITY_HEADER = ["Utility", "Type", "T in (K)", "T out (K)", "h (kW/m2K)", "Price", "Price unit"]
STEAM = ["HU", "hot", 680, 680, 5, 150, "$/(kW yr)"]
WATER = ["CU", "cold", 300, 320, 1, 50, "$/(kW yr)"]
SETTINGS = [["EMAT (K)", 10], ["Annual factor (1/yr)", 0.1], ["Area coefficient b", 4333], ["Area exponent c", 0.6]]
PLAIN = {
    "Streams": [HEADER, *ROWS],
    "Utilities": [UTILITY_HEADER, STEAM, WATER],
    "Settings": [["Setting", "Value"], *SETTINGS],
}


def settings(*rows, without=()):
    kept = [row for row in SETTINGS if not row[0].startswith(tuple(without))]
    return [["Setting", "Value"], *kept, *rows]


def changed(rows, row, column, value):
    """A copy with one cell replaced. The header is row 0."""
    rows = [list(own) for own in rows]
    rows[row][column] = value
    return rows


def save(path, sheets, edit=None):
    """The plain plant with some sheets replaced, added, or (with None) left out."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in (PLAIN | sheets).items():
        if rows is not None:
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
    if edit:
        edit(book)
    book.save(path)
    return path


def rewrite(path, part, old, new):
    """Replace bytes in one part of a workbook, to get what openpyxl cannot write."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert old in parts[part]
    parts[part] = parts[part].replace(old, new, 1)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return path


def figures(case):
    """What a design depends on, whatever the order of the rows, to seven digits."""

    def rounded(*values):
        return tuple(value and float(f"{value:.7g}") for value in values)

    return {
        period.name: (
            rounded(period.share),
            {s.name: (s.is_hot, *rounded(s.t_in, s.t_out, s.duty, s.h)) for s in period.streams},
            {u.name: (u.is_hot, *rounded(u.t_in, u.t_out, u.price, u.h)) for u in period.utilities},
        )
        for period in case.periods
    }


_UTILITIES = {"HU": (True, 680, 680, 150, 5), "CU": (False, 300, 320, 50, 1)}
EXPECTED = {
    "Summer": ((0.5,), {"H1": (True, 650, 370, 2800, 1), "C1": (False, 410, 640, 3450, 0.5)}, _UTILITIES),
    "Winter": ((0.5,), {"H1": (True, 630, 380, 2550, 1.25), "C1": (False, 390, 630, 3480, 0.5)}, _UTILITIES),
}
