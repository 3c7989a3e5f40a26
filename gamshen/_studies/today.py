"""What a retrofit is measured against."""

from collections.abc import Callable

from .._core.case import Case
from .._core.design import Design
from .._errors import InfeasibleError


def run_today(
    case: Case, timesharing: bool, is_over: Callable[[], bool] = lambda: False
) -> tuple[Design | None, list[str]]:
    """The existing plant at its best, if there is one and a way to run it is found; and a note if none is."""
    if not case.existing:
        return None, []
    from .operate import NoWayFoundError, run_existing

    try:
        return run_existing(case, timesharing=timesharing, is_over=is_over), []
    except InfeasibleError as error:
        is_proved = not isinstance(error, NoWayFoundError)
        finding = "The plant cannot be run as it is" if is_proved else "No way was found to run the plant as it is"
        return None, [f"{finding}, so it has no cost to compare with. {' '.join(error.problems)}"]
