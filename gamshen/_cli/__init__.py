"""The `gamshen` command. Results go to standard output, and everything else to standard error."""

import gc
import io
import os
import sys
from collections.abc import Sequence

from .._errors import GamshenError
from .arguments import parser
from .commands import COMMANDS, INTERRUPTED, warn

_COLLECT_AFTER = 200_000  # new objects


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit code."""
    chosen = parser().parse_args(arguments)
    try:
        return COMMANDS[chosen.command](chosen)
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
