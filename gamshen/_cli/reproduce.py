"""`gamshen reproduce`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from .._progress import TerminalProgress
from .delivery import check_suffix, show

PURPOSE = "print the paper's tables beside ours"


def add_arguments(command: ArgumentParser) -> None:
    command.add_argument("-o", "--output", type=Path, metavar="FILE.xlsx", help="write them as a workbook too")


def run(chosen: Namespace) -> int:
    from .._search.compiling import prepare
    from .._studies.reproduce import reproduce

    if chosen.output:
        check_suffix(chosen.output)
    prepare(TerminalProgress().announce)
    text, agrees = reproduce(chosen.output)
    show(text)
    return 0 if agrees else 1
