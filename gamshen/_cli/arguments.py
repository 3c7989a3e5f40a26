"""The arguments that several commands have."""

from argparse import ArgumentParser
from pathlib import Path

CASE = "the case workbook"
HARDWARE = "a result, or a case with a Network or an Existing sheet"


def add_file(command: ArgumentParser, what: str) -> None:
    command.add_argument("case", type=Path, metavar="FILE", help=f"{what}; it is never changed")


def add_outputs(command: ArgumentParser, ending: str) -> None:
    add = command.add_argument
    add("-o", "--output", type=Path, metavar="OUT.xlsx", help=f"default: <FILE>_{ending}.xlsx in the current folder")
    add_json_and_plots(command)
    add("-q", "--quiet", action="store_true", help="print only warnings and errors")
    command.set_defaults(ending=ending)


def add_json_and_plots(command: ArgumentParser) -> None:
    command.add_argument("--json", type=Path, metavar="FILE", help="write the figures as JSON too")
    command.add_argument("--plots", type=Path, metavar="DIR", help="write the pictures as SVG and PNG too")


def add_timesharing(command: ArgumentParser) -> None:
    command.add_argument("--no-timesharing", action="store_true", help="each device keeps one match in all periods")
