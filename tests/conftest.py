import pytest

from gamshen._search.compiling import prepare


@pytest.fixture(scope="session", autouse=True)
def _compiled():
    """So that no test depends on whether it is the first to need the solver."""
    prepare(print)
