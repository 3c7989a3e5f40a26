"""Heat exchanger networks for plants that run in several periods.

    import gamshen
    result = gamshen.solve("data/example1.xlsx")
    result.to_excel("example1_result.xlsx")

The names in `__all__` are the whole public API. Every module under them is private.
"""

from ._api.check import check
from ._api.flex import flex
from ._api.rate import rate
from ._api.solve import solve
from ._api.template import tables, template
from ._errors import GamshenError, GamshenWarning, InfeasibleError, InputError, SolverError
from ._result import Result
from ._version import __version__

__all__ = [
    "GamshenError",
    "GamshenWarning",
    "InfeasibleError",
    "InputError",
    "Result",
    "SolverError",
    "__version__",
    "check",
    "flex",
    "rate",
    "solve",
    "tables",
    "template",
]
