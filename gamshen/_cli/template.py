"""`gamshen template`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from .delivery import check_suffix, show, show_written, warn_all

PURPOSE = "write a case workbook to edit"


def add_arguments(command: ArgumentParser) -> None:
    add = command.add_argument
    add("file", type=Path, metavar="NEW.xlsx", help="a file that does not exist yet")
    add("--example", choices=("1", "2", "3", "retrofit"), help="one of the paper's examples, or a retrofit")
    add(
        "--from",
        dest="source",
        type=Path,
        metavar="FILE",
        help="a stream table to build it round, or a result whose design becomes the Existing sheet",
    )


def run(chosen: Namespace) -> int:
    from .._output.tables.text import plain
    from .._studies.template import write_template

    check_suffix(chosen.file)
    written = write_template(chosen.file, chosen.example, chosen.source)
    warn_all(written.warnings)
    show_written([chosen.file])
    for line in written.lines():
        show(plain(line))
    return 0
