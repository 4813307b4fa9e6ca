"""Operations on groups of array entries that numpy lacks."""

from itertools import pairwise

import numpy as np

from robustnet_plugin.connectivity import engine
from robustnet_plugin.topology import Ints
from robustnet_plugin.weakness import kernel


def ranges(start: Ints, stop: Ints) -> tuple[Ints, Ints]:
    """All members of some ranges, after the place of the range that each is from."""
    lengths = np.maximum(stop - start, 0)
    place = np.repeat(np.arange(len(lengths)), lengths)
    return place, np.arange(len(place)) + (start + lengths - np.cumsum(lengths))[place]


def sorted_by(*keys: Ints) -> Ints:
    """The stable order by the first key, then the next, in time linear in the largest key."""
    order = np.arange(len(keys[0]))
    for key in reversed(keys):
        before, order = order, np.empty_like(order)
        engine.current.run(kernel.deal, key[before], before, running(np.bincount(key)), order)
    return order


def running(values: Ints) -> Ints:
    """The sum of the values before each place, and then of all."""
    sums = np.zeros(len(values) + 1, np.int64)
    np.cumsum(values, out=sums[1:])
    return sums


def sums(group: Ints, values: Ints, groups: int) -> Ints:
    """The sum of the values of each group."""
    return np.bincount(group, values, groups).astype(np.int64)


def maxima(group: Ints, values: Ints, groups: int) -> Ints:
    """The largest value of each group, and at least 0."""
    most = np.zeros(groups, np.int64)
    np.maximum.at(most, group, values)
    return most


def leaders(group: Ints, values: Ints, groups: int) -> Ints:
    """The place of one largest value in each group that has a positive one."""
    found = maxima(group, values << 32 | np.arange(len(values)), groups)
    return found[found >> 32 > 0] & 0xFFFFFFFF


def largest_other(group: Ints, values: Ints, groups: int) -> Ints:
    """For each value, the largest of the others in its group, and at least 0."""
    first, rest = leaders(group, values, groups), values.copy()
    rest[first] = 0
    other = maxima(group[first], values[first], groups)[group]
    other[first] = maxima(group, rest, groups)[group[first]]
    return other


def grouped(group: Ints, values: Ints) -> list[Ints]:
    """The values of each group that has any."""
    order = sorted_by(group)
    values, starts = values[order], np.flatnonzero(np.diff(group[order], prepend=-1, append=-1))
    return [values[start:stop] for start, stop in pairwise(starts.tolist())]
