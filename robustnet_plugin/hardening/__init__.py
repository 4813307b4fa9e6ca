"""The fewest or cheapest new links that make a network k-connected, on integer arrays."""

from robustnet_plugin.hardening.candidates import AnyPair, Listed, Offer, offer_for
from robustnet_plugin.hardening.first_plans.pairing import pair_off
from robustnet_plugin.hardening.problem import Problem
from robustnet_plugin.hardening.search import Solution, quick_links, solve

__all__ = [
    "AnyPair",
    "Listed",
    "Offer",
    "Problem",
    "Solution",
    "offer_for",
    "pair_off",
    "quick_links",
    "solve",
]
