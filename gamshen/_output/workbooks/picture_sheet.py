"""The sheets that hold the pictures."""

import io
import math
from collections.abc import Sequence
from itertools import chain, count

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
_MOST_PERCENT = 85  # as easy to read as full size, and small pictures share a page
# A picture that needs this many times the usual shrinking is made smaller, and does not set its sheet's print scale.
_OUTSIZE = 1.5


def add_picture_sheets(book: Workbook, pictures: Sequence[Picture], name: str = "Charts") -> None:
    """A sheet prints at one scale and one way up, so pictures that would make the others illegible get their own."""
    # Portrait takes more pictures to the page.
    for landscape in sorted(PAGES, key=lambda way: (-sum(_fits(picture, way) for picture in pictures), way)):
        add_pictures_in_order(book, [picture for picture in pictures if _fits(picture, landscape)], name)
        pictures = [picture for picture in pictures if not _fits(picture, landscape)]
    add_pictures_in_order(book, pictures, name)


def _fits(picture: Picture, landscape: bool) -> bool:
    return fits_a_page(picture.width, picture.height, landscape=landscape)


def _shrinkages(pictures: Sequence[Picture], landscape: bool) -> list[float]:
    return [shrinkage(own.width / _WIDTH_USED, own.height + 2 * _ROW, landscape=landscape) for own in pictures]


def add_pictures_in_order(book: Workbook, pictures: Sequence[Picture], name: str) -> None:
    """Add one sheet, with the pictures one under another and none cut by a page break. A taken name gets a number."""
    if not pictures:
        return
    names = chain([name], (f"{name} {n}" for n in count(2)))
    sheet = book.create_sheet(next(free for free in names if free not in book.sheetnames))
    is_legible_upright = all(_fits(picture, False) for picture in pictures)
    landscape = not is_legible_upright and sum(_shrinkages(pictures, True)) < sum(_shrinkages(pictures, False))
    needs = _shrinkages(pictures, landscape)
    most = _OUTSIZE * sorted(needs)[len(needs) // 2]
    percent = max(_LEAST_PERCENT, math.floor(100 / max(need for need in needs if need <= most)))
    percent = min(percent, _MOST_PERCENT)
    page_height = PAGES[landscape][1] * 100 / percent
    row = top_of_page = 1
    for picture, need in zip(pictures, needs, strict=True):
        size = min(1.0, 100 / percent / need)
        taken = math.ceil(size * picture.height / _ROW) + 1
        if row > top_of_page and (row + taken - top_of_page) * _ROW > page_height:
            sheet.row_breaks.append(Break(id=row - 1))
            top_of_page = row
        image = Image(io.BytesIO(picture.png))
        image.width, image.height = round(size * picture.width), round(size * picture.height)
        sheet.add_image(image, f"A{row}")
        row += taken
    sheet.sheet_format.defaultRowHeight = _ROW * _POINTS_A_PIXEL
    sheet.sheet_format.customHeight = True
    sheet.sheet_format.defaultColWidth = _COLUMN_CHARACTERS
    sheet.sheet_view.showGridLines = False
    set_up_page(sheet, landscape=landscape)
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=False)
    sheet.page_setup.scale = percent
