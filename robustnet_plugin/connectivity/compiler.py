"""Compiles the kernel with numba. Importing this module imports numba."""

from collections.abc import Callable
from typing import Any

import numba
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import overload, register_jitable

from robustnet_plugin.connectivity import kernel

# The kernel allocates nothing, so it can do without reference counting, which is slow.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}


def _lowest_bit(bits):  # type: ignore[no-untyped-def]  # numba compares the two signatures
    return lambda bits: trailing_zeros(bits)


def _count_bits(bits):  # type: ignore[no-untyped-def]
    def count(bits):  # type: ignore[no-untyped-def]
        total = 0
        while bits:  # LLVM turns this loop into one instruction
            bits &= bits - 1
            total += 1
        return total

    return count


overload(kernel.lowest_bit)(_lowest_bit)
overload(kernel.count_bits)(_count_bits)
for _helper in kernel.fan, kernel.sweep, kernel.reroute, kernel.toggle:
    register_jitable(**_OPTIONS)(_helper)


def compile_function(function: Callable[..., Any]) -> Any:
    """A kernel function that releases the GIL, cached on disk where any folder is writable."""
    try:
        return numba.njit(function, nogil=True, cache=True, **_OPTIONS)
    except RuntimeError:
        return numba.njit(function, nogil=True, **_OPTIONS)
