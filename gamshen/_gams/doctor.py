"""Which solvers run here, why the others do not, and what to type."""

import os
import platform
import textwrap
from collections.abc import Iterator
from importlib import metadata

from .._core.case import Case, Period, Settings
from .._core.fluids import CostLaw, Stream, Utility
from .._errors import SolverError
from .._version import __version__
from . import causes
from . import licence as licences
from .job import Solver
from .licence import DEMO_LIMIT, Licence
from .route import solve_with_gams
from .session import Interruption, gams_session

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
    if not problem:
        yield from _subsolvers(licence)
    running = []
    for solver in dict.fromkeys(["dicopt", *registered]):
        obstacle = causes.solver_cause(solver) or (problem and "It is registered, and needs GAMS.")
        runs, verdict = (False, obstacle) if obstacle else _trial(solver)
        yield from ("", f"{solver.upper()}: {'runs' if runs else 'does not run'}")
        yield from _detail(verdict + f" Choose it with `--solver {solver}`." * runs)
        running += [solver] * runs
    if others := [name for name in causes.installable_solvers() if name not in ("dicopt", *registered)]:
        yield from ("", f"Not registered: {', '.join(others)}")
        yield from _detail(f"Install one with {causes.install_solver('<name>')}.")

    company = "and DICOPT, and keeps the cheaper network" if "dicopt" in running else "alone"
    yield from ("", f"`--solver auto` uses the built-in solver {company}.")


def _terms(licence: Licence) -> str:
    term = f" and is valid until {licence.expiry}" if licence.expiry and not licence.has_expired else ""
    limit = f" It allows {DEMO_LIMIT:,} equations and variables." if licence.kind == "demo" else ""
    return f"It uses {licence.in_words}. The licence is in {licence.path}{term}.{limit}"


def _trial(solver: str) -> tuple[bool, str]:
    """Whether a solver runs, and how that showed. Only a solve tells whether the licence covers it."""
    try:
        outcome = solve_with_gams(TRIAL_CASE, solver, time_limit=TRIAL_SECONDS)
    except SolverError as error:
        return False, " ".join(error.problems)
    if outcome.interrupted:
        raise KeyboardInterrupt
    if outcome.networks[0]:
        return True, f"It solved {_TRIAL_PERIOD.name}."
    if outcome.ran_out_of_time:
        return True, f"Nothing refused it, but {_TRIAL_PERIOD.name} ran out of its {TRIAL_SECONDS:g} s."
    return False, " ".join(outcome.notes)


def _subsolvers(licence: Licence) -> Iterator[str]:
    """DICOPT calls an NLP and a MIP solver, and a licence covers each of the three by itself."""
    for problem in ("NLP", "MIP"):
        default, flag = causes.default_solver(licence, problem), f"--{problem.lower()}"
        obstacle = causes.solver_cause(default, problem) or _subsolver_obstacle(default, problem)
        yield from ("", f"{default.upper()}, the {problem} subsolver: {'does not run' if obstacle else 'runs'}")
        others = [
            name
            for name in causes.registered_solvers(problem)
            if name != default and not _subsolver_obstacle(name, problem)
        ]
        if obstacle:
            yield from _detail(f"{obstacle} DICOPT needs one that does.")
        if others:
            yield from _detail(f"These run{'' if obstacle else ' too'}: {', '.join(others)}. Choose one with {flag}.")
        elif obstacle:
            yield from _detail(f"Install another with {causes.install_solver('<name>')}, and choose it with {flag}.")


def _subsolver_obstacle(solver: str, problem: str) -> str | None:
    import gamspy as gp

    interruption = Interruption()
    try:
        with gams_session(interruption) as container:
            cost = gp.Variable(container, "cost")
            x = gp.Variable(container, "x", type="binary" if problem == "MIP" else "positive")
            row = gp.Equation(container, "trial_row")
            row[...] = cost == (1 - x if problem == "MIP" else gp.math.sqr(x - 1))
            model = gp.Model(container, "trial", problem=problem, equations=[row], sense="MIN", objective=cost)
            ending = Solver(solver).solve(model, TRIAL_SECONDS, {}, "trial")
    except Exception as error:  # As in the route, gamspy raises errors of many kinds.
        is_refused = causes.is_licence_refusal(error)
        return "The licence does not cover it." if is_refused else f"It fails ({causes.describe(error)})."
    finally:
        if interruption.requested:
            raise KeyboardInterrupt
    return None if ending.has_solution or ending.ran_out_of_time else f"Its trial ended with {', '.join(ending)}."
