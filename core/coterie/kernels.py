"""Compiles plugins' numeric kernels, all in one way."""

from __future__ import annotations

import functools
import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar, cast

from coterie.messages import current_listener

F = TypeVar("F", bound=Callable[..., Any])


class _SetUp:
    """Times numba's compiling and loading, which would otherwise be charged to the first run."""

    seconds = 0.0
    announced = False
    _depth, _since = 0, 0.0
    _lock = threading.Lock()

    def notify(self, event: Any) -> None:
        if event.kind == "numba:compile":
            if not self.announced:
                self.announced = True
                current_listener().status(
                    "Compiling kernels for this machine; later runs skip this."
                )
            return
        with self._lock:
            self._depth += 1 if event.is_start else -1
            if event.is_start and self._depth == 1:
                self._since = time.perf_counter()
            elif not self._depth:
                self.seconds += time.perf_counter() - self._since


_set_up = _SetUp()


def work_clock() -> float:
    """Seconds on a clock that stands still while kernels are being set up."""
    return time.perf_counter() - _set_up.seconds


@functools.cache
def _numba() -> Any:
    import numba
    from numba.core import event

    event.Listener.register(_SetUp)
    for kind in ("numba:compile", "numba:compiler_lock"):
        event.register(kind, _set_up)
    return numba


def kernel(function: F) -> F:
    """Compile with numba: cached on disk, free of the GIL, and with numpy's rules for division.

    This imports numba, so keep kernels in a module that the plugin imports only when it runs.
    """
    jit = functools.partial(_numba().njit, function, nogil=True, error_model="numpy")
    try:
        return cast(F, jit(cache=True))
    except RuntimeError:  # no folder to cache in, or a function typed at a prompt
        return cast(F, jit())
