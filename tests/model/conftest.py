import gc
from importlib.util import find_spec

import pytest


class _NeedsGamspy(pytest.Module):
    def collect(self):
        if not (find_spec("gamspy") and find_spec("gamspy_base")):
            pytest.skip("gamspy is not installed: GAMS has no build for some systems.")
        return super().collect()


def pytest_pycollect_makemodule(module_path, parent):
    """Skip a file before it imports gamspy."""
    return None if "without_gamspy" in module_path.name else _NeedsGamspy.from_parent(parent, path=module_path)


@pytest.fixture(scope="module", autouse=True)
def _rare_garbage_collection():
    """Expression trees are many small objects. At the default threshold, collecting takes a quarter of the time."""
    thresholds = gc.get_threshold()
    gc.set_threshold(100_000)
    yield
    gc.set_threshold(*thresholds)
