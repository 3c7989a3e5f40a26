"""Which solvers run here, why the others do not, and what to type."""

import os
import platform
import textwrap
from collections.abc import Iterator
from importlib import metadata

from .._core.case import Case, CostLaw, Period, Settings, Stream, Utility
from .._errors import SolverError
from .._version import __version__
from . import causes
from . import licence as licences
from .licence import DEMO_LIMIT, Licence
from .route import solve_with_gams
from .session import Interruption

TRIAL_SECONDS = 5.0
_WIDTH = 100

# The smallest case that uses every kind of unit. It fits any licence.
_LAW = CostLaw(1000.0, 500.0, 0.8)
_TRIAL_PERIOD = Period(
    "a two-stream trial",
    1.0,
    (Stream("H", True, 450.0, 330.0, 1200.0, 1.0), Stream("C", False, 350.0, 470.0, 1200.0, 1.0)),
    (Utility("Steam", True, 520.0, 520.0, 100.0, 2.0), Utility("Water", False, 290.0, 300.0, 10.0, 1.0)),
)
TRIAL_CASE = Case("trial", (_TRIAL_PERIOD,), Settings(10.0, 0.2, _LAW, _LAW, _LAW))


def doctor_text() -> str:
    """A report that is safe to share: it gives the licence's kind and term, and none of its text."""
    heading = f"gamshen {__version__}, Python {platform.python_version()}, {platform.system()} {platform.machine()}"
    return "\n".join([heading, "", *_builtin(), "", *_gams()])


def _detail(text: str) -> Iterator[str]:
    """Wrap a paragraph, keeping each command whole so that it can be copied."""
    parts = text.split("`")
    parts[1::2] = [command.replace(" ", "\0") for command in parts[1::2]]
    lines = textwrap.wrap("`".join(parts), _WIDTH, break_long_words=False, break_on_hyphens=False)
    return ("  " + line.replace("\0", " ") for line in lines)


def _version(package: str) -> str:
    try:
        return f"{package} {metadata.version(package)}"
    except metadata.PackageNotFoundError:
        return f"no {package}"


def _builtin() -> Iterator[str]:
    try:
        from .._search.cache import cache_directory

        folder = cache_directory()
        import numba

        numba.njit(lambda x: x + 1)(1)
    except Exception as error:  # A compiler that does not suit this Python or NumPy fails in many ways.
        yield "Built-in solver: does not run"
        yield from _detail(
            f"numba cannot compile here ({causes.describe(error)}). "
            "Install it again with `python -m pip install --upgrade numba`."
        )
        return
    yield "Built-in solver: runs"
    yield from _detail(f"It needs no licence. {_version('numba')}, {os.cpu_count() or 1} cores.")
    yield f"  Compiled code is kept in {folder}"


def _gams() -> Iterator[str]:
    if problem := causes.import_cause():
        yield "GAMS: does not run"
        yield from _detail(problem)
        yield from ("", "`--solver auto` uses the built-in solver alone.")
        return
    licence, interruption = licences.find_licence(), Interruption()
    problem = causes.start_cause(licence, interruption)
    if interruption.requested:
        raise KeyboardInterrupt
    yield f"GAMS: {'does not run' if problem else 'runs'}"
    yield f"  {_version('gamspy')}, {_version('gamspy_base')}."
    yield from _detail(problem or _terms(licence))

    try:
        registered = causes.registered_solvers()
    except OSError:
        registered = []
    running = []
    for solver in dict.fromkeys(["dicopt", *registered]):
        obstacle = causes.solver_cause(solver) or ("It is registered, and needs GAMS." if problem else _trial(solver))
        yield from ("", f"{solver.upper()}: {'does not run' if obstacle else 'runs'}")
        yield from _detail(obstacle or f"It solved {_TRIAL_PERIOD.name}. Choose it with `--solver {solver}`.")
        running += [] if obstacle else [solver]
    if others := [name for name in causes.installable_solvers() if name not in ("dicopt", *registered)]:
        yield from ("", f"Not registered: {', '.join(others)}")
        yield from _detail(f"Install one with {causes.install_solver('<name>')}.")

    chosen = [name for name in ("dicopt", causes.default_solver(licence)) if name in running] if running else []
    company = f"and {chosen[0].upper()}, and keeps the cheaper network" if chosen else "alone"
    yield from ("", f"`--solver auto` uses the built-in solver {company}.")


def _terms(licence: Licence) -> str:
    kind = f"{licence.kind} licence" if licence.kind in ("demo", "community") else "licence"
    term = f", valid until {licence.expiry}" if licence.expiry and not licence.has_expired else ""
    limit = f" It allows {DEMO_LIMIT:,} equations and variables, and no commercial use." * (licence.kind == "demo")
    return f"It uses the {kind} in {licence.path}{term}.{limit}"


def _trial(solver: str) -> str | None:
    """Only a solve shows whether the licence covers a solver."""
    try:
        outcome = solve_with_gams(TRIAL_CASE, solver, time_limit=TRIAL_SECONDS)
    except SolverError as error:
        return " ".join(error.problems)
    if outcome.interrupted:
        raise KeyboardInterrupt
    return None if outcome.networks[0] else " ".join(outcome.notes)
