"""Compiling a loop. Importing this module loads Numba."""

from collections.abc import Callable
from typing import Any

from numba import njit
from numba.extending import register_jitable


def compiled(function: Callable[..., Any]) -> Any:
    """Numba refuses to cache where it can write nowhere. Each run then compiles afresh, which only takes longer."""
    try:
        return njit(cache=True, nogil=True, error_model="numpy")(function)
    except RuntimeError:
        return njit(nogil=True, error_model="numpy")(function)


def compiled_part(function: Callable[..., Any]) -> Any:
    """A function that a compiled one calls. It may not make arrays, which saves counting references at each call."""
    return register_jitable(_nrt=False, error_model="numpy")(function)
