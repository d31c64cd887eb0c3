"""Loops that run as plain Python until compiling them pays.

HYPERWIDGETS_COMPILE=always or never overrides the choice.
"""

import functools
import os
import threading
from collections.abc import Callable
from typing import Any, TypeVar

from .tasks import uninterrupted

Function = TypeVar("Function", bound=Callable[..., Any])

# About the inner steps that Python gets through while numba is imported and a loop compiled.
_WORTH_COMPILING = 400_000

_unregistered: list[Callable[..., Any]] = []
_lock = threading.Lock()


def inlined(function: Function) -> Function:
    """Mark a helper that compiled loops call. From Python it stays an ordinary function."""
    _unregistered.append(function)
    return function


@functools.cache
def numba_available() -> bool:
    # An interrupt while numba loads would leave it broken until Python is restarted. It loads
    # the rest of itself when it first compiles, so that is done here too.
    with uninterrupted():
        try:
            import numba
        except ImportError:
            return False
        numba.njit(lambda: None)()
    return True


class CompiledLoop:
    """Call it with `work`, a rough count of inner steps. Compiled code releases the GIL."""

    def __init__(self, function: Callable[..., Any], allocates: bool) -> None:
        functools.update_wrapper(self, function)
        self.interpreted, self._allocates = function, allocates
        self._native: Callable[..., Any] | None = None
        self._work = 0.0

    def __call__(self, *args: Any, work: float) -> Any:
        return self.choose(work)(*args)

    def choose(self, work: float) -> Callable[..., Any]:
        """The form to use for a job, which may then be done in several calls."""
        mode = os.environ.get("HYPERWIDGETS_COMPILE", "auto").strip().lower()
        self._work += work
        wanted = mode == "always" or (mode != "never" and self._work > _WORTH_COMPILING)
        return self.native if wanted and numba_available() else self.interpreted

    @property
    def native(self) -> Callable[..., Any]:
        if self._native is None:
            with _lock:
                self._native = self._native or _compile(self.interpreted, self._allocates)
        return self._native

    def __reduce__(self) -> str:
        return self.interpreted.__qualname__


def compiled(function: Callable[..., Any]) -> CompiledLoop:
    """Mark a loop written in numba's subset of Python."""
    return CompiledLoop(function, allocates=True)


def compiled_in_place(function: Callable[..., Any]) -> CompiledLoop:
    """The same for a loop that makes no array, and so need not count references to any.

    That halves the cost of a loop that hands a tuple of arrays to its helpers.
    """
    return CompiledLoop(function, allocates=False)


def _compile(function: Callable[..., Any], allocates: bool) -> Callable[..., Any]:
    import numba
    from numba.extending import register_jitable

    while _unregistered:
        register_jitable(error_model="numpy", forceinline=True)(_unregistered.pop())
    jit = functools.partial(numba.njit, nogil=True, error_model="numpy", _nrt=allocates)
    try:
        return jit(cache=True)(function)
    except RuntimeError:  # no writable folder for the cache
        return jit(cache=False)(function)
