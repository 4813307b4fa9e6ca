"""The linear and integer programs, solved by HiGHS: a variable a link, a row a constraint."""

from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import chain
from time import monotonic
from typing import Any, NamedTuple, TypeAlias

import highspy
import numpy as np
from scipy.sparse import csr_array

from robustnet_plugin.hardening.candidates import Listed
from robustnet_plugin.hardening.problem import Problem
from robustnet_plugin.hardening.program.partitions import Partition
from robustnet_plugin.hardening.program.zero_half import Halved
from robustnet_plugin.topology import Floats, Ints

Row: TypeAlias = Partition | Halved

_STATUS = highspy.HighsModelStatus

# We bring a plan and cuts of our own, and solve many times. On chains and point sets, HiGHS is
# about three times faster without these.
_MIP_OPTIONS = {
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
}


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
        self._rows: list[Row] = []
        self._highs: Any = highspy.Highs()
        self._highs.silent()
        self._highs.setOptionValue("threads", 1)
        self._highs.HandleUserInterrupt = True
        self._limits = 0 if problem.max_degree is None else problem.nodes
        for room in problem.room[: self._limits].tolist():
            self._highs.addRow(-np.inf, room, 0, [], [])

    def add_columns(self, places: Ints) -> None:
        """Let the program use these links of the offer too."""
        links, count = np.asfortranarray(self._offer.links[places]), len(places)
        limits = ((links == node).any(axis=1) for node in range(self._limits))
        rows = (row.weights(*links.T) for row in self._rows)
        matrix = _sparse(chain(limits, rows), count).tocsc()
        prices = self._offer.prices[places] / self._unit
        entries = matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
        self._highs.addCols(count, prices, np.zeros(count), np.ones(count), *entries)
        self.columns = np.append(self.columns, places)

    def add_rows(self, rows: Sequence[Row]) -> None:
        """Make the program keep these constraints too."""
        links, count = np.asfortranarray(self._offer.links[self.columns]), len(rows)
        matrix = _sparse((row.weights(*links.T) for row in rows), len(links))
        needs = np.array([row.need for row in rows], float)
        entries = matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
        self._highs.addRows(count, needs, np.full(count, np.inf), *entries)
        self._rows += rows

    def binding(self) -> list[tuple[Row, float]]:
        """The rows on which the optimum of the last `relax` rests, with their multipliers."""
        duals = self._highs.getSolution().row_dual[self._limits :]
        rows = zip(self._rows, duals, strict=True)
        return [(row, dual * self._unit) for row, dual in rows if dual > 0]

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
        duals = np.array(self._highs.getSolution().row_dual[: self._limits]) * self._unit
        tolls, active = np.zeros(self._problem.nodes), self.binding()
        tolls[: self._limits] = np.maximum(-duals, 0)
        first, second = self._offer.links.T
        rebates = _rebates(active, self._problem.nodes)[first, second]
        reduced = self._offer.prices - rebates + tolls[first] + tolls[second]
        paid = sum(row.need * dual for row, dual in active) - tolls @ self._problem.room
        return float(paid + np.minimum(reduced, 0).sum()), reduced

    def solve(self, start: Ints | None, gap: float, deadline: float) -> Outcome:
        """Solve in whole links, to this relative gap. The bound is infinite if there is no way."""
        count = len(self.columns)
        everything = np.arange(count)
        self._highs.changeColsIntegrality(count, everything, np.ones(count, np.uint8))
        self._highs.setOptionValue("mip_rel_gap", gap)
        self._highs.setOptionValue("mip_improving_solution_save", True)
        for option, value in _MIP_OPTIONS.items():
            self._highs.setOptionValue(option, value)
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
        with ThreadPoolExecutor(1) as pool:  # highspy's own startSolve allows one solver a process
            try:
                pool.submit(self._highs.run).result()
            except BaseException:
                self._highs.cancelSolve()
                raise
        return self._highs.getModelStatus()


def _sparse(rows: Iterable[Any], width: int) -> Any:
    """A sparse matrix, from dense rows that need not all be in memory at once."""
    places, values = [np.empty(0, np.int64)], [np.empty(0)]
    for row in rows:
        places.append(np.flatnonzero(row))
        values.append(row[places[-1]])
    entries = np.concatenate(values), np.concatenate(places), np.cumsum(list(map(len, places)))
    return csr_array(entries, shape=(len(places) - 1, width))


def _rebates(active: list[tuple[Row, float]], nodes: int) -> Floats:
    """For every two nodes, the sum of the rows' multipliers, each times the link's weight in it."""
    rebates, everyone = np.zeros((nodes, nodes)), np.arange(nodes)
    for row, dual in active:
        touched = row.touched()
        share = np.where(touched, dual / 2, dual)  # a link between two of them is met twice
        rebates[touched] += share * row.weights(np.flatnonzero(touched)[:, None], everyone)
    return rebates + rebates.T
