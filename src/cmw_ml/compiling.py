"""Compiling a loop. Importing this module loads Numba."""

import os
import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from numba import njit
from numba.core.caching import FunctionCache
from numba.extending import register_jitable

# A disk that is full or unreadable, and a file that was cut short.
_CACHE_FAULTS = (OSError, EOFError, pickle.UnpicklingError)


class _OptionalCache(FunctionCache):
    """Numba's cache on disk, without its errors. Numba reads and writes it at a function's first call."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """Return the stored code, or None if it must be compiled."""
        try:
            return super().load_overload(sig, target_context)
        except _CACHE_FAULTS:
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        """Store the compiled code, or else remove the cache's index.

        Numba writes the index first. Left alone, it could point the next run to the code of an earlier version.
        """
        try:
            super().save_overload(sig, data)
        except _CACHE_FAULTS:
            with suppress(OSError):
                os.unlink(self._cache_file._index_path)


def compiled(function: Callable[..., Any]) -> Any:
    """Compile a function at its first call, and keep the code on disk for later runs.

    Where the code cannot be kept, each run compiles it again, which only takes longer.
    """
    dispatcher: Any = njit(nogil=True, error_model="numpy")(function)
    with suppress(RuntimeError):  # Numba found no folder in which it may write.
        dispatcher._cache = _OptionalCache(function)  # `cache=True` does this with Numba's own class.
    return dispatcher


def compiled_part(function: Callable[..., Any]) -> Any:
    """A function that a compiled one calls. It may not make arrays, which saves counting references at each call."""
    return register_jitable(_nrt=False, error_model="numpy")(function)
