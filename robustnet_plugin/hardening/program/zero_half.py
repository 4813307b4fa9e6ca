"""Constraints that shut out plans made of half links: {0, 1/2}-Chvatal-Gomory cuts.

Add up some partitions whose needs have an odd sum, halve that, and round everything up. Whole links
always keep the result. Along a chain of nodes, or around an odd cycle, half links do not.
"""

from collections.abc import Iterator
from functools import reduce
from operator import or_
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from robustnet_plugin.hardening.candidates import Mask
from robustnet_plugin.hardening.program.partitions import Partition
from robustnet_plugin.topology import Floats, Ints

_LOOSEST = 0.85
_MOST_PARTITIONS = 15


class Halved(NamedTuple):
    """Half the sum of some partitions, rounded up."""

    partitions: list[Partition]

    @property
    def need(self) -> int:
        """The least that the weights of a plan's links add up to."""
        return (sum(partition.need for partition in self.partitions) + 1) // 2

    def touched(self) -> Mask:
        """Nodes among which every link with a weight has an end."""
        return reduce(or_, (partition.touched() for partition in self.partitions))

    def weights(self, first: Ints, second: Ints) -> NDArray[np.int8]:
        """How much each link counts; the two arguments broadcast."""
        crossed = sum((p.weights(first, second) for p in self.partitions), np.int8(1))
        return np.asarray(crossed // 2)


def broken_halves(partitions: list[Partition], links: Ints, amounts: Floats) -> list[Halved]:
    """Halved sums that these amounts of links break.

    A sum is broken if its partitions' slack, and the links that it counts an odd number of times,
    come to less than 1. Gaussian elimination modulo 2 cancels the largest amounts first.
    """
    order = np.argsort(amounts, kind="stable")
    (first, second), amounts = np.ascontiguousarray(links[order].T), amounts[order]
    rows = []
    for partition in partitions:
        crossed = partition.weights(first, second)
        if (slack := amounts[crossed].sum() - partition.need) < _LOOSEST:
            rows.append(
                (round(max(slack, 0), 3), int(partition.touched().sum()), crossed, partition)
            )
    rows.sort(key=lambda row: row[:2])

    found: list[Halved] = []
    pivots: dict[int, tuple[int, int]] = {}
    for place, (_, _, crossed, _) in enumerate(rows):
        odd, used = int.from_bytes(np.packbits(crossed, bitorder="little"), "little"), 1 << place
        while odd and odd.bit_length() in pivots:
            their_odd, their_used = pivots[odd.bit_length()]
            odd, used = odd ^ their_odd, used ^ their_used
        if odd:
            pivots[odd.bit_length()] = odd, used
        if 1 < used.bit_count() <= _MOST_PARTITIONS:
            members = [rows[i] for i in _bits(used)]
            loss = sum(row[0] for row in members) + amounts[list(_bits(odd))].sum()
            if loss < _LOOSEST and sum(row[3].need for row in members) % 2:
                found.append(Halved([row[3] for row in members]))
    return found


def _bits(number: int) -> Iterator[int]:
    while number:
        yield (top := number.bit_length() - 1)
        number ^= 1 << top
