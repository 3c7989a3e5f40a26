"""How many equations and variables each model has at most, which is what a licence limits."""

from .._core.case import Case, Period
from .._core.labels import Labels
from .._model.data import Size, model_size
from .strategy import WarmUp


def largest_size(case: Case) -> Size:
    """The size of the paper's model in the period in which it is largest."""
    return max((_with_limits(case, period, model_size(case, period)) for period in case.periods), key=max)


def warm_up_size(case: Case, period: Period, setting: WarmUp) -> Size:
    """The size of a warm-up's easier model. With a spread it has more equations and variables than the paper's."""
    labels, stages = Labels([period], case.paper_stages), case.paper_stages
    hot, cold, steam, water = (len(labels.members(index)) for index in "ijmn")
    streams, exchangers, utility_units = hot + cold, hot * cold * stages, steam * cold + hot * water
    stage_rows = max(0, stages - setting.stages) + stages - 1
    equations = 2 + streams * (stages + 2) + 8 * exchangers + 7 * utility_units + stage_rows
    variables = 2 + streams * (stages + 1) + 6 * exchangers + 5 * utility_units
    if setting.spread:
        equations += 8 * exchangers + streams * stages
        variables += 4 * exchangers
    return _with_limits(case, period, Size(equations, variables))


def _with_limits(case: Case, period: Period, size: Size) -> Size:
    """Add what the limits of real plants bring to any of the models: see _model/additions.py."""
    hot, cold = (max(1, len(streams)) for streams in (period.hot_streams, period.cold_streams))
    soft = [stream for stream in period.streams if stream.must_reach is not None]
    soft_ends = sum(max(1, len(period.cold_utilities if s.is_hot else period.hot_utilities)) for s in soft)
    most_duties = sum(utility.max_duty < float("inf") for utility in (*period.hot_utilities, *period.cold_utilities))
    least_duties = sum(bool(rule.min_duty) and period.has_pair(*pair) for pair, rule in case.match_rules.items())
    branches = (hot + cold) * (case.paper_stages + 1) if case.settings.max_branches else 0
    equations = size.equations + soft_ends + most_duties + least_duties + branches
    # The balance of a stream at one temperature has the variable of a soft one, held at zero.
    left_over = sum(stream in soft or stream.is_isothermal for stream in period.streams)
    return Size(equations, size.variables + left_over + soft_ends)
