"""The sheets that hold the pictures."""

import io
import math
from collections.abc import Sequence

from openpyxl import Workbook
from openpyxl.drawing.image import Image
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties

from ..plots import Picture
from ..plots.printing import PAGES, fits_a_page, shrinkage
from .page import set_up_page

# In pixels. Rows are given this height, so that a picture covers the same rows in every program.
_ROW = 20
# Programs differ on the width of a column, so the print scale is set outright. The last column that a picture covers
# has to fit the page too, so columns are narrow, and a little of the width is spared.
_COLUMN_CHARACTERS, _WIDTH_USED = 1.5, 0.98
_POINTS_A_PIXEL = 0.75
_LEAST_PERCENT = 10  # that Excel prints at
_SHEETS = {"grid": "Diagrams", "profiles": "Profiles"}


def add_picture_sheets(book: Workbook, pictures: Sequence[Picture]) -> None:
    """A sheet prints at one scale and one way up, so pictures that would make the others illegible get their own."""
    for name in ("Diagrams", "Charts", "Profiles"):
        own = [picture for picture in pictures if _SHEETS.get(picture.name.partition("-")[0], "Charts") == name]
        groups = []
        # Portrait takes more pictures to the page.
        for landscape in sorted(PAGES, key=lambda way: (-sum(_fits(picture, way) for picture in own), way)):
            groups.append(([picture for picture in own if _fits(picture, landscape)], landscape))
            own = [picture for picture in own if not _fits(picture, landscape)]
        groups.append((own, sum(picture.width - picture.height for picture in own) > 0))
        for n, (group, landscape) in enumerate((item for item in groups if item[0]), start=1):
            _add_sheet(book, f"{name} {n}" if n > 1 else name, group, landscape)


def _fits(picture: Picture, landscape: bool) -> bool:
    return fits_a_page(picture.width, picture.height, landscape=landscape)


def _add_sheet(book: Workbook, name: str, pictures: Sequence[Picture], landscape: bool) -> None:
    """One picture under another, and none cut by a page break."""
    sheet = book.create_sheet(name)
    rows = [math.ceil(picture.height / _ROW) + 1 for picture in pictures]
    widest = max(picture.width for picture in pictures) / _WIDTH_USED
    percent = max(_LEAST_PERCENT, math.floor(100 / shrinkage(widest, max(rows) * _ROW, landscape=landscape)))
    page_height = PAGES[landscape][1] * 100 / percent
    row = top_of_page = 1
    for picture, taken in zip(pictures, rows, strict=True):
        if row > top_of_page and (row + taken - top_of_page) * _ROW > page_height:
            sheet.row_breaks.append(Break(id=row - 1))
            top_of_page = row
        image = Image(io.BytesIO(picture.png))
        image.width, image.height = picture.width, picture.height
        sheet.add_image(image, f"A{row}")
        row += taken
    sheet.sheet_format.defaultRowHeight = _ROW * _POINTS_A_PIXEL
    sheet.sheet_format.customHeight = True
    sheet.sheet_format.defaultColWidth = _COLUMN_CHARACTERS
    sheet.sheet_view.showGridLines = False
    set_up_page(sheet, landscape=landscape)
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=False)
    sheet.page_setup.scale = percent
