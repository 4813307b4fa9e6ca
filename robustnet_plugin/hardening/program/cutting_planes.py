"""Improves a plan and its bound with an integer program whose rows and columns come on demand."""

import math
from collections.abc import Sequence
from itertools import count
from time import monotonic

import numpy as np

from robustnet_plugin import progress
from robustnet_plugin.hardening.first_plans.greedy import completed
from robustnet_plugin.hardening.incumbent import PRECISION, Incumbent
from robustnet_plugin.hardening.program.highs import Program, Row
from robustnet_plugin.hardening.program.partitions import Partition, Separation
from robustnet_plugin.hardening.program.zero_half import Halved, broken_halves
from robustnet_plugin.topology import Floats, Ints

_USED = 1e-6
_PRICE_EVERY = 4
_RELAXATION_SHARE = 0.6
_FIRST_COLUMNS = 300
_PATIENCE = 3


def improve(best: Incumbent, deadline: float) -> None:
    """Work on `best` until it is optimal or time is up."""
    search = _Search(best)
    now = monotonic()
    if best.links is not None:
        search.relax(now + (deadline - now) * _RELAXATION_SHARE)
    search.branch(deadline)


class _Search:
    def __init__(self, best: Incumbent) -> None:
        self._best, self._problem = best, best.problem
        self._offer = self._problem.offer.listed(self._problem.topology)
        self._separation = Separation(self._problem)
        self._floors: list[float] = []
        self._halves: list[Halved] = []
        # No plan costs less than the floor plus the positive reduced prices of its links.
        self._floor, self._reduced = 0.0, self._offer.prices

    def relax(self, deadline: float) -> None:
        """Solve the fractional problem, adding the rows it breaks and the columns it wants."""
        assert self._best.links is not None
        problem = self._problem
        nearby = self._offer.shortlist(problem.topology, np.arange(problem.nodes), 0)
        program = self._program(self._offer.places(np.concatenate([self._best.links, nearby])))
        for round_ in count():
            if self._best.is_optimal or (amounts := program.relax(deadline)) is None:
                break
            links = self._offer.links[program.columns[amounts > _USED]]
            amounts = amounts[amounts > _USED]
            self._halves = [row for row, _ in program.binding() if isinstance(row, Halved)]
            rows: Sequence[Row] = self._broken(links, amounts)
            wanted = np.empty(0, np.int64)
            if not rows or round_ % _PRICE_EVERY == 0 or monotonic() > deadline:
                wanted = self._price_out(program)
                self._round(links[amounts > 0.5])
            if not (rows or len(wanted) or self._best.is_optimal):
                rows = self._subtly_broken(links, amounts, deadline)
            if monotonic() > deadline or not (rows or len(wanted)):
                break
            program.add_rows(rows)
            program.add_columns(wanted)

    def _broken(self, links: Ints, amounts: Floats) -> list[Partition]:
        with progress.listening(None):
            return self._separation.broken(links, amounts)

    def _subtly_broken(self, links: Ints, amounts: Floats, deadline: float) -> list[Row]:
        """The rows that take longer to find: halved sums while they still pay, and thin cuts."""
        self._floors.append(self._floor)
        gain = self._floor - self._floors[-_PATIENCE - 1] if self._floors[_PATIENCE:] else math.inf
        rows: list[Row] = []
        if gain > 0.02 * (self._best.cost - self._floor):
            rows += broken_halves(self._separation.found(), links, amounts)
        for _ in range(self._problem.k):
            rows += self._separation.barely_broken(links, amounts, deadline)
            if rows:
                break
        return rows

    def branch(self, deadline: float) -> None:
        """Solve in whole links, on ever more of the links that could be in a better plan."""
        best, width = self._best, _FIRST_COLUMNS + 3 * self._problem.nodes
        while not best.is_optimal and monotonic() < deadline:
            columns, beyond = self._promising(width)
            start = None if best.links is None else self._offer.places(best.links)
            program = self._program(columns if start is None else np.append(columns, start))
            gap = 1 - best.bound / best.cost
            solutions, bound = program.solve(start, gap / 4 if gap > 0.01 else 0, deadline)
            best.raise_bound(min(bound, beyond))
            rows = []
            for links in (self._offer.links[places] for places in reversed(solutions[-5:])):
                rows += self._broken(links, np.ones(len(links)))
                self._round(links)
            if not rows and beyond == math.inf and gap <= 0.01:
                return
            if not rows or bound > beyond:
                width *= 3

    def _program(self, columns: Ints) -> Program:
        scale = self._best.cost if self._best.links is not None else self._offer.prices.sum()
        unit = 1 if self._problem.only_count_matters else (scale or 1) * PRECISION * 1e3
        program = Program(self._problem, self._offer, unit)
        program.add_columns(np.unique(columns))
        program.add_rows([*self._separation.found(), *self._halves])
        return program

    def _price_out(self, program: Program) -> Ints:
        """Raise the bound, and return the links outside the program that would help most."""
        floor, reduced = program.price_out()
        if floor >= self._floor:
            self._floor, self._reduced = floor, reduced.copy()
            self._best.raise_bound(floor)
        reduced[program.columns] = 0
        wanted = np.flatnonzero(reduced < -PRECISION * self._best.cost / self._problem.nodes)
        return _least(wanted, reduced, 2 * self._problem.nodes)

    def _promising(self, width: int) -> tuple[Ints, float]:
        """The links of least reduced price, and the least cost of a plan that uses any other."""
        useful = np.flatnonzero(self._floor + self._reduced < self._best.cost)
        chosen = _least(useful, self._reduced, width)
        if len(chosen) == len(useful):
            return chosen, math.inf
        return chosen, self._floor + max(float(self._reduced[chosen].max()), 0)

    def _round(self, links: Ints) -> None:
        if self._problem.room_after(links).min() >= 0:
            with progress.listening(None):
                plan = completed(self._problem, links)
            self._best.consider(plan)


def _least(places: Ints, values: Floats, most: int) -> Ints:
    """The `most` places of least value. Ties fall at random, so as not to favour any node."""
    places = np.random.default_rng(0).permutation(places)
    return places[np.argsort(values[places], kind="stable")[:most]]
