"""Bounds that hold for every candidate, from a program that has seen only a few.

Take any multipliers of the right sign. A link's *reduced price* is its price, less each multiplier
times its weight in that row. A plan then costs at least the multipliers times the needs, plus the
reduced prices of its links (weak duality), whatever the solver's accuracy. A link can gain no more
than the multipliers of the small parts that hold its ends, so only near pairs have to be looked at.
"""

import math
from collections.abc import Iterator

import numpy as np

from robustnet_plugin.hardening.deadline import Deadline
from robustnet_plugin.hardening.money import Scale
from robustnet_plugin.hardening.problem import Problem, contains
from robustnet_plugin.hardening.program.highs import Duals
from robustnet_plugin.hardening.program.rows import Matrix
from robustnet_plugin.topology import Floats, Ints, link_array

_SHRINK = 1 - 1e-11
"""With slightly smaller multipliers, the many links that just pay their way need no look."""

_FEW_NODES = 200


class Pricing:
    """The reduced prices under some multipliers, in a solver's units."""

    def __init__(self, problem: Problem, scale: Scale, duals: Duals, deadline: Deadline) -> None:
        self._problem, self._scale, self._deadline = problem, scale, deadline
        self._rows, self._tolls = Matrix(problem.core, duals.rows), duals.tolls
        self._multipliers = duals.multipliers * _SHRINK
        self._reach = self._rows.reach(self._multipliers) - self._tolls
        self._random = np.random.default_rng(0)
        self.floor = float(self._multipliers @ self._rows.needs - self._tolls @ problem.room)
        """After `wanted`, no plan costs less than this plus its positive reduced prices."""

    def wanted(self, known: Ints) -> Ints:
        """Finish the floor, and return for each node the link outside `known` that helps most."""
        best, gains = link_array([]), np.zeros(0)
        for links, reduced in self._below(0):
            self.floor += math.fsum(reduced)
            is_new = (reduced < -1e-6) & ~contains(known, links)
            best, gains = np.concatenate([best, links[is_new]]), np.append(gains, reduced[is_new])
            order = self._ranked(gains)
            first = np.unique(self._problem.core.place[best[order]], return_index=True)[1]
            chosen = order[np.unique(first // 2)]
            best, gains = best[chosen], gains[chosen]
        return best

    def promising(self, most: int, ceiling: float, typical: float) -> tuple[Ints, float]:
        """Links of the least reduced prices below `ceiling`, and the least that any other has."""
        trials = [
            typical * 4.0**power for power in range(-2, 3) if self._problem.nodes > _FEW_NODES
        ]
        for limit in [*(trial for trial in trials if trial < ceiling), ceiling]:
            best, values, rest = link_array([]), np.zeros(0), limit
            for links, reduced in self._below(limit):
                best, values = np.concatenate([best, links]), np.append(values, reduced)
                if len(values) > most:
                    order = self._ranked(values)
                    rest = min(rest, float(values[order[most]]))
                    best, values = best[order[:most]], values[order[:most]]
            if 2 * len(best) > most:
                break
        return best, max(rest, 0)

    def _below(self, limit: float) -> Iterator[tuple[Ints, Floats]]:
        """Blocks of the links whose reduced prices are below a limit, with those prices."""
        problem = self._problem
        radii = np.nextafter(self._scale.in_prices(self._reach + limit / 2), np.inf)
        for block in problem.candidates.within(np.minimum(radii, np.finfo(float).max / 2)):
            links = problem.useful(block)
            rebates = [w @ self._multipliers for w in self._rows.blocks(links, self._deadline)]
            reduced = self._scale.in_units(problem.candidates.price(links))
            reduced += self._tolls[links].sum(axis=1) - np.concatenate(rebates)
            yield links[reduced < limit], reduced[reduced < limit]

    def _ranked(self, values: Floats) -> Ints:
        """The places of some values, least first. Ties fall at random, to favour no node."""
        order = self._random.permutation(len(values))
        return order[np.argsort(values[order], kind="stable")]
