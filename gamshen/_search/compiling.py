"""Loading the compiled kernels, or compiling them the first time."""

import contextlib
import gc
import pickle
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from functools import cache

from .._core.case import Case, Period, Settings
from .._core.fluids import CostLaw, Stream
from .._errors import SolverError
from .cache import cache_directory

_ANNOUNCEMENT = "Compiling the built-in solver. This takes under a minute, and only this once."
# The kernels use parts of numba that any release may change. pyproject.toml has the same bounds.
NUMBA = "numba>=0.61,<0.69"


def prepare(announce: Callable[[str], None]) -> None:
    """Wait until the kernels can run, or raise SolverError.

    They load on a thread of their own, so that Ctrl-C is not held up.
    """
    loading, compiling = _start_loading()
    announced = False
    while wait([loading], 0.1).not_done:
        if compiling.is_set() and not announced:
            announce(_ANNOUNCEMENT)
            announced = True
    if error := loading.exception():
        cause = " ".join([f"{type(error).__name__}:", *str(error).strip().splitlines()[:1]])
        raise SolverError(
            f"The built-in solver cannot be compiled here ({cause}). "
            f'It needs a numba that it knows: run `python -m pip install --force-reinstall "{NUMBA}"`.'
        ) from error


@cache
def _start_loading() -> tuple[Future[None], threading.Event]:
    loading: Future[None] = Future()
    compiling = threading.Event()

    def load() -> None:
        try:
            with _without_collecting(), _setting_on_compile(compiling):
                _load()
            loading.set_result(None)
        except Exception as error:  # A numba that does not suit fails in many ways, from the import on.
            loading.set_exception(error)

    threading.Thread(target=load, name="gamshen-compiler", daemon=True).start()
    return loading, compiling


def _setting_on_compile(compiling: threading.Event) -> contextlib.AbstractContextManager[object]:
    """numba starts this event only if its cache has nothing to offer."""
    from numba.core import event

    class Listener(event.Listener):
        def on_start(self, _: event.Event) -> None:
            compiling.set()

        def on_end(self, _: event.Event) -> None:
            pass

    return event.install_listener("numba:compile", Listener())


@contextlib.contextmanager
def _without_collecting() -> Iterator[None]:
    """The compiler's garbage is not worth collecting."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


def _load() -> None:
    from .kernels.compiler.jit import own_settings

    with own_settings():
        from .encoding.problem import encode
        from .evolution.chain import Chain
        from .plans.starts import utilities_only

        law = CostLaw(0.0, 1.0, 1.0)
        period = Period("", 1.0, (Stream("", True, 2.0, 1.0, 1.0),), ())
        problem = encode(Case("", (period,), Settings(1.0, 1.0, law, law, law)), "joint")
        try:
            Chain(problem, utilities_only(problem))
        except (pickle.UnpicklingError, EOFError):
            for damaged in cache_directory().rglob("*.nb[ic]"):
                damaged.unlink()
            Chain(problem, utilities_only(problem))
