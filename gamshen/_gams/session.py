"""A GAMS process that leaves nothing behind: no scratch folder, no stray output, no changed Ctrl-C handler."""

import contextlib
import io
import logging
import os
import re
import signal
import sys
import tempfile
import threading
from collections.abc import Iterator
from dataclasses import dataclass
from types import FrameType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import gamspy as gp

# gamspy refuses a working directory of 204 characters or more.
_PLAIN_PATH = re.compile(r"[\w/\\:.~+-]{1,180}", re.ASCII)


@dataclass
class Interruption:
    """Ctrl-C during a session sets `requested` and, if a solver is at work, tells it to stop.

    It raises nothing: an exception in the middle of a job would leave gamspy and GAMS out of step.
    """

    requested: bool = False
    solving: bool = False


@contextlib.contextmanager
def gams_session(interruption: Interruption) -> Iterator["gp.Container"]:
    """An empty container, which is closed on the way out."""
    import gamspy as gp

    with contextlib.ExitStack() as stack:
        folder = stack.enter_context(_scratch_folder())
        on_main_thread = threading.current_thread() is threading.main_thread()
        ours = signal.getsignal(signal.SIGINT)
        if on_main_thread and ours is not None:
            stack.callback(signal.signal, signal.SIGINT, ours)
        # gamspy warns of every solve that stops at a limit, which is routine here.
        logger = logging.getLogger("MODEL")
        stack.callback(logger.setLevel, logger.level)
        logger.setLevel(logging.ERROR)

        container = gp.Container(working_directory=folder)
        stack.callback(_close, container)
        if on_main_thread:
            _watch_for_ctrl_c(interruption, ours)
        yield container


def _scratch_folder() -> "tempfile.TemporaryDirectory[str]":
    """A private folder, if possible with a plain path. Many Windows user names have a blank, and so their temp folder.

    gamspy does not quote every path that it gives GAMS, and on Unix GAMS refuses a scratch folder with a blank.
    """
    windows = [os.path.join(os.getenv("SYSTEMROOT", "C:\\Windows"), "Temp"), os.getenv("PROGRAMDATA", "")]
    shared = windows if sys.platform == "win32" else ["/tmp", "/var/tmp"]
    for parent in (tempfile.gettempdir(), *shared):
        if _PLAIN_PATH.fullmatch(parent):
            with contextlib.suppress(OSError):
                return tempfile.TemporaryDirectory(prefix="gamshen", dir=parent, ignore_cleanup_errors=True)
    return tempfile.TemporaryDirectory(prefix="gamshen", ignore_cleanup_errors=True)


def _watch_for_ctrl_c(interruption: Interruption, ours: object) -> None:
    # A new container installs a handler that passes the signal on to GAMS, as each platform requires.
    pass_on = signal.getsignal(signal.SIGINT)

    def handle(number: int, frame: FrameType | None) -> None:
        interruption.requested = True
        if interruption.solving and callable(pass_on) and pass_on is not ours:
            with contextlib.suppress(OSError):
                pass_on(number, frame)

    signal.signal(signal.SIGINT, handle)


def _close(container: "gp.Container") -> None:
    # Closing prints what GAMS has written, the licence's banner included, and fails if GAMS has already gone.
    with contextlib.redirect_stdout(io.StringIO()), contextlib.suppress(OSError):
        container.close()
