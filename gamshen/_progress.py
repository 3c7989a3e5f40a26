"""What a run tells the user while it works."""

import errno
import os
import sys
from typing import Any, TextIO


def say(text: str, stream: TextIO | None) -> None:
    """Print at once. If the reader has gone, as `head` does when it has seen enough, the run goes on unheard."""
    if stream is None:
        return
    try:
        print(text, file=stream, flush=True)
    except OSError as error:
        # Windows reports a closed pipe as an invalid argument.
        if error.errno not in (errno.EPIPE, errno.EINVAL):
            raise
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())


class Progress:
    """Says nothing."""

    def announce(self, message: str) -> None:
        """Something that the user will wait for."""

    def update(self, label: str, share: float, cost: float | None) -> None:
        """The step at hand, the share of the whole run that is done, and the best cost so far."""

    def close(self) -> None:
        """The search is over."""


class TerminalProgress(Progress):
    """Announces on standard error, and draws a bar there if it is a terminal."""

    def __init__(self, currency: str = "") -> None:
        self._currency = currency
        self._bar: Any = None

    def announce(self, message: str) -> None:
        say(message, sys.stderr)

    def update(self, label: str, share: float, cost: float | None) -> None:
        if not (sys.stderr and sys.stderr.isatty()):
            return
        if self._bar is None:
            from tqdm import tqdm

            layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}{postfix}"
            self._bar = tqdm(total=1.0, desc=label, bar_format=layout, leave=False, dynamic_ncols=True)
        self._bar.n = min(share, 1.0)
        self._bar.set_description_str(label, refresh=False)
        self._bar.set_postfix_str("" if cost is None else f"best {cost:,.0f} {self._currency}/yr")

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None
