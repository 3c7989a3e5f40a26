"""`gamshen export`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from .arguments import CASE, add_file
from .delivery import show_written, warn_all

PURPOSE = "write the case as a stand-alone GAMS program"


def add_arguments(command: ArgumentParser) -> None:
    add_file(command, CASE)
    command.add_argument("directory", type=Path, metavar="DIR", help="the folder for the .gms files")
    command.add_argument(
        "--one-file",
        action="store_true",
        help="one program that needs no other file, as for NEOS; it leaves a GDX file",
    )


def run(chosen: Namespace) -> int:
    from .._gams.export import export_case
    from .._input.read import read_workbook

    reading = read_workbook(chosen.case)
    warn_all(reading.warnings)
    show_written(export_case(reading.case, chosen.directory, one_file=chosen.one_file))
    return 0
