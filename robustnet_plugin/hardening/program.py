"""The linear and integer programs, solved by HiGHS: a variable a link, a row a partition."""

from time import monotonic
from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy.sparse import csr_array

from robustnet_plugin.hardening.offers import Listed
from robustnet_plugin.hardening.partitions import Partition
from robustnet_plugin.hardening.problem import Problem
from robustnet_plugin.topology import Floats, Ints

_STATUS = highspy.HighsModelStatus


class Outcome(NamedTuple):
    """What the integer program found: sets of places in the offer, best last, and its bound."""

    solutions: list[Ints]
    bound: float


class Program:
    """Some of the constraints, on some of the offered links.

    Prices go to the solver in multiples of `unit`, so that its tolerances mean the same in any
    currency. With a degree limit, the first rows hold it, one a node.
    """

    def __init__(self, problem: Problem, offer: Listed, unit: float) -> None:
        self._problem, self._offer, self._unit = problem, offer, unit
        self.columns = np.empty(0, np.int64)
        self.partitions: list[Partition] = []
        self._highs: Any = highspy.Highs()
        self._highs.silent()
        self._highs.HandleUserInterrupt = True
        self._limits = 0 if problem.max_degree is None else problem.nodes
        for room in problem.room[: self._limits].tolist():
            self._highs.addRow(-np.inf, room, 0, [], [])

    def add_columns(self, places: Ints) -> None:
        """Let the program use these links of the offer too."""
        links, count = self._offer.links[places], len(places)
        rows = [(links == node).any(axis=1) for node in range(self._limits)]
        matrix = _sparse([*rows, *(p.crossed_by(links) for p in self.partitions)], count).tocsc()
        prices = self._offer.prices[places] / self._unit
        entries = matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
        self._highs.addCols(count, prices, np.zeros(count), np.ones(count), *entries)
        self.columns = np.append(self.columns, places)

    def add_rows(self, partitions: list[Partition]) -> None:
        """Make the program keep these constraints too."""
        links, count = np.asfortranarray(self._offer.links[self.columns]), len(partitions)
        matrix = _sparse([partition.crossed_by(links) for partition in partitions], len(links))
        needs = np.array([partition.need for partition in partitions], float)
        entries = matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
        self._highs.addRows(count, needs, np.full(count, np.inf), *entries)
        self.partitions += partitions

    def relax(self, deadline: float) -> Floats | None:
        """The amount of each column at the fractional optimum; None if none was reached."""
        if self._run(deadline) != _STATUS.kOptimal:
            return None
        return np.array(self._highs.getSolution().col_value)

    def price_out(self) -> tuple[float, Floats]:
        """From the last `relax`: a bound for the whole offer, and each link's reduced price.

        A plan costs at least the bound plus the positive reduced prices of its links. That holds
        for any multipliers of the right sign (weak duality), whatever the solver's accuracy.
        """
        duals = np.array(self._highs.getSolution().row_dual) * self._unit
        tolls = np.zeros(self._problem.nodes)
        tolls[: self._limits] = np.maximum(-duals[: self._limits], 0)
        rows = zip(self.partitions, duals[self._limits :].tolist(), strict=True)
        active = [(partition, dual) for partition, dual in rows if dual > 0]
        first, second = self._offer.links.T
        rebates = _rebates(active, self._problem.nodes)[first, second]
        reduced = self._offer.prices - rebates + tolls[first] + tolls[second]
        paid = sum(partition.need * dual for partition, dual in active) - tolls @ self._problem.room
        return float(paid + np.minimum(reduced, 0).sum()), reduced

    def solve(self, start: Ints | None, gap: float, deadline: float) -> Outcome:
        """Solve in whole links, to this relative gap. The bound is infinite if there is no way."""
        count = len(self.columns)
        everything = np.arange(count)
        self._highs.changeColsIntegrality(count, everything, np.ones(count, np.uint8))
        self._highs.setOptionValue("mip_rel_gap", gap)
        self._highs.setOptionValue("mip_improving_solution_save", True)
        if start is not None:
            self._highs.setSolution(count, everything, np.isin(self.columns, start).astype(float))
        status = self._run(deadline)
        if status == _STATUS.kInfeasible:
            return Outcome([], np.inf)
        if status not in (_STATUS.kOptimal, _STATUS.kTimeLimit):
            return Outcome([], 0)
        found = [solution.col_value for solution in self._highs.getSavedMipSolutions()]
        if self._highs.getSolution().value_valid:
            found.append(self._highs.getSolution().col_value)
        solutions = [self.columns[np.array(amounts) > 0.5] for amounts in found]
        return Outcome(solutions, self._highs.getInfo().mip_dual_bound * self._unit)

    def _run(self, deadline: float) -> Any:
        """Solve in another thread, so that Ctrl-C is heard."""
        limit = self._highs.getRunTime() + max(deadline - monotonic(), 0)  # its clock runs on
        self._highs.setOptionValue("time_limit", limit)
        thread = self._highs.startSolve()
        try:
            thread.join()
        finally:
            self._highs.cancelSolve()
            thread.join()
        return self._highs.getModelStatus()


def _sparse(masks: list[Any], width: int) -> Any:
    """A matrix of ones, from a mask for each row."""
    rows = [np.empty(0, np.int64), *map(np.flatnonzero, masks)]
    indices, starts = np.concatenate(rows), np.cumsum(list(map(len, rows)))
    return csr_array((np.ones(len(indices)), indices, starts), shape=(len(masks), width))


def _rebates(active: list[tuple[Partition, float]], nodes: int) -> Floats:
    """For every two nodes, the sum of the multipliers of the partitions that they cross.

    Two nodes cross if either is in a small part (any but part 0), and the other is in another part.
    """
    rebates = np.zeros((nodes, nodes))
    for (part, _), dual in active:
        small = np.flatnonzero(part > 0)
        share = np.where(part == 0, dual, (part > 0) * dual / 2)  # two small parts count twice
        if part.max() == 1:
            rebates[small] += share * (part == 0)
        else:
            rebates[small] += share * (part != part[small, None])
    return rebates + rebates.T
