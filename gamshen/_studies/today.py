"""What a retrofit is measured against."""

from .._core.case import Case
from .._core.design import Design
from .._errors import InfeasibleError


def run_today(case: Case, timesharing: bool) -> tuple[Design | None, list[str]]:
    """The existing plant at its best, if there is one and it can be run; and a note if it cannot."""
    if not case.existing:
        return None, []
    from .operate import run_existing

    try:
        return run_existing(case, timesharing=timesharing), []
    except InfeasibleError as error:
        causes = " ".join(error.problems)
        return None, [f"The plant cannot be run as it is, so it has no cost to compare with. {causes}"]
