"""Printing, and writing an answer to the files that the command line names."""

import os
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable
from dataclasses import fields
from pathlib import Path
from typing import Protocol

from .._errors import InputError
from .._files import check_writable
from .._options import Options
from .._progress import say

INTERRUPTED = 130


class _Pictured(Protocol):
    def save_plots(self, directory: Path) -> list[Path]: ...


class _Answer(_Pictured, Protocol):
    """What a command that writes a workbook has found."""

    @property
    def notes(self) -> tuple[str, ...]: ...

    def to_json(self, path: Path) -> Path: ...

    def to_excel(self, path: Path) -> Path: ...


class _Searched(_Answer, Protocol):
    """An answer that Ctrl-C may have cut short."""

    @property
    def interrupted(self) -> bool: ...


def warn(message: str, kind: str = "Warning") -> None:
    from .._output.tables.text import plain

    say(f"{kind}: " + "\n".join(map(plain, message.split("\n"))), sys.stderr)


def warn_all(lines: Iterable[str], kind: str = "Warning") -> None:
    for line in lines:
        warn(line, kind)


def show(text: str) -> None:
    say(text, sys.stdout)


def show_written(paths: Iterable[Path]) -> None:
    from .._output.tables.text import plain

    for path in paths:
        show(plain(f"Wrote {path}"))


def check_outputs(chosen: Namespace) -> None:
    """Find a path that cannot be written before any time is spent."""
    chosen.output = chosen.output or Path(f"{chosen.case.stem}_{chosen.ending}.xlsx")
    check_writable(chosen.output, protected=[chosen.case])
    check_suffix(chosen.output)
    check_extras(chosen, [chosen.case, chosen.output])


def check_extras(chosen: Namespace, taken: list[Path]) -> None:
    if chosen.json:
        check_writable(chosen.json, protected=taken)
    if chosen.plots:
        folder = next(path for path in (chosen.plots, *chosen.plots.absolute().parents) if os.path.lexists(path))
        if not os.path.isdir(folder) or chosen.plots in (*taken, chosen.json):
            raise InputError(f"The pictures cannot go to {chosen.plots}: give a folder, not a file.")
        check_writable(folder / "pictures")


def check_suffix(path: Path) -> None:
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"{path} will be an Excel workbook, so its name must end in .xlsx.")


def deliver(result: _Answer, chosen: Namespace, warned: Iterable[str] = ()) -> None:
    warn_all((note for note in result.notes if note not in warned), "Note")
    written = write(result.to_json, chosen.json) + write(result.to_excel, chosen.output)
    written += write_plots(result, chosen.plots)
    if not chosen.quiet:
        show(f"{result}\n")
        show_written(written)


def search_and_deliver(
    search: Callable[[Path, Options, bool, Callable[[str], None]], _Searched], chosen: Namespace
) -> int:
    """Run a command that searches, and return its exit code. `search` takes the file, options, quiet and `warn`."""
    given = {field.name: getattr(chosen, field.name) for field in fields(Options) if field.name in chosen}
    options = Options(timesharing=not chosen.no_timesharing, **given)
    check_outputs(chosen)
    warned: list[str] = []

    def warn_at_once(line: str) -> None:
        warned.append(line)
        warn(line)

    answer = search(chosen.case, options, chosen.quiet, warn_at_once)
    if answer.interrupted:
        warn("writing the best design so far.", "Interrupted")
    deliver(answer, chosen, warned)
    return INTERRUPTED if answer.interrupted else 0


def write(writer: Callable[[Path], Path], wanted: Path | None) -> list[Path]:
    if wanted is None:
        return []
    if (path := writer(wanted)) != wanted:
        warn(f"{wanted} could not be replaced; is it open? The result is in {path}.")
    return [path]


def write_plots(result: _Pictured, folder: Path | None) -> list[Path]:
    return [folder] if folder and result.save_plots(folder) else []
