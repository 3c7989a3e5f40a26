"""Heat exchanger networks for plants that run in several periods.

    import gamshen
    result = gamshen.solve("data/example1.xlsx")
    result.to_excel("example1_result.xlsx")

The names in `__all__` are the whole public API. Every module under them is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ._api.check import check
from ._api.compare import compare
from ._api.flex import flex
from ._api.rate import rate
from ._api.solve import solve
from ._api.template import tables, template
from ._comparison import Comparison, Scenario
from ._errors import GamshenError, GamshenWarning, InfeasibleError, InputError, SolverError
from ._result import Result
from ._version import __version__

# The modules of these classes are imported only when a program first names the class, to keep start-up quick.
_IMPORTED_LATE = {"Check": "._output.check", "Flexibility": "._studies.flex"}

if TYPE_CHECKING:
    from ._output.check import Check
    from ._studies.flex import Flexibility
else:

    def __getattr__(name: str) -> type:
        if name not in _IMPORTED_LATE:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_IMPORTED_LATE[name], __name__), name)

    def __dir__() -> list[str]:
        return list(__all__)


__all__ = [
    "Check",
    "Comparison",
    "Flexibility",
    "GamshenError",
    "GamshenWarning",
    "InfeasibleError",
    "InputError",
    "Result",
    "Scenario",
    "SolverError",
    "__version__",
    "check",
    "compare",
    "flex",
    "rate",
    "solve",
    "tables",
    "template",
]
