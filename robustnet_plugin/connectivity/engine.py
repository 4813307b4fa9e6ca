"""Runs kernel functions: uncompiled at first, and compiled once the work is worth loading numba."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from time import perf_counter
from typing import Any, TypeVar

import numpy as np

Result = TypeVar("Result")

LARGE = 20_000
"""A graph with this many links is checked sooner by loading the compiled kernel first."""

PATIENCE = 2.0
"""After this many seconds of uncompiled work, the job is not a small one after all."""

_hurried: ContextVar[bool] = ContextVar("hurried", default=False)


@contextmanager
def hurrying(hurried: bool) -> Iterator[None]:
    """In a hurry, a function runs uncompiled for as long as another thread is compiling it."""
    token = _hurried.set(hurried)
    try:
        yield
    finally:
        _hurried.reset(token)


class Engine:
    """Chooses how the kernel runs. Both ways give the same results on the same arrays."""

    def __init__(self, *, may_compile: bool = True) -> None:
        self._may_compile = may_compile
        self._compile: Callable[[Any], Any] | None = None
        self._spent = 0.0

    @property
    def is_compiled(self) -> bool:
        """Whether the compiled kernel is in use."""
        return self._compile is not None

    def load(self) -> None:
        """Switch to the compiled kernel, if numba is installed and switched on."""
        if self._may_compile:
            self._may_compile = False
            try:
                from robustnet_plugin.connectivity.compiler import Compiled
            except ImportError:
                return
            self._compile = cache(Compiled)

    def run(self, function: Callable[..., Result], *arguments: object) -> Result:
        """Call a kernel function."""
        if self._compile and (not _hurried.get() or self._compile(function).prepare(arguments)):
            compiled: Callable[..., Result] = self._compile(function)
            return compiled(*arguments)
        began = perf_counter()
        result = function(*map(_for_python, arguments))
        self._spent += perf_counter() - began
        if self._spent > PATIENCE:
            self.load()
        return result


def _for_python(argument: Any) -> object:
    """Memoryviews share an array's memory, but give Python ints, several times faster."""
    if hasattr(argument, "_make"):  # a named tuple of arrays
        return argument._make(map(_for_python, argument))
    return argument.data if isinstance(argument, np.ndarray) else argument


current = Engine()
