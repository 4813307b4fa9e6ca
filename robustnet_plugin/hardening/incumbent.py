"""The best plan and the best bound so far."""

import math

from robustnet_plugin import progress
from robustnet_plugin.hardening.candidates import Listed
from robustnet_plugin.hardening.problem import Problem
from robustnet_plugin.topology import Ints

PRECISION = 1e-7
"""A plan is optimal once the bound is within this share of its cost."""


class Incumbent:
    """Only ever improves. `links` is None, and `cost` infinite, until there is a plan."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.links: Ints | None = None
        self.cost, self.bound = math.inf, 0.0
        offer = problem.offer
        self._whole = problem.only_count_matters or (
            isinstance(offer, Listed) and not (offer.prices % 1).any()
        )

    @property
    def is_optimal(self) -> bool:
        """Whether nothing better exists."""
        return self.bound >= self.cost * (1 - PRECISION)

    @property
    def status(self) -> str:
        """For whoever is watching."""
        plan = "no plan yet" if self.links is None else f"best plan {self.cost:,.6g}"
        return f"hardening: {plan}, lower bound {self.bound:,.6g}"

    def consider(self, links: Ints | None) -> None:
        """Keep a robust plan if it is the cheapest yet."""
        if links is not None and (cost := self.problem.cost(links)) < self.cost:
            self.links, self.cost = links, cost
            self._report()

    def raise_bound(self, bound: float) -> None:
        """Keep a proven bound if it is the highest yet. With whole prices, it rounds up."""
        if self._whole and math.isfinite(bound):
            bound = max(bound, math.ceil(bound - 1e-4 - bound * PRECISION))
        self.bound = max(self.bound, bound)
        self._report()

    def _report(self) -> None:
        progress.report(self.status)
