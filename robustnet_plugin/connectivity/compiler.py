"""Compiles the kernel with numba. Importing this module imports numba."""

from collections.abc import Callable
from contextlib import suppress
from threading import Lock, Thread
from types import FunctionType
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import intrinsic, overload, register_jitable

from robustnet_plugin.connectivity import kernel

if numba.config.DISABLE_JIT:  # it would run the kernel on arrays, whose integers overflow
    raise ImportError("numba is switched off")

# The kernel allocates nothing, so it can do without reference counting, which is slow.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}

_LOADING_SECONDS = 0.05
"""Time enough to load a function from the disk cache."""

_preparing = Lock()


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


@intrinsic
def _touch(_, buffer, index):  # type: ignore[no-untyped-def]
    def emit(context, builder, signature, arguments):  # type: ignore[no-untyped-def]
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
        flags = [cgutils.int32_t(flag) for flag in (0, 3, 1)]  # to read, to keep, data
        kind = ir.FunctionType(ir.VoidType(), [value.type for value in (address, *flags)])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, *flags])
        return context.get_dummy_value()

    return numba.void(buffer, numba.int64), emit


def _prefetch(buffer, index):  # type: ignore[no-untyped-def]
    return lambda buffer, index: _touch(buffer, index)


overload(kernel.prefetch, jit_options=_OPTIONS)(_prefetch)
overload(kernel.lowest_bit)(_lowest_bit)
overload(kernel.count_bits)(_count_bits)
_known: set[object] = {kernel.prefetch, kernel.lowest_bit, kernel.count_bits}


def _register_callees(function: Callable[..., Any]) -> None:
    """Let compiled code call the plain functions that this one names, and so on."""
    for name in function.__code__.co_names:
        callee = function.__globals__.get(name)
        if isinstance(callee, FunctionType) and callee not in _known:
            _known.add(callee)
            register_jitable(**_OPTIONS)(callee)
            _register_callees(callee)


class Compiled:
    """A kernel function that releases the GIL, cached on disk where any folder is writable."""

    def __init__(self, function: Callable[..., Any]) -> None:
        _register_callees(function)
        self._afresh = numba.njit(function, nogil=True, **_OPTIONS)
        try:
            self._call = numba.njit(function, nogil=True, cache=True, **_OPTIONS)
        except RuntimeError:
            self._call = self._afresh

    def prepare(self, arguments: tuple[object, ...]) -> bool:
        """Whether a call would start at once. If not, it is compiled in another thread."""
        if not self._call.signatures and _preparing.acquire(blocking=False):
            thread = Thread(target=self._compile, args=[tuple(map(numba.typeof, arguments))])
            thread.start()
            thread.join(_LOADING_SECONDS)
        return bool(self._call.signatures)

    def _compile(self, types: tuple[object, ...]) -> None:
        try:
            self._call.compile(types)
        except Exception:  # a damaged cache, as in `__call__`
            self._call = self._afresh
        finally:
            _preparing.release()

    def __call__(self, *arguments: object) -> Any:
        call = self._call
        try:
            return call(*arguments)
        except SystemError:  # numba's word for a Ctrl-C while the kernel ran
            raise
        except Exception:  # a kernel raises nothing itself, so its cache is damaged or unwritable
            if call is self._afresh:
                raise
        with suppress(Exception):
            call.recompile()  # empties the damaged cache, for the next process to fill
        self._call = self._afresh
        return self._afresh(*arguments)
