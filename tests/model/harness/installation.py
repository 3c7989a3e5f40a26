"""A whole GAMS installation for the route to find."""

import contextlib
from dataclasses import dataclass, field
from pathlib import Path
from unittest import mock

import gamspy as gp
import gamspy_dicopt
from gamspy import _validation

from gamshen._gams import licence

from .double import Gams


def _solvers():
    subsolvers = {"CONOPT": ["NLP"], "CONOPT4": ["NLP"], "CPLEX": ["MIP"]}
    return {"DICOPT": ["MINLP"], "SBB": ["MINLP"], "CONVERT": ["MINLP"]} | subsolvers


@dataclass
class Installation(Gams):
    """The double, with the solvers that are registered and the licence that gamshen takes to be in use."""

    solvers: dict[str, list[str]] = field(default_factory=_solvers)

    def __post_init__(self):
        self.licence = licence.Licence(Path(gp.get_option("GAMS_SYSDIR"), "gamslice.txt"), "other")

    @contextlib.contextmanager
    def installed(self):
        # GAMS's own option reader checks DICOPT's options, against the definitions in DICOPT's own package.
        definitions = Path(gamspy_dicopt.__file__).with_name("optdicopt.def")
        with (
            super().installed(),
            mock.patch.object(licence, "find_licence", lambda: self.licence),
            mock.patch.object(gp.utils, "getSolverCapabilities", lambda _: self.solvers),
            mock.patch.object(gp.utils, "getInstalledSolvers", lambda _: list(self.solvers)),
            mock.patch.object(_validation, "_get_def_file", lambda *_: str(definitions)),
        ):
            yield self
