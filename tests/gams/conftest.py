import signal
import tempfile

import pytest

from gamshen._gams import starts

from ..model.conftest import _rare_garbage_collection, pytest_collect_file  # noqa: F401


@pytest.fixture
def gams(monkeypatch, tmp_path_factory):
    """No GAMS process starts. Afterwards every container must be closed, and nothing left of it."""
    from ..model.harness.installation import Installation

    scratch, handler = tmp_path_factory.mktemp("scratch"), signal.getsignal(signal.SIGINT)
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    with Installation().installed() as installation:
        yield installation
    assert [engine for engine in installation.engines if engine.is_running] == []
    assert list(scratch.iterdir()) == []
    assert signal.getsignal(signal.SIGINT) is handler


@pytest.fixture
def two_starts(monkeypatch):
    """Of the appendix's, and no warm-up."""
    monkeypatch.setattr(starts, "APPENDIX_STARTS", starts.APPENDIX_STARTS[:2])
    monkeypatch.setattr(starts, "WARM_UPS", ())


@pytest.fixture
def one_of_each(monkeypatch):
    monkeypatch.setattr(starts, "APPENDIX_STARTS", starts.APPENDIX_STARTS[:1])
    monkeypatch.setattr(starts, "WARM_UPS", starts.WARM_UPS[:1])
