"""The sheets that hold the pictures."""

import io
import math
from collections.abc import Sequence

from openpyxl import Workbook
from openpyxl.drawing.image import Image
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break

from ..plots import Picture
from .page import set_up_page

# All in pixels. Rows and columns are given these sizes, so that a picture covers the same cells in every program.
_ROW = 20
_COLUMN = 75
_COLUMN_CHARACTERS = 10
_POINTS_A_PIXEL = 0.75
# What an A4 page prints at full size, as (width, height) by whether it is landscape, with a little to spare.
_PAGES = {True: (1020, 630), False: (690, 940)}
# Portrait takes more pictures to the page, so it is kept until it shrinks them more than this.
_STILL_LEGIBLE = 1.45


def add_picture_sheets(book: Workbook, pictures: Sequence[Picture]) -> None:
    """A sheet prints at one scale, so the diagrams, which grow with the plant, are kept apart from the charts."""
    diagrams = [picture for picture in pictures if picture.name.startswith("grid") or _is_large(picture)]
    for name, own in (("Diagrams", diagrams), ("Charts", [p for p in pictures if p not in diagrams])):
        if own:
            _add_sheet(book, name, own)


def _is_large(picture: Picture) -> bool:
    width, height = _PAGES[False]
    return max(picture.width / width, picture.height / height) > _STILL_LEGIBLE


def _add_sheet(book: Workbook, name: str, pictures: Sequence[Picture]) -> None:
    """One picture under another, and none cut by a page break."""
    sheet = book.create_sheet(name)
    rows = [math.ceil(picture.height / _ROW) + 1 for picture in pictures]
    widest, tallest = max(picture.width for picture in pictures), max(rows) * _ROW
    shrunk = {turned: max(1, widest / width, tallest / height) for turned, (width, height) in _PAGES.items()}
    landscape = shrunk[False] > max(_STILL_LEGIBLE, shrunk[True])
    page_width, page_height = (side * shrunk[landscape] for side in _PAGES[landscape])
    columns = math.ceil(page_width / _COLUMN)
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
    sheet.print_area = f"A1:{get_column_letter(columns)}{row - 1}"
    set_up_page(sheet, landscape=landscape)
