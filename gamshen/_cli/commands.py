"""What each command does. They import what they need, so that `--help` is quick."""

import os
import sys
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from .._api import rate, solve_workbook, template
from .._errors import InfeasibleError, InputError
from .._files import check_writable
from .._options import Options
from .._result import Result

INTERRUPTED = 130


def warn(message: str, kind: str = "Warning") -> None:
    from .._output.terminal import plain

    print(f"{kind}:", "\n".join(map(plain, message.split("\n"))), file=sys.stderr)


def _show(text: str) -> None:
    try:
        print(text, flush=True)
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _show_written(paths: list[Path]) -> None:
    from .._output.terminal import plain

    _show("\n".join(plain(f"Wrote {path}") for path in paths))


def _solve(chosen: Namespace) -> int:
    timesharing = not chosen.no_timesharing
    options = Options(chosen.method, chosen.solver, chosen.seed, timesharing, chosen.time_limit, chosen.jobs)
    _check_outputs(chosen)
    warned: list[str] = []

    def warn_at_once(line: str) -> None:
        warned.append(line)
        warn(line)

    result = solve_workbook(chosen.case, options, chosen.quiet, warn_at_once)
    if result.interrupted:
        warn("writing the best design so far.", "Interrupted")
    _deliver(result, chosen, [note for note in result.notes if note not in warned])
    return INTERRUPTED if result.interrupted else 0


def _rate(chosen: Namespace) -> int:
    _check_outputs(chosen)
    result = rate(chosen.case, timesharing=False if chosen.no_timesharing else None)
    _deliver(result, chosen, list(result.notes))
    return 0


def _check_outputs(chosen: Namespace) -> None:
    """Find a path that cannot be written before any time is spent."""
    chosen.output = chosen.output or Path(f"{chosen.case.stem}_result.xlsx")
    check_writable(chosen.output, protected=[chosen.case])
    _check_suffix(chosen.output)
    if chosen.json:
        check_writable(chosen.json, protected=[chosen.case, chosen.output])
    if chosen.plots:
        folder = next(path for path in (chosen.plots, *chosen.plots.absolute().parents) if os.path.lexists(path))
        if not os.path.isdir(folder) or chosen.plots in (chosen.output, chosen.json):
            raise InputError(f"The pictures cannot go to {chosen.plots}: give a folder, not a file.")
        check_writable(folder / "pictures")


def _check_suffix(path: Path) -> None:
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"{path} will be an Excel workbook, so its name must end in .xlsx.")


def _deliver(result: Result, chosen: Namespace, notes: list[str]) -> None:
    for note in notes:
        warn(note, "Note")
    written = {chosen.json: result.to_json(chosen.json)} if chosen.json else {}
    written[chosen.output] = result.to_excel(chosen.output)
    for wanted, path in written.items():
        if path != wanted:
            warn(f"{wanted} could not be replaced; is it open? The result is in {path}.")
    if chosen.plots:
        result.save_plots(chosen.plots)
    if not chosen.quiet:
        _show(f"{result}\n")
        _show_written([*written.values(), *filter(None, [chosen.plots])])


def _template(chosen: Namespace) -> int:
    _check_suffix(chosen.file)
    _show_written([template(chosen.file, example=chosen.example)])
    return 0


def _check(chosen: Namespace) -> int:
    from .._input.read import read_workbook
    from .._output.terminal import check_text
    from .._targets.feasibility import check_feasible

    reading = read_workbook(chosen.case)
    _show(check_text(reading.case))
    for line in reading.warnings:
        warn(line)
    check_feasible(reading.case, "joint")
    try:
        check_feasible(reading.case, "paper")
    except InfeasibleError as error:
        warn(str(error))
    return 0


def _reproduce(chosen: Namespace) -> int:
    from .._progress import TerminalProgress
    from .._search.compiling import prepare
    from .._studies.reproduce import reproduce

    if chosen.output:
        _check_suffix(chosen.output)
    prepare(TerminalProgress("").announce)
    text, agrees = reproduce(chosen.output)
    _show(text)
    return 0 if agrees else 1


def _export(chosen: Namespace) -> int:
    from .._gams.export import export_case
    from .._input.read import read_workbook

    reading = read_workbook(chosen.case)
    for line in reading.warnings:
        warn(line)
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
    "reproduce": _reproduce,
    "export": _export,
    "doctor": _doctor,
}
