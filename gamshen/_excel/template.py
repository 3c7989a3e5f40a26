"""Workbooks to edit."""

from pathlib import Path

from .._files import write_new
from .._paper.examples import example_case
from .case_sheets import write_case_sheets
from .style import new_workbook, to_bytes


def write_template(path: Path, example: int | None = None) -> None:
    book = new_workbook()
    write_case_sheets(book, example_case(example or 1), every_column=True)
    write_new(path, to_bytes(book))
