"""Why GAMS or one of its solvers cannot run, each in one line with the command that mends it."""

import contextlib
import platform
import re
import sys
from difflib import get_close_matches

from .._core.case import Case
from .._targets.feasibility import beyond_paper
from . import licence as licences
from .job import StatusError
from .licence import DEMO_LIMIT, Licence
from .session import Interruption, gams_session
from .size import largest_size

INSTALL_LICENCE = "`python -m gamspy install license <access code>`"
UPGRADE = "`python -m pip install --upgrade gamspy gamspy_base`"

# GAMS's return codes. The last is also the solve status for a solver that the licence does not cover.
COMPILATION_ERROR, EXECUTION_ERROR, LICENCE_ERROR = 2, 3, 7
# As solve statuses these are a solver's own failures. As return codes they are GAMS's, and mean the following.
_SOLVER_FAILURES = (9, 10, 11, 13)
_SYSTEM_FAILURES = {9: "could not be started", 10: "ran out of memory", 11: "ran out of disk space"}

# These accept an MINLP, but only to convert, check or forward it.
_NOT_SOLVERS = {"convert", "examiner", "examiner2", "gamschk", "guss", "kestrel"}

_NO_DICOPT = "DICOPT is not installed. `gamshen doctor` says how to get it."


def install_solver(solver: str) -> str:
    return f"`python -m gamspy install solver {solver}`"


def scope_cause(case: Case) -> str | None:
    """All that the case has and the model cannot state."""
    names = beyond_paper(case)
    if case.settings.max_devices is not None:
        names.append("Maximum devices, which limits all periods together")
    return f"The paper's GAMS model cannot state {'; '.join(names)}." if names else None


def import_cause() -> str | None:
    try:
        import gamspy  # noqa: F401
        import gamspy_base  # noqa: F401
    except Exception as error:  # Its compiled libraries fail to load in many ways.
        if isinstance(error, ModuleNotFoundError) and error.name in ("gamspy", "gamspy_base"):
            if platform.system() == "Windows" and platform.machine().lower() == "arm64":
                return "gamspy is not installed: GAMS has no build for Windows on ARM. It needs a Python for x64."
            return f"{error.name} is not installed. Install it with {UPGRADE}."
        return f"gamspy cannot be imported ({describe(error)}). Install it again with {UPGRADE}."
    return None


def dicopt_cause() -> str | None:
    """Why `auto` leaves GAMS alone, if DICOPT is not installed. It starts no job, and looks at no licence."""
    if "gamspy" not in sys.modules:
        # The usual answer is had without the second that it takes to import gamspy.
        with contextlib.suppress(ImportError, OSError):
            folder = licences.system_folder()
            lists = [*folder.glob("gmscmp*.txt"), *folder.glob("gamsconfig.yaml")]
            return None if any(b"DICOPT" in path.read_bytes().upper() for path in lists) else _NO_DICOPT
    return import_cause() or (solver_cause("dicopt") and _NO_DICOPT)


def expired_licence_causes(case: Case) -> list[str]:
    """An expired licence, found without importing gamspy. Once that is paid for, GAMS itself is asked instead."""
    if "gamspy" in sys.modules:
        return []
    try:
        licence = licences.find_licence()
    except ImportError:
        return []
    if not licence.has_expired:
        return []
    return [_expired(licence), *filter(None, [size_cause(case, licence)])]


def start_cause(licence: Licence, interruption: Interruption) -> str | None:
    """Send GAMS one statement. Its refusals do not name their reason, so the licence is consulted for the wording."""
    import gamspy as gp

    try:
        with gams_session(interruption) as container:
            gp.Set(container, "probe", records=["one"])
    except Exception as error:  # A damaged licence file raises IndexError, for one.
        if licence.has_expired:
            return _expired(licence)
        if licence.kind == "unreadable":
            state = "is not a gamspy licence" if licence.path.exists() else "does not exist"
            return f"The GAMS licence file {licence.path} {state}. Install a licence with {INSTALL_LICENCE}."
        return (
            f"GAMS does not start ({describe(error)}). If it refuses the licence in {licence.path}, install "
            f"another with {INSTALL_LICENCE}; otherwise install GAMS again with {UPGRADE}."
        )
    return None


def _expired(licence: Licence) -> str:
    if licence.bundled:
        return (
            f"The demo licence that came with gamspy expired on {licence.expiry}. Install a licence with "
            f"{INSTALL_LICENCE}, or try for a newer demo with {UPGRADE}."
        )
    return f"The GAMS licence in {licence.path} expired on {licence.expiry}. Install a new one with {INSTALL_LICENCE}."


def size_cause(case: Case, licence: Licence) -> str | None:
    """Only the demo's limit is known beforehand. Other licences refuse when the model is solved."""
    if licence.kind == "demo" and max(largest_size(case)) > DEMO_LIMIT:
        return _too_large(case, f"the demo licence, which allows {DEMO_LIMIT:,} of each")
    return None


def _too_large(case: Case, licence: str) -> str:
    size = largest_size(case)
    return (
        f"The model, with {size.equations:,} equations and {size.variables:,} variables, is too large for {licence}. "
        f"Install a licence without that limit with {INSTALL_LICENCE}, or lower Stages on the Settings sheet."
    )


def registered_solvers(problem: str = "MINLP") -> list[str]:
    """The solvers that GAMS knows of here, whether or not the licence covers them."""
    import gamspy as gp

    capabilities = gp.utils.getSolverCapabilities(gp.get_option("GAMS_SYSDIR"))
    return sorted({name.lower() for name, problems in capabilities.items() if problem in problems} - _NOT_SOLVERS)


def installable_solvers(problem: str = "MINLP") -> list[str]:
    import gamspy as gp
    import gamspy_base

    offered = gp.utils.getAvailableSolvers()
    return sorted(
        {name.lower() for name in offered if problem in gamspy_base.capabilities.get(name, ())} - _NOT_SOLVERS
    )


def default_solver(licence: Licence, problem: str) -> str:
    """GAMS's own choice of solver, which depends on the licence."""
    import gamspy as gp

    return gp.utils.getDefaultSolvers(gp.get_option("GAMS_SYSDIR"), str(licence.path))[problem].lower()


def solver_cause(solver: str, problem: str = "MINLP") -> str | None:
    try:
        registered = registered_solvers(problem)
    except OSError as error:
        return f"GAMS's list of solvers cannot be read ({describe(error)}). Install GAMS again with {UPGRADE}."
    if solver in registered:
        return None
    if solver in installable_solvers(problem):
        return f"{solver.upper()} is not registered with GAMS. Install it with {install_solver(solver)}."
    choices = ["auto", "builtin"] * (problem == "MINLP") + sorted({*registered, *installable_solvers(problem)})
    guess = "".join(f" Did you mean {name}?" for name in get_close_matches(solver, choices, n=1))
    return f"{solver!r} is not a GAMS solver for {problem} models.{guess} Choose from {', '.join(choices)}."


def is_licence_refusal(error: Exception) -> bool:
    if isinstance(error, StatusError):
        return error.ending.model_status == "LicenseError"
    code = getattr(error, "return_code", None)
    blames_licence = any("licens" in line.lower() for line in _complaints(error))
    return code == LICENCE_ERROR or (code in (COMPILATION_ERROR, EXECUTION_ERROR) and blames_licence)


def _is_solve_status(error: Exception) -> bool:
    """gamspy passes a solve status off as a return code. Only its text tells the two apart."""
    return getattr(error, "message", "").startswith("Solve status")


def may_pass(error: Exception) -> bool:
    """Whether another start may escape this: an execution error, or a failure of the solver's own."""
    code = getattr(error, "return_code", None)
    is_solvers = isinstance(error, StatusError) or (_is_solve_status(error) and code in _SOLVER_FAILURES)
    return is_solvers or code == EXECUTION_ERROR


def failure_cause(solver: str, period: str, error: Exception) -> str:
    code = getattr(error, "return_code", 0)
    if code in _SYSTEM_FAILURES and not _is_solve_status(error):
        return (
            f"GAMS {_SYSTEM_FAILURES[code]} while solving {period}. Check the memory and the temporary folder's disk, "
            "lower Stages on the Settings sheet, or use `--solver builtin`."
        )
    return (
        f"{solver.upper()} failed on {period} ({describe(error)}). Check it and its subsolvers with `gamshen doctor`, "
        "keep the logs with `--gams-files DIR`, or use `--solver builtin`."
    )


def blames_size(error: Exception) -> bool:
    """The fixed text of a licence's refusal always mentions size, so only the listing can tell."""
    return bool(re.search(r"exceeds|licen[sc]e limits", " ".join(_complaints(error)), re.IGNORECASE))


def refusal_cause(case: Case, solver: str, error: Exception) -> str:
    if blames_size(error):
        return _too_large(case, "the GAMS licence")
    return (
        f"The GAMS licence does not cover {solver.upper()} or a subsolver of it, or not for a model of "
        f"{max(largest_size(case)):,} variables or equations. See what it covers with `gamshen doctor` or "
        "`python -m gamspy list solvers --all`, and choose among those with --solver, --nlp and --mip, or install "
        f"another licence with {INSTALL_LICENCE}."
    )


def _complaints(error: BaseException) -> list[str]:
    """The starred lines in the excerpt of GAMS's listing that gamspy appends. The others can quote the licence."""
    listing = str(error).removeprefix(getattr(error, "message", str(error)))
    return [" ".join(line[4:].split()) for line in listing.splitlines() if line.startswith("****")]


def describe(error: BaseException) -> str:
    """An error in a few words. GAMS's own output is left out, because it can quote the licence."""
    text = getattr(error, "message", str(error)).strip().partition("\n")[0]
    text = re.split(r"!| Check \S| This means |(?<=with socket)\.", text)[0].rstrip(". ")
    if getattr(error, "return_code", None) in (COMPILATION_ERROR, EXECUTION_ERROR):
        text = ": ".join([text, *_complaints(error)[:2]])
    return text or type(error).__name__
