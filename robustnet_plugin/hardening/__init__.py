"""The fewest or cheapest new links that make a network k-connected, on integer arrays.

`goal` states the constraints, and `search` drives the work: `first_plans` gives a valid plan at
once, and `program` improves it and proves a bound.
"""

from robustnet_plugin.hardening.candidates import Candidates, offer_for, offer_of
from robustnet_plugin.hardening.deadline import Deadline
from robustnet_plugin.hardening.first_plans.pairing import pair_off
from robustnet_plugin.hardening.problem import Problem
from robustnet_plugin.hardening.refusals import UncoverableError
from robustnet_plugin.hardening.search import quick_links, solve

__all__ = [
    "Candidates",
    "Deadline",
    "Problem",
    "UncoverableError",
    "offer_for",
    "offer_of",
    "pair_off",
    "quick_links",
    "solve",
]
