"""How the kernels are compiled.

With `numba.njit` on each kernel, LLVM would optimise and assemble a function again for every level of calls above
it. Here a kernel is only translated, and the entry point that links them all is optimised and assembled once.
"""

import contextlib
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, TypeVar

import numba
from numba import types
from numba.core import compiler
from numba.core.codegen import JITCodeLibrary
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

from ...cache import cache_directory

Function = TypeVar("Function", bound=Callable[..., Any])

OPTIONS = {
    "_nrt": False,
    "no_cfunc_wrapper": True,
    "no_rewrites": True,
    "error_model": "numpy",
    "fastmath": {"contract", "reassoc", "nsz", "arcp"},
}


class _Fragment(JITCodeLibrary):
    """Code that is only ever linked into other code. Should numba rename these steps, compiling is merely slower."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


@cache
def _translate(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    flags = cpu_target.options.parse_as_flags(compiler.Flags(), {**OPTIONS, "nopython": True})
    flags.no_compile = flags.no_cpython_wrapper = True
    typing, target = cpu_target.typing_context, cpu_target.target_context
    library = _Fragment(target.codegen(), function.__name__)
    return compiler.compile_extra(typing, target, function, arguments, None, flags, {}, library=library)


def kernel(function: Function) -> Function:
    """Mark a function that compiled code may call."""

    class _Call(AbstractTemplate):
        key = function

        def generic(self, arguments: Any, _: Any) -> Any:
            return _translate(function, tuple(map(types.unliteral, arguments))).signature

    @lower_builtin(function, types.VarArg(types.Any))
    def _call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        translated = _translate(function, signature.args)
        context.add_linking_libs([translated.library])
        return context.call_internal(builder, translated.fndesc, signature, values)

    infer_global(function, types.Function(_Call))
    return function


def entry_point(function: Callable[..., Any]) -> Any:
    """The function that Python calls: compiled on first use, kept in our own cache, and without the lock."""
    with own_settings():
        return numba.njit(cache=True, nogil=True, **OPTIONS)(function)


@contextlib.contextmanager
def own_settings() -> Iterator[None]:
    """The kernels' loops are too short to gain from vectorising. NUMBA_DISABLE_JIT is overruled, since it is meant for
    debugging other code, and a search in plain Python would take hours.
    """
    own = {"CACHE_DIR": str(cache_directory()), "LOOP_VECTORIZE": 0, "DISABLE_JIT": 0}
    users = {name: getattr(numba.config, name) for name in own}
    vars(numba.config).update(own)
    try:
        yield
    finally:
        vars(numba.config).update(users)
