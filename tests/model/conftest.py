import gc
import signal
import tempfile
from pathlib import Path

import gamspy as gp
import gamspy_dicopt
import pytest
from gamspy import _validation

from gamshen._gams import licence, route

from .harness.double import Gams


class Installation(Gams):
    """The double, with the solvers that are registered and the licence that gamshen takes to be in use."""

    def __init__(self):
        super().__init__()
        self.solvers = {"DICOPT": ["MINLP"], "SBB": ["MINLP"], "CONVERT": ["MINLP"], "CONOPT4": ["NLP"]}
        self.licence = licence.Licence(Path(gp.get_option("GAMS_SYSDIR"), "gamslice.txt"), "other")


@pytest.fixture(scope="package", autouse=True)
def _rare_garbage_collection():
    """Expression trees are many small objects. At the default threshold, collecting takes a quarter of the time."""
    thresholds = gc.get_threshold()
    gc.set_threshold(100_000)
    yield
    gc.set_threshold(*thresholds)


@pytest.fixture
def gams(monkeypatch, tmp_path_factory):
    """No GAMS process starts. Afterwards every container must be closed, and nothing left of it."""
    installation, scratch = Installation(), tmp_path_factory.mktemp("scratch")
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    monkeypatch.setattr(licence, "find_licence", lambda: installation.licence)
    monkeypatch.setattr(gp.utils, "getSolverCapabilities", lambda _: installation.solvers)
    monkeypatch.setattr(gp.utils, "getInstalledSolvers", lambda _: list(installation.solvers))
    # GAMS's own option reader checks DICOPT's options, against the definitions in DICOPT's own package.
    definitions = Path(gamspy_dicopt.__file__).with_name("optdicopt.def")
    monkeypatch.setattr(_validation, "_get_def_file", lambda *_: str(definitions))
    handler = signal.getsignal(signal.SIGINT)
    with installation.installed():
        yield installation
    assert [engine for engine in installation.engines if engine.is_running] == []
    assert list(scratch.iterdir()) == []
    assert signal.getsignal(signal.SIGINT) is handler


@pytest.fixture
def two_starts(monkeypatch):
    monkeypatch.setattr(route, "APPENDIX_STARTS", route.APPENDIX_STARTS[:2])
