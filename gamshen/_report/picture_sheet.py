"""The sheet that holds the pictures."""

import io
import math
from collections.abc import Sequence

from openpyxl import Workbook
from openpyxl.drawing.image import Image
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break

from .._excel import style
from .._plots import Picture
from .page import set_up_page

# All in pixels. Rows and columns are given these sizes, so that a picture covers the same cells in every program.
_ROW = 20
_COLUMN = 70
_COLUMN_CHARACTERS = 10
_POINTS_A_PIXEL = 0.75
_NARROWEST_PAGE = 1050
_PAGE_ASPECT = 0.62  # height over width of what a landscape A4 page prints, with a little to spare


def add_picture_sheet(book: Workbook, pictures: Sequence[Picture]) -> None:
    """One picture under another, each with its title, and none cut by a page break."""
    sheet = book.create_sheet("Pictures")
    rows = [math.ceil(picture.height / _ROW) + 2 for picture in pictures]
    page_width = max(_NARROWEST_PAGE, *(p.width for p in pictures), max(rows, default=0) * _ROW / _PAGE_ASPECT)
    columns = math.ceil(page_width / _COLUMN) + 1
    row = top_of_page = 1
    for picture, taken in zip(pictures, rows, strict=True):
        if row > top_of_page and (row + taken - top_of_page) * _ROW > page_width * _PAGE_ASPECT:
            sheet.row_breaks.append(Break(id=row - 1))
            top_of_page = row
        style.put(sheet, row, 1, picture.title, font=style.BOLD)
        image = Image(io.BytesIO(picture.png))
        image.width, image.height = picture.width, picture.height
        sheet.add_image(image, f"A{row + 1}")
        row += taken
    sheet.sheet_format.defaultRowHeight = _ROW * _POINTS_A_PIXEL
    sheet.sheet_format.customHeight = True
    sheet.sheet_format.defaultColWidth = _COLUMN_CHARACTERS
    sheet.sheet_view.showGridLines = False
    sheet.print_area = f"A1:{get_column_letter(columns)}{max(row - 1, 1)}"
    set_up_page(sheet)
