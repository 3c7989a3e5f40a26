import pytest

from gamshen._search import solver


@pytest.fixture(autouse=True)
def brief_searches(monkeypatch):
    """A quarter of the default effort is plenty for plants of a few streams."""
    default_work = solver.default_work
    monkeypatch.setattr(solver, "default_work", lambda *given: default_work(*given) / 4)
