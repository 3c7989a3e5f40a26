"""One period's MINLP in a gamspy container: build it, let the user extend it, start it and read it."""

from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import Any

import gamspy as gp

from .._core.case import Case, Period
from .._core.labels import Labels
from .._errors import InputError
from .._model.additions import ADDED_BOUNDS, ADDED_EQUATIONS
from .._model.data import Records, period_data, settings_data
from .._model.equations import EQUATIONS
from .._model.initialization import BOUNDS, LEVELS
from .._model.parameters import PARAMETERS
from .._model.symbols import DECLARATIONS, Symbols
from . import warm_up
from .strategy import MODEL_NAME, WarmUp


def declare_model(s: Symbols) -> gp.Model:
    """The model: all the equations above."""
    return s.model(MODEL_NAME, s.equations, "TAC")


class OpenModel:
    """What `extend` is handed: the `container`, the `period`'s name, and each symbol under the paper's name."""

    def __init__(self, container: gp.Container, period: Period, labels: Labels) -> None:
        self.container, self.period = container, period.name
        self._raised = {u.name: labels.by_name["n"][u.name] for u in period.cold_utilities if u.is_raised}
        # A utility that can be raised too goes by its label as a hot one.
        self.labels = {name: label for index in "ijnm" for name, label in labels.by_name[index].items()}

    def label(self, name: str, *, raised: bool = False) -> str:
        """The label of a stream or a utility in the model's sets, such as h1, c2, hu1 or cu1."""
        known = self._raised if raised else self.labels
        if name not in known:
            kind = "raised utility" if raised else "stream or utility"
            raise InputError(f"{self.period} has no {kind} called {name!r}. It has: {', '.join(known) or 'none'}.")
        return known[name]

    def __getitem__(self, name: str) -> Any:
        return self.container[name]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self.container:
            raise AttributeError(f"The model has no symbol {name!r}. gms/model.gms declares all that it has.")
        return self.container[name]


class PeriodModel:
    """The container must be empty, and must stay open for as long as levels are read."""

    def __init__(
        self,
        container: gp.Container,
        case: Case,
        period: Period,
        labels: Labels,
        extend: Callable[[OpenModel], object] | None = None,
    ) -> None:
        self.symbols = Symbols(container, labels, settings_data(case), period_data(case, period, labels))
        self._run(DECLARATIONS, PARAMETERS, EQUATIONS, ADDED_EQUATIONS, BOUNDS, ADDED_BOUNDS)
        if extend:
            extend(OpenModel(container, period, labels))
            ours = {equation.name for equation in self.symbols.equations}
            self.symbols.equations += [one for one in container.getEquations() if one.name not in ours]
        # A gamspy model copies its list of equations, so it comes last.
        self.model = declare_model(self.symbols)

    def _run(self, *groups: Iterable[Callable[[Symbols], object]]) -> None:
        for group in groups:
            for step in group:
                step(self.symbols)

    @cached_property
    def warm_up_models(self) -> tuple[gp.Model, gp.Model]:
        """The easier model, and the paper's without its implied rows. Both have the user's equations."""
        self._run(warm_up.LEAN_EQUATIONS)
        lean = warm_up.declare_lean(self.symbols)
        self._run(warm_up.EASIER_EQUATIONS)
        return warm_up.declare_easier(self.symbols), lean

    def start_from_appendix(self, fraction: float) -> None:
        (split,) = self.symbols("split")
        split[...] = fraction
        self._run(LEVELS)

    def start_warm_up(self, setting: WarmUp) -> None:
        """Once `warm_up_models` are declared."""
        self.start_from_appendix(0.5)
        for name, value in setting._asdict().items():
            (parameter,) = self.symbols(f"warm_{name}")
            parameter[...] = value
        self._run(warm_up.EASIER_LEVELS)

    def hand_over(self) -> None:
        """From the easier model's solution to a start of the paper's."""
        self._run(warm_up.HANDOVER)

    def start_from_levels(self, levels: Mapping[str, Records]) -> None:
        """Start at a known network. Levels pass through parameters: a variable's own records would reset its bounds."""
        for name, records in levels.items():
            (variable,) = self.symbols(name)
            if variable.dimension and records:
                start = self.symbols.parameter(f"{name}_start", "".join(variable.domain_names), "", records)
                variable.l[...] = start[...]
            else:
                # gamspy does not tell GAMS when a parameter is declared again without records.
                variable.l[...] = records.get((), 0)
        warm_up.matching_differences(self.symbols)

    def levels(self, name: str) -> Records:
        """An indexed variable's levels. GAMS leaves out records that hold only defaults."""
        (variable,) = self.symbols(name)
        return {key: float(level) for key, level in (variable.toDict() or {}).items()}
