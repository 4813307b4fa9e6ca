"""Timing, memory, and the rows of the results table."""

import gc
import tracemalloc
from collections.abc import Callable
from time import perf_counter
from typing import NamedTuple


class Row(NamedTuple):
    case: str
    measured: str
    target: str
    met: bool


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The best of some runs. The time to free a result is not counted."""
    times = []
    for _ in range(repeats):
        gc.collect()
        began = perf_counter()
        result = work()
        times.append(perf_counter() - began)
        del result
    return min(times)


def peak_megabytes(work: Callable[[], object]) -> float:
    """The most that Python and numpy hold at once, beyond what they held before."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def faster(case: str, ours: float, peer: float, times: float) -> Row:
    ratio = f"{peer / ours:,.0f}" if peer > 100 * ours else f"{peer / ours:.2f}"
    measured = f"{ours:.3g} s against {peer:.3g} s: {ratio} times as fast"
    return Row(case, measured, f"at least {times:,g}", peer >= times * ours)


def scaling(case: str, small: float, large: float, unit: str, times: float) -> Row:
    measured = f"{small:,.3g} to {large:,.3g} {unit}: {large / small:.1f} times"
    return Row(case, measured, f"at most {times:g}", large <= times * small)
