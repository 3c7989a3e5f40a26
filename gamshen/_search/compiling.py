"""Loading the compiled kernels, or compiling them the first time."""

import contextlib
import gc
import pickle
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from functools import cache

from numba.core import config, event

from .._core.case import Case, CostLaw, Period, Settings, Stream
from .cache import cache_directory
from .chain import Chain
from .plans import utilities_only
from .problem import encode

_ANNOUNCEMENT = "Compiling the built-in solver. This takes under half a minute, and only this once."


class _Announcer(event.Listener):
    """numba starts this event only if its cache has nothing to offer."""

    def __init__(self) -> None:
        self.compiling = threading.Event()

    def on_start(self, _: event.Event) -> None:
        self.compiling.set()

    def on_end(self, _: event.Event) -> None:
        pass


def prepare(announce: Callable[[str], None]) -> None:
    """Wait until the kernels can run. They load on a thread of their own, so that Ctrl-C is not held up."""
    loading, announcer = _start_loading()
    announced = False
    while wait([loading], 0.1).not_done:
        if announcer.compiling.is_set() and not announced:
            announce(_ANNOUNCEMENT)
            announced = True
    loading.result()


@cache
def _start_loading() -> tuple[Future[None], _Announcer]:
    loading: Future[None] = Future()
    announcer = _Announcer()

    def load() -> None:
        try:
            with _compiler_settings(), event.install_listener("numba:compile", announcer):
                _load()
            loading.set_result(None)
        except Exception as error:
            loading.set_exception(error)

    threading.Thread(target=load, name="gamshen-compiler", daemon=True).start()
    return loading, announcer


@contextlib.contextmanager
def _compiler_settings() -> Iterator[None]:
    """The kernels' loops are too short to gain from vectorising, and the compiler's garbage is not worth collecting."""
    collecting, vectorising = gc.isenabled(), config.LOOP_VECTORIZE
    gc.disable()
    config.LOOP_VECTORIZE = 0
    try:
        yield
    finally:
        config.LOOP_VECTORIZE = vectorising
        if collecting:
            gc.enable()


def _load() -> None:
    law = CostLaw(0.0, 1.0, 1.0)
    period = Period("", 1.0, (Stream("", True, 2.0, 1.0, 1.0),), ())
    problem = encode(Case("", (period,), Settings(1.0, 1.0, law, law, law)), "joint")
    try:
        Chain(problem, utilities_only(problem))
    except (pickle.UnpicklingError, EOFError):
        for damaged in cache_directory().rglob("*.nb[ic]"):
            damaged.unlink()
        Chain(problem, utilities_only(problem))
