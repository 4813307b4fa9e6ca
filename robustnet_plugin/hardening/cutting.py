"""Improves a plan and its bound with an integer program whose rows and columns come on demand."""

import math
from time import monotonic

import numpy as np

from robustnet_plugin import progress
from robustnet_plugin.hardening.greedy import completed
from robustnet_plugin.hardening.incumbent import PRECISION, Incumbent
from robustnet_plugin.hardening.partitions import Separation
from robustnet_plugin.hardening.program import Program
from robustnet_plugin.topology import Floats, Ints

_USED = 1e-6
_PRICE_EVERY = 4
_RELAXATION_SHARE = 0.6
_FIRST_COLUMNS = 300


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
        self._partitions = self._separation.first()
        # No plan costs less than the floor plus the positive reduced prices of its links.
        self._floor, self._reduced = 0.0, self._offer.prices

    def relax(self, deadline: float) -> None:
        """Solve the fractional problem, adding the rows it breaks and the columns it wants."""
        assert self._best.links is not None
        problem = self._problem
        nearby = self._offer.shortlist(problem.topology, np.arange(problem.nodes), 0)
        program = self._program(self._offer.places(np.concatenate([self._best.links, nearby])))
        rounds = 0
        while not self._best.is_optimal and (amounts := program.relax(deadline)) is not None:
            links = self._offer.links[program.columns[amounts > _USED]]
            amounts = amounts[amounts > _USED]
            with progress.listening(None):
                rows = self._separation.broken(links, amounts)
            wanted = np.empty(0, np.int64)
            if not rows or rounds % _PRICE_EVERY == 0 or monotonic() > deadline:
                wanted = self._price_out(program)
                self._round(links[amounts > 0.5])
            for _ in range(problem.k):
                if not rows and not len(wanted) and not self._best.is_optimal:
                    rows = self._separation.barely_broken(links, amounts, deadline)
            if monotonic() > deadline or not (rows or len(wanted)):
                break
            program.add_rows(rows)
            program.add_columns(wanted)
            self._partitions += rows
            rounds += 1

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
                with progress.listening(None):
                    rows += self._separation.broken(links, np.ones(len(links)))
                self._round(links)
            self._partitions += rows
            if not rows:
                if beyond == math.inf and gap <= 0.01:
                    return
                width *= 3

    def _program(self, columns: Ints) -> Program:
        scale = self._best.cost if self._best.links is not None else self._offer.prices.sum()
        unit = 1 if self._problem.only_count_matters else (scale or 1) * PRECISION * 1e3
        program = Program(self._problem, self._offer, unit)
        program.add_columns(np.unique(columns))
        program.add_rows(self._partitions)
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

    def _promising(self, count: int) -> tuple[Ints, float]:
        """The links of least reduced price, and the least cost of a plan that uses any other."""
        useful = np.flatnonzero(self._floor + self._reduced < self._best.cost)
        chosen = _least(useful, self._reduced, count)
        if len(chosen) == len(useful):
            return chosen, math.inf
        return chosen, self._floor + max(float(self._reduced[chosen].max()), 0)

    def _round(self, links: Ints) -> None:
        if self._problem.room_after(links).min() >= 0:
            with progress.listening(None):
                plan = completed(self._problem, links)
            self._best.consider(plan)


def _least(places: Ints, values: Floats, count: int) -> Ints:
    """The `count` places of least value. Ties fall at random, so as not to favour any node."""
    places = np.random.default_rng(0).permutation(places)
    return places[np.argsort(values[places], kind="stable")[:count]]
