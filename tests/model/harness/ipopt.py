"""Solve a model instance with Ipopt, with its binaries fixed."""

import casadi

from gamshen._gams.strategy import EASIER_NAME

from .problem import OBJECTIVE

_FUNCTIONS = {"rpower": casadi.power, "sqrt": casadi.sqrt, "exp": casadi.exp, "log": casadi.log, "sum": sum}
# These follow from the other rows, and an interior-point method needs its equalities independent.
_REDUNDANT = ("eq05", "eq06", "eq13", "eq14")
_RANGES = {"eq": (0, 0), "<=": (-casadi.inf, 0), ">=": (0, casadi.inf)}
_OPTIONS = {"print_time": False, "show_eval_warnings": False, "ipopt": {"print_level": 0, "sb": "yes", "max_iter": 300}}


class FixedStructure:
    """The NLP that is left when the binaries in `present` are 1 and the others 0."""

    def __init__(self, instance, present):
        self.fixed, objective = {}, ("warm_cost", ()) if instance.name == EASIER_NAME else OBJECTIVE
        variables = instance.variables()
        for (name, key), variable in variables.items():
            if variable.is_binary:
                self.fixed[name, key] = float((name, key) in present)
                if ("warm_" + name, key) in variables:
                    self.fixed["warm_" + name, key] = self.fixed[name, key]
                if (name, key) not in present:
                    # Eqs. 23-25 and 38-40 say as much, but leave the feasible region no interior.
                    self.fixed |= {(owner + name[1:], key): 0.0 for owner in ("q", "area")}
        self.free = {key: casadi.SX.sym(key[0]) for key in variables if key not in self.fixed}
        rows = [row for row in instance.rows(self.fixed | self.free, _FUNCTIONS) if not row.name.startswith(_REDUNDANT)]
        rows = [(casadi.SX(row.left - row.right), _RANGES[row.sense]) for row in rows]
        bodies, ranges = zip(*(row for row in rows if not row[0].is_constant()), strict=True)
        self.lower, self.upper = zip(*ranges, strict=True)
        nlp = {"x": casadi.vertcat(*self.free.values()), "f": self.free[objective], "g": casadi.vertcat(*bodies)}
        self.solver = casadi.nlpsol("nlp", "ipopt", nlp, _OPTIONS)

    def solve(self, instance):
        """Every variable's value, from the instance's present levels; None if Ipopt does not converge."""
        variables = instance.variables()
        lower, upper, levels, _ = zip(*(variables[key] for key in self.free), strict=True)
        result = self.solver(x0=levels, lbx=lower, ubx=upper, lbg=self.lower, ubg=self.upper)
        if not self.solver.stats()["success"]:
            return None
        return self.fixed | dict(zip(self.free, result["x"].elements(), strict=True))


def structure(instance):
    """The binaries that are 1 at the instance's present levels."""
    return {key for key, variable in instance.variables().items() if variable.is_binary and variable.level > 0.5}
