"""One period's MINLP as gamspy built it, for checking a point or for any solver that Python can call.

    with period_problem(case, period) as problem:
        x = {key: solver_variable(v.lower, v.upper, v.level, v.is_binary) for key, v in problem.variables().items()}
        for row in problem.rows(x, functions):
            add_constraint(row.left, row.sense, row.right)
        minimize(x[OBJECTIVE])
        network = problem.network({key: value_of(one) for key, one in x.items()}, "my solver")

A variable's key is its name in lower case with its labels: ("q", ("h1", "c2", "k1")).
"""

import contextlib
import signal
from collections import defaultdict
from typing import NamedTuple

from gamshen._core.labels import Labels
from gamshen._gams.answer import read_network
from gamshen._gams.levels import network_levels
from gamshen._gams.period_model import PeriodModel
from gamshen._gams.session import Interruption, gams_session
from gamshen._gams.strategy import MODEL_NAME

from .double import Gams
from .machine import FLOATS, GamsError

OBJECTIVE = ("tac", ())


class Variable(NamedTuple):
    """`level` is within the bounds, where GAMS puts it when it solves."""

    lower: float
    upper: float
    level: float
    is_binary: bool


class _Levels(dict):
    """Gives any variable's level, and remembers which were asked for."""

    def __init__(self, machine, *, projected):
        self.machine, self.projected = machine, projected

    def __missing__(self, variable):
        symbol, key = self.machine.symbols[variable[0]], variable[1]
        level = symbol.value("l", key)
        self[variable] = min(max(level, symbol.value("lo", key)), symbol.value("up", key)) if self.projected else level
        return self[variable]


class Instance:
    """A model that a machine holds, with its present data, bounds and levels."""

    def __init__(self, machine, name=MODEL_NAME):
        self.machine, self.name = machine, name

    def rows(self, values, functions=FLOATS):
        """The rows over any arithmetic: `functions` has the keys of FLOATS."""
        return list(self.machine.rows(self.name, values, functions))

    def variables(self):
        """Those that appear in a row. Like GAMS, this refuses crossed bounds and a start where a row is undefined."""
        levels = _Levels(self.machine, projected=True)
        self.rows(levels)
        variables = {}
        for (name, key), level in levels.items():
            symbol = self.machine.symbols[name]
            variables[name, key] = Variable(
                symbol.value("lo", key), symbol.value("up", key), level, symbol.kind == "binary"
            )
            if symbol.value("lo", key) > symbol.value("up", key):
                raise GamsError(f"the lower bound of {name}{key} is above its upper bound")
        return variables

    def point(self):
        """The levels as they were assigned, within their bounds or not."""
        levels = _Levels(self.machine, projected=False)
        return {key: levels[key] for key in self.variables()}

    def violations(self):
        """How far the levels miss each row and bound, by its name and labels; only where they do."""
        levels = _Levels(self.machine, projected=False)
        misses = {}
        for name, key, left, sense, right in self.rows(levels):
            misses[name, key] = {"eq": abs(left - right), "<=": left - right, ">=": right - left}[sense]
        for (name, key), level in levels.items():
            symbol = self.machine.symbols[name]
            misses[f"{name}.lo", key] = symbol.value("lo", key) - level
            misses[f"{name}.up", key] = level - symbol.value("up", key)
        return {where: miss for where, miss in misses.items() if not miss <= 0}


class Problem(Instance):
    """`model` is the product's own PeriodModel."""

    def __init__(self, case, period, labels, model, engine):
        super().__init__(engine.machine)
        self.case, self.period, self.labels, self.model, self.engine = case, period, labels, model, engine

    def start_at(self, rated):
        """Put the levels at a rated network, as the GAMS route does for the built-in solver's."""
        self.model.start_from_levels(network_levels(rated, self.labels))

    def rated(self, values, solver):
        """The rated network in a solver's values, or None if it does not pass rating."""
        levels = defaultdict(dict)
        for (name, key), value in values.items():
            levels[name][key] = value
        return read_network(self.case, self.period, self.labels, levels.__getitem__, solver)

    def network(self, values, solver):
        rated = self.rated(values, solver)
        return rated and rated.network


@contextlib.contextmanager
def period_problem(case, period, fraction=0.5):
    """The problem at the appendix's start with this split fraction."""
    labels = Labels([period], case.paper_stages)
    with contextlib.ExitStack() as stack:
        # Only the start of a container needs the double. Ctrl-C is handed back, since no GAMS runs.
        handler = signal.getsignal(signal.SIGINT)
        with Gams().installed() as gams:
            container = stack.enter_context(gams_session(Interruption()))
        if signal.getsignal(signal.SIGINT) is not handler:
            signal.signal(signal.SIGINT, handler)
        # The double takes the data from gamspy's symbols, so the GDX files, a third of the work, are spared.
        container._write = lambda *_, **__: container._should_unload_to_gams(False)
        model = PeriodModel(container, case, period, labels)
        model.start_from_appendix(fraction)
        yield Problem(case, period, labels, model, gams.engines[0])
