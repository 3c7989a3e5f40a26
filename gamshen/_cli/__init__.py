"""The `gamshen` command. Results go to standard output, and everything else to standard error.

Each command is a module with its PURPOSE, `add_arguments` and `run`. They import the work only when they run, so that
`--help` is quick.
"""

import gc
import io
import os
import sys
from argparse import ArgumentParser
from collections.abc import Sequence

from .._errors import GamshenError
from .._version import __version__
from . import check, compare, doctor, export, flex, rate, reproduce, solve, template
from .delivery import INTERRUPTED, warn

_COLLECT_AFTER = 200_000  # new objects
_COMMANDS = (solve, template, check, rate, flex, compare, reproduce, export, doctor)
_EXIT_CODES = (
    "Exit codes: 0 done; 1 reproduce found a mismatch; 2 bad input or usage; 3 no feasible network; "
    "4 the named solver cannot run; 130 interrupted."
)


def parser() -> ArgumentParser:
    description = "Design a heat exchanger network for a plant that runs in several periods."
    top = ArgumentParser(prog="gamshen", description=description, epilog=_EXIT_CODES, allow_abbrev=False)
    top.add_argument("--version", action="version", version=f"gamshen {__version__}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for module in _COMMANDS:
        name, purpose = module.__name__.rpartition(".")[2], module.PURPOSE
        sentence = f"{purpose[0].upper()}{purpose[1:]}."
        command = commands.add_parser(name, help=purpose, description=sentence, allow_abbrev=False)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return top


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit code."""
    chosen = parser().parse_args(arguments)
    try:
        return int(chosen.run(chosen))
    except GamshenError as error:
        for problem in error.problems:
            warn(problem, "Error")
        return error.exit_code
    except KeyboardInterrupt:
        warn("nothing more was written.", "Interrupted")
        return INTERRUPTED


def run() -> None:
    """The entry point of the installed command."""
    streams = [stream for stream in (sys.stdout, sys.stderr) if isinstance(stream, io.TextIOWrapper)]
    for stream in streams:
        # Windows would give a file or a pipe a code page that lacks most scripts. A name must not stop a run either.
        is_settled = stream.isatty() or os.environ.get("PYTHONIOENCODING")
        stream.reconfigure(encoding=stream.encoding if is_settled else "utf-8", errors="replace")
    # The pictures need no backend, and one inherited from a notebook may not be installed here.
    os.environ.pop("MPLBACKEND", None)
    # Most objects come from imports and live to the end, so collecting often only slows a short run.
    gc.set_threshold(_COLLECT_AFTER)
    code = main()
    gc.freeze()
    if code == INTERRUPTED:
        # The compiler's thread may still be at work, and Python's orderly exit would trip over it.
        for stream in streams:
            stream.flush()
        os._exit(code)
    sys.exit(code)
