"""The memory of one chain: the tables that the kernels work on, and their sizes."""

from typing import Any, cast

import numpy as np

from .. import tuning
from ..encoding.problem import Problem
from ..kernels.moves import edits
from ..kernels.state import layout, records
from ..kernels.state.layout import ASSIGNED, BY_SIZE, NONE, Search


def _edit_odds(problem: Problem) -> np.ndarray:
    """The cumulative odds of each kind of edit. Those that the problem has no use for get none."""
    rules, odds = problem.rules, np.array(list(tuning.EDIT_ODDS.values()))
    odds[edits.ADOPT] *= rules["periods"] > 1
    odds[edits.RESEAT] *= problem.sharing == ASSIGNED and (rules["existing"] > 0 or problem.may_change_over)
    odds[[edits.RESTORE, edits.GROW]] *= rules["existing"] > 0
    odds[edits.RESIZE] *= rules["shelled"]
    return np.cumsum(odds) / odds.sum()


def allocate(problem: Problem, focus: np.ndarray) -> Search:
    """Empty tables, large enough for any state of the problem. The kernels never check an index."""
    rules, tables = problem.rules, problem.tables
    periods, rows, variables = int(rules["periods"]), int(rules["max_rows"]), int(rules["max_variables"])
    unit_count = periods * int(rules["slots"])
    device_count = max(unit_count, len(problem.laws) * int(rules["slots"]) * (problem.sharing == BY_SIZE))
    device_count += len(tables.devices) + 2
    units = np.zeros(unit_count, records.Unit.dtype())
    units["device"] = units["row"] = NONE
    devices = np.zeros(device_count, layout.DEVICE)
    devices[: len(tables.devices)] = tables.devices
    shells = np.maximum(np.arange(rules["max_shells"] + 1), 1)
    return Search(
        rules=cast(records.Rules, rules),
        knobs=cast(records.Knobs, np.zeros((), records.Knobs.dtype())),
        now=cast(records.Now, np.zeros((), records.Now.dtype())),
        nodes=problem.nodes.copy(),
        coefficients=problem.coefficients,
        pairs=tables.pairs,
        terms=tables.terms,
        pieces=tables.pieces,
        laws=problem.laws,
        shell_factors=(shells ** np.maximum(1 - problem.laws["exponent"], 0)[:, None]).ravel(),
        homes=tables.homes,
        families=tables.families,
        quotas=tables.quotas.copy(),
        units=units,
        old_units=units.copy(),
        ends=np.zeros(2 * unit_count, records.End.dtype()),
        old_ends=np.zeros(2 * unit_count, records.End.dtype()),
        devices=devices,
        seats=np.full(device_count * periods, NONE, np.int64),
        demands=np.zeros(2 * device_count, records.Demand.dtype()),
        touched_nodes=np.zeros(len(problem.nodes), np.int64),
        touched_units=np.zeros(unit_count, np.int64),
        touched_devices=np.zeros(device_count, np.int64),
        touched_quotas=np.zeros(len(tables.quotas), np.int64),
        queue=np.zeros(len(problem.nodes) + 2 * unit_count, np.int64),
        rows=np.zeros(rows, records.Row.dtype()),
        shapes=np.empty(rows * layout.SHAPE),
        limits=np.zeros(rows * layout.LIMITS_PER_ROW + len(tables.quotas), records.Limit.dtype()),
        gradients=np.empty((rows * layout.GRADIENTS + len(tables.quotas)) * variables),
        hessian=np.empty(variables**2),
        factor=np.empty(variables**2),
        slope=np.zeros(variables),
        step=np.zeros(variables),
        scratch=np.zeros(5 * variables),
        plan=np.zeros(unit_count, layout.PLAN),
        focus=focus.astype(np.int64),
        odds=_edit_odds(problem),
    )


def as_array(table: layout.Table[Any]) -> np.ndarray:
    """A table as what it is outside the kernels, with slices and columns."""
    return cast(np.ndarray, table)
