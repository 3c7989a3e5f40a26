"""One annealing chain: its memory, and the calls into the kernels."""

import math

import numpy as np

from .kernels import engine, layout, moves
from .kernels.layout import ALONE, ASSIGNED, NONE, Search
from .problem import Problem

import os
def P(name, default):
    return type(default)(os.environ.get(name, default))

_MOVE_ODDS = {
    moves.INSERT: P("INSERT", 3.0),
    moves.UTILITY: P("UTILITY", 0.5),
    moves.REMOVE: P("REMOVE", 1.5),
    moves.REPOSITION: P("REPOSITION", 1.5),
    moves.REWIRE: P("REWIRE", 2.0),
    moves.EXCHANGE: P("EXCHANGE", 2.0),
    moves.SWAP_STREAMS: P("SWAP", 0.5),
    moves.DIVIDE: P("DIVIDE", 0.3),
    moves.ADOPT: P("ADOPT", 1.0),
    moves.RESEAT: P("RESEAT", 1.5),
}
_STIFFNESS = P("STIFF", 1e8)


class Chain:
    def __init__(self, problem: Problem, seed: int) -> None:
        self.problem = problem
        rules = problem.rules
        periods, rows, variables = int(rules["periods"]), int(rules["max_rows"]), int(rules["max_variables"])
        units = periods * int(rules["slots"])
        devices = max(units, 3 * int(rules["slots"])) + 2
        odds = np.array([_MOVE_ODDS[kind] for kind in range(moves.KINDS)])
        odds[moves.ADOPT] *= problem.sharing != ALONE
        odds[moves.RESEAT] *= problem.sharing == ASSIGNED
        self.s = Search(
            rules=rules,
            knobs=np.zeros((), layout.KNOBS),
            now=np.zeros((), layout.NOW),
            nodes=problem.nodes.copy(),
            coefficients=problem.coefficients,
            laws=problem.laws,
            units=np.zeros(units, layout.UNIT),
            old_units=np.zeros(units, layout.UNIT),
            ends=np.zeros(2 * units, layout.END),
            old_ends=np.zeros(2 * units, layout.END),
            devices=np.zeros(devices, layout.DEVICE),
            seats=np.zeros(devices * periods, np.int64),
            touched_nodes=np.zeros(len(problem.nodes), np.int64),
            touched_units=np.zeros(units, np.int64),
            touched_devices=np.zeros(devices, np.int64),
            queue=np.zeros(len(problem.nodes) + 2 * units, np.int64),
            rows=np.zeros(rows, layout.ROW),
            limits=np.zeros(rows * layout.LIMITS_PER_ROW, layout.LIMIT),
            gradients=np.empty(rows * layout.GRADIENTS * variables),
            hessian=np.empty(variables**2),
            factor=np.empty(variables**2),
            slope=np.zeros(variables),
            step=np.zeros(variables),
            scratch=np.zeros(3 * variables),
            plan=np.zeros(units, layout.PLAN),
            odds=np.cumsum(odds) / odds.sum(),
            stats=np.zeros(40, np.int64),
        )
        self.s.now["random"] = seed
        k = self.s.knobs
        self.scale = float(rules["cost_scale"])
        k["sharpness"], k["reach"], k["iterations"], k["compound"] = 50, P("REACH", 10), P("ITER", 20), P("COMPOUND", 0.2)
        k["stiffness"] = _STIFFNESS * self.scale / rules["span"] ** 2
        k["tolerance"] = 1e-5 * self.scale

    def load(self, plan):
        s = self.s
        for table in (s.units, s.old_units, s.devices):
            table.view(np.uint8)[:] = 0
        for table in (s.units, s.old_units):
            table["device"] = table["row"] = NONE
        s.seats[:] = NONE
        s.nodes[:] = self.problem.nodes
        s.plan[: len(plan)] = plan
        s.now["plan_size"], s.now["devices"], s.now["best_unsaved"], s.now["best_cost"] = len(plan), 0, 0, -math.inf
        engine.run(s, engine.LOAD, 0)
        engine.run(s, engine.SETTLE, 1)
        s.now["best_cost"], s.now["best_unsaved"] = s.now["cost"], 1

    def anneal(self, n, T):
        self.s.knobs["temperature"] = T
        self.s.knobs["tolerance"] = max(1e-6 * self.scale, P("TOL", 0.02) * T)
        engine.run(self.s, engine.ANNEAL, n)

    def best(self):
        return float(self.s.now["best_cost"]), self.s.plan[: self.s.now["plan_size"]].copy()
