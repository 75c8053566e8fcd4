"""Compiles plugins' numeric kernels, all in one way."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

from coterie.messages import current_listener

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile with numba: cached on disk, free of the GIL, and with numpy's rules for division.

    This imports numba, so keep kernels in a module that the plugin imports only when it runs.
    """
    import numba

    _announce_compiling()
    jit = functools.partial(numba.njit, function, nogil=True, error_model="numpy")
    try:
        return cast(F, jit(cache=True))
    except RuntimeError:  # no folder to cache in, or a function typed at a prompt
        return cast(F, jit())


@functools.cache
def _announce_compiling() -> None:
    from numba.core import event

    class Announcer(event.Listener):  # type: ignore[misc]
        said = False

        def on_start(self, _: object) -> None:
            if not self.said:
                self.said = True
                current_listener().status(
                    "Compiling kernels for this machine; later runs skip this."
                )

        def on_end(self, _: object) -> None:
            pass

    event.register("numba:compile", Announcer())
