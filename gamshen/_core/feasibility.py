"""Why no network can exist, found before any search."""

from .._errors import InfeasibleError
from .case import Case, Method


def check_feasible(case: Case, method: Method) -> None:
    """Raise InfeasibleError, with every cause, if the case certainly has no network under `method`."""
    causes = []
    for period in case.periods:
        for stream in period.streams:
            sign = -1 if stream.is_hot else 1
            partners = [f for f in period.fluids.values() if f.is_hot != stream.is_hot]
            if all(sign * (f.t_in - stream.t_out) < case.settings.emat - 1e-4 for f in partners):
                target = case.temperature_unit.show(stream.t_out)
                causes.append(f"{stream.name} must reach {target} in {period.name}, but nothing can take it there.")
    if causes:
        raise InfeasibleError(*causes)
