"""Why GAMS or one of its solvers cannot run, each in one line with the command that mends it."""

import re
import sys
from difflib import get_close_matches

from .._core.case import Case
from .._model.data import Size, model_size
from . import licence as licences
from .licence import DEMO_LIMIT, Licence
from .session import Interruption, gams_session

INSTALL_LICENCE = "`python -m gamspy install license <access code>`"
UPGRADE = "`python -m pip install --upgrade gamspy gamspy_base`"

# GAMS's return codes. The last is also the solve status for a solver that the licence does not cover.
COMPILATION_ERROR, EXECUTION_ERROR, LICENCE_ERROR = 2, 3, 7

# These accept an MINLP, but only to convert, check or forward it.
_NOT_SOLVERS = {"convert", "examiner", "examiner2", "gamschk", "guss", "kestrel"}


def install_solver(solver: str) -> str:
    return f"`python -m gamspy install solver {solver}`"


def largest_size(case: Case) -> Size:
    return max((model_size(case, period) for period in case.periods), key=max)


def import_cause() -> str | None:
    try:
        import gamspy  # noqa: F401
        import gamspy_base  # noqa: F401
    except Exception as error:  # Its compiled libraries fail to load in many ways.
        return f"gamspy cannot be imported ({describe(error)}). Install it again with {UPGRADE}."
    return None


def expired_licence_causes(case: Case) -> list[str]:
    """The commonest reason, found without importing gamspy. Once that is paid for, GAMS itself is asked instead."""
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


def registered_solvers() -> list[str]:
    """The MINLP solvers that GAMS knows of here, whether or not the licence covers them."""
    import gamspy as gp

    capabilities = gp.utils.getSolverCapabilities(gp.get_option("GAMS_SYSDIR"))
    return sorted({name.lower() for name, problems in capabilities.items() if "MINLP" in problems} - _NOT_SOLVERS)


def installable_solvers() -> list[str]:
    import gamspy as gp
    import gamspy_base

    offered = gp.utils.getAvailableSolvers()
    return sorted(
        {name.lower() for name in offered if "MINLP" in gamspy_base.capabilities.get(name, ())} - _NOT_SOLVERS
    )


def default_solver(licence: Licence) -> str:
    """GAMS's own choice of MINLP solver, which depends on the licence."""
    import gamspy as gp

    return gp.utils.getDefaultSolvers(gp.get_option("GAMS_SYSDIR"), str(licence.path))["MINLP"].lower()


def solver_cause(solver: str) -> str | None:
    try:
        registered = registered_solvers()
    except OSError as error:
        return f"GAMS's list of solvers cannot be read ({describe(error)}). Install GAMS again with {UPGRADE}."
    if solver in registered:
        return None
    if solver in installable_solvers():
        return f"{solver.upper()} is not registered with GAMS. Install it with {install_solver(solver)}."
    choices = ["auto", "builtin", *sorted({*registered, *installable_solvers()})]
    guess = "".join(f" Did you mean {name}?" for name in get_close_matches(solver, choices, n=1))
    return f"{solver!r} is not a GAMS solver for MINLP models.{guess} Choose from {', '.join(choices)}."


def is_licence_refusal(error: Exception) -> bool:
    code = getattr(error, "return_code", None)
    blames_licence = any("licens" in line.lower() for line in _complaints(error))
    return code == LICENCE_ERROR or (code in (COMPILATION_ERROR, EXECUTION_ERROR) and blames_licence)


def refusal_cause(case: Case, solver: str, error: Exception) -> str:
    """Word a licence's refusal of a solve. Its fixed text always mentions size, so only the listing can tell."""
    if re.search(r"exceeds|licen[sc]e limits", " ".join(_complaints(error)), re.IGNORECASE):
        return _too_large(case, "the GAMS licence")
    return (
        f"The GAMS licence does not cover {solver.upper()}, or not for a model of {max(largest_size(case)):,} "
        f"variables or equations. See what it covers with `python -m gamspy list solvers --all`, and choose one of "
        f"those with --solver, or install another licence with {INSTALL_LICENCE}."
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
