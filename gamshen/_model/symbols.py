"""The model's sets, parameters and variables, under the paper's names.

As in the paper, a final s marks heaters and a final w coolers. The paper's Cos and Cow are Co_s and Co_w here,
because cos is a function in GAMS.
"""

from collections.abc import Mapping
from typing import Any

import gamspy as gp

from .._core.labels import Labels
from .data import PERIOD_INPUTS, SETS, SETTINGS, UNIT_DOMAINS, UNIT_NAMES, Records


class Symbols:
    """Everything that the equations name. `s("i j q")` hands symbols out, so that formulas read as algebra."""

    def __init__(
        self, container: gp.Container, labels: Labels, settings: Mapping[str, float], data: Mapping[str, Records]
    ) -> None:
        self.container = container
        self.equations: list[gp.Equation] = []
        for name, description in SETS.items():
            gp.Set(container, name, records=labels.members(name), description=description)
        for name, value in settings.items():
            gp.Parameter(container, name, records=value, description=SETTINGS[name].description)
        for name, records in data.items():
            self.parameter(name, *PERIOD_INPUTS[name], records)

    def __call__(self, names: str) -> list[Any]:
        return [self.container[name] for name in names.split()]

    def at(self, indices: str, names: str) -> list[Any]:
        """Symbols that share their indices, with those in place: `s.at("ij", "U ban")` is U[i, j] and ban[i, j]."""
        return [symbol[tuple(self._domain(indices))] for symbol in self(names)]

    def _domain(self, indices: str) -> list[Any]:
        return self(" ".join(indices))

    def subset(self, name: str, domain: str, description: str) -> None:
        gp.Set(self.container, name, domain=self._domain(domain), description=description)

    def parameter(self, name: str, domain: str, description: str, records: Records | None = None) -> gp.Parameter:
        rows = [[*key, value] for key, value in records.items()] if records else None
        return gp.Parameter(self.container, name, domain=self._domain(domain), records=rows, description=description)

    def variable(self, name: str, domain: str, description: str, kind: str = "positive") -> None:
        gp.Variable(self.container, name, type=kind, domain=self._domain(domain), description=description)

    def equation(self, name: str, domain: str) -> Any:
        """Declare an equation. The name of one of the paper's starts with its number there."""
        self.equations.append(gp.Equation(self.container, name, domain=self._domain(domain)))
        return self.equations[-1]

    def model(self, name: str, equations: list[gp.Equation], objective: str) -> gp.Model:
        (cost,) = self(objective)
        return gp.Model(self.container, name, problem="MINLP", equations=equations, sense="MIN", objective=cost)


def one_if(condition: Any) -> Any:
    """1 where the condition holds, and 0 elsewhere. For a set these mean in and out."""
    return gp.Number(1).where[condition]


def derived_symbols(s: Symbols) -> None:
    """Sets and parameters that follow from the data."""
    gp.Alias(s.container, "ii", *s("i"))
    gp.Alias(s.container, "jj", *s("j"))
    s.subset("stage", "k", "The stages, 1 to NOK")
    s.subset("hot_end", "k", "Boundary 1, where hot streams enter")
    s.subset("cold_end", "k", "Boundary NOK + 1, where cold streams enter")
    s.subset("ok", "ij", "Exchangers that may exist")
    s.subset("ok_s", "mj", "Heaters that may exist")
    s.subset("ok_w", "in", "Coolers that may exist")
    s.parameter("Qh", "i", "Duty of a hot stream, kW")
    s.parameter("Qc", "j", "Duty of a cold stream, kW")
    s.parameter("Co", "ij", "Overall coefficient of an exchanger, kW/m2K")
    s.parameter("Co_s", "mj", "Overall coefficient of a heater, kW/m2K")
    s.parameter("Co_w", "in", "Overall coefficient of a cooler, kW/m2K")
    s.parameter("bigM", "ij", "What an absent exchanger adds to its temperature differences, K")
    s.parameter("bigM_s", "mj", "What an absent heater adds to its temperature difference, K")
    s.parameter("bigM_w", "in", "What an absent cooler adds to its temperature difference, K")
    s.parameter("mmt", "", "Largest temperature difference of an exchanger, present or absent, K")
    s.parameter("incth", "i", "Starting temperature drop of a hot stream in each stage, K")
    s.parameter("inctc", "j", "Starting temperature rise of a cold stream in each stage, K")
    s.parameter("split", "", "Starting level of the split fractions")


def variables(s: Symbols) -> None:
    """Variables. A final s marks heaters and a final w coolers, except in ths and tcs."""
    s.variable("TAC", "", "Total annualized cost", "free")
    s.variable("y", "ijk", "1 if the exchanger exists", "binary")
    s.variable("ys", "mj", "1 if the heater exists", "binary")
    s.variable("yw", "in", "1 if the cooler exists", "binary")
    s.variable("q", "ijk", "Duty of an exchanger, kW")
    s.variable("qs", "mj", "Duty of a heater, kW")
    s.variable("qw", "in", "Duty of a cooler, kW")
    s.variable("area", "ijk", "Area of an exchanger, m2")
    s.variable("areas", "mj", "Area of a heater, m2")
    s.variable("areaw", "in", "Area of a cooler, m2")
    s.variable("rh", "ijk", "Share of the hot stream that passes an exchanger")
    s.variable("rc", "ijk", "Share of the cold stream that passes an exchanger")
    s.variable("th", "ik", "Temperature of a hot stream at a stage boundary, K")
    s.variable("tc", "jk", "Temperature of a cold stream at a stage boundary, K")
    s.variable("ths", "ijk", "Temperature of the hot branch that leaves an exchanger, K")
    s.variable("tcs", "ijk", "Temperature of the cold branch that leaves an exchanger, K")
    s.variable("dth", "ijk", "Temperature difference at the hot end of an exchanger, K")
    s.variable("dtc", "ijk", "Temperature difference at the cold end of an exchanger, K")
    s.variable("dts", "mj", "Temperature difference where the stream enters a heater, K")
    s.variable("dtw", "in", "Temperature difference where the stream enters a cooler, K")


def added_symbols(s: Symbols) -> None:
    """Ours: EMAT and the cost law for each pair, and the variables that only a soft target brings into the model."""
    meanings = {"EMAT": "Least approach", "a": "Fixed cost", "b": "Area coefficient", "c": "Area exponent"}
    for name, meaning in meanings.items():
        for suffix, domain in UNIT_DOMAINS.items():
            s.parameter(f"{name}_pair{suffix}", domain, f"{meaning} of {UNIT_NAMES[suffix]} between these two")
    s.variable("left_h", "i", "Duty that a soft hot stream does not give, kW")
    s.variable("left_c", "j", "Duty that a soft cold stream does not take, kW")
    s.variable("dts_out", "mj", "Temperature difference where a soft stream leaves a heater, K")
    s.variable("dtw_out", "in", "Temperature difference where a soft stream leaves a cooler, K")


def stage_sets(s: Symbols) -> None:
    """The stages and the two ends of the superstructure."""
    k, stage, hot_end, cold_end = s("k stage hot_end cold_end")
    stage[k] = one_if(gp.Ord(k) < gp.Card(k))
    hot_end[k] = one_if(gp.Ord(k) == 1)
    cold_end[k] = one_if(gp.Ord(k) == gp.Card(k))


DECLARATIONS = (derived_symbols, variables, added_symbols, stage_sets)
