import gc
from importlib.util import find_spec

import pytest


class _Skipped(pytest.File):
    def collect(self):
        pytest.skip("gamspy is not installed: GAMS has no build for some systems.")


@pytest.hookimpl(wrapper=True)
def pytest_collect_file(file_path, parent):
    """Without gamspy, skip a file before its tests or its doctests import it."""
    collectors = yield
    if not collectors or "without_gamspy" in file_path.name or (find_spec("gamspy") and find_spec("gamspy_base")):
        return collectors
    return [_Skipped.from_parent(parent, path=file_path)]


@pytest.fixture(scope="module", autouse=True)
def _rare_garbage_collection():
    """Expression trees are many small objects. At the default threshold, collecting takes a quarter of the time."""
    thresholds = gc.get_threshold()
    gc.set_threshold(100_000)
    yield
    gc.set_threshold(*thresholds)
