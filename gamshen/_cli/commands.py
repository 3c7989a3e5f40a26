"""What each command does. They import what they need, so that `--help` is quick."""

from __future__ import annotations

import os
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING

from .._api import check, flex, rate, solve_workbook
from .._errors import InfeasibleError, InputError
from .._files import check_writable
from .._options import Options
from .._progress import TerminalProgress, say

if TYPE_CHECKING:
    from .._output.check import Check
    from .._result import Result
    from .._studies.flex import Flexibility

INTERRUPTED = 130


def warn(message: str, kind: str = "Warning") -> None:
    from .._output.tables.text import plain

    say(f"{kind}: " + "\n".join(map(plain, message.split("\n"))), sys.stderr)


def _warn_all(lines: Iterable[str], kind: str = "Warning") -> None:
    for line in lines:
        warn(line, kind)


def _show(text: str) -> None:
    say(text, sys.stdout)


def _show_written(paths: Iterable[Path]) -> None:
    from .._output.tables.text import plain

    for path in paths:
        _show(plain(f"Wrote {path}"))


def _solve(chosen: Namespace) -> int:
    given = {field.name: getattr(chosen, field.name) for field in fields(Options) if field.name in chosen}
    options = Options(timesharing=not chosen.no_timesharing, **given)
    _check_outputs(chosen)
    warned: list[str] = []

    def warn_at_once(line: str) -> None:
        warned.append(line)
        warn(line)

    result = solve_workbook(chosen.case, options, chosen.quiet, warn_at_once)
    if result.interrupted:
        warn("writing the best design so far.", "Interrupted")
    _deliver(result, chosen, warned)
    return INTERRUPTED if result.interrupted else 0


def _rate(chosen: Namespace) -> int:
    _check_outputs(chosen)
    timesharing = False if chosen.no_timesharing else None
    _deliver(rate(chosen.case, timesharing=timesharing, alternative=chosen.alternative, quiet=chosen.quiet), chosen)
    return 0


def _flex(chosen: Namespace) -> int:
    _check_outputs(chosen)
    _deliver(flex(chosen.case, quiet=chosen.quiet), chosen)
    return 0


def _check(chosen: Namespace) -> int:
    _check_extras(chosen, [chosen.case])
    checked = check(chosen.case, emat=chosen.emat)
    _show(str(checked))
    _warn_all(checked.notes)
    _show_written([*_write(checked.to_json, chosen.json), *_write_plots(checked, chosen.plots)])
    if checked.obstacles:
        raise InfeasibleError(*checked.obstacles)
    return 0


def _check_outputs(chosen: Namespace) -> None:
    """Find a path that cannot be written before any time is spent."""
    chosen.output = chosen.output or Path(f"{chosen.case.stem}_{chosen.ending}.xlsx")
    check_writable(chosen.output, protected=[chosen.case])
    _check_suffix(chosen.output)
    _check_extras(chosen, [chosen.case, chosen.output])


def _check_extras(chosen: Namespace, taken: list[Path]) -> None:
    if chosen.json:
        check_writable(chosen.json, protected=taken)
    if chosen.plots:
        folder = next(path for path in (chosen.plots, *chosen.plots.absolute().parents) if os.path.lexists(path))
        if not os.path.isdir(folder) or chosen.plots in (*taken, chosen.json):
            raise InputError(f"The pictures cannot go to {chosen.plots}: give a folder, not a file.")
        check_writable(folder / "pictures")


def _check_suffix(path: Path) -> None:
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"{path} will be an Excel workbook, so its name must end in .xlsx.")


def _deliver(result: Result | Flexibility, chosen: Namespace, warned: Iterable[str] = ()) -> None:
    _warn_all((note for note in result.notes if note not in warned), "Note")
    written = _write(result.to_json, chosen.json) + _write(result.to_excel, chosen.output)
    written += _write_plots(result, chosen.plots)
    if not chosen.quiet:
        _show(f"{result}\n")
        _show_written(written)


def _write(writer: Callable[[Path], Path], wanted: Path | None) -> list[Path]:
    if wanted is None:
        return []
    if (path := writer(wanted)) != wanted:
        warn(f"{wanted} could not be replaced; is it open? The result is in {path}.")
    return [path]


def _write_plots(result: Result | Flexibility | Check, folder: Path | None) -> list[Path]:
    return [folder] if folder and result.save_plots(folder) else []


def _template(chosen: Namespace) -> int:
    from .._output.tables.text import plain
    from .._studies.template import write_template

    _check_suffix(chosen.file)
    written = write_template(chosen.file, chosen.example, chosen.source)
    _warn_all(written.warnings)
    _show_written([chosen.file])
    for line in written.lines():
        _show(plain(line))
    return 0


def _reproduce(chosen: Namespace) -> int:
    from .._search.compiling import prepare
    from .._studies.reproduce import reproduce

    if chosen.output:
        _check_suffix(chosen.output)
    prepare(TerminalProgress().announce)
    text, agrees = reproduce(chosen.output)
    _show(text)
    return 0 if agrees else 1


def _export(chosen: Namespace) -> int:
    from .._gams.export import export_case
    from .._input.read import read_workbook

    reading = read_workbook(chosen.case)
    _warn_all(reading.warnings)
    _show_written(export_case(reading.case, chosen.directory))
    return 0


def _doctor(_: Namespace) -> int:
    from .._gams.doctor import doctor_text

    _show(doctor_text())
    return 0


COMMANDS: dict[str, Callable[[Namespace], int]] = {
    "solve": _solve,
    "template": _template,
    "check": _check,
    "rate": _rate,
    "flex": _flex,
    "reproduce": _reproduce,
    "export": _export,
    "doctor": _doctor,
}
