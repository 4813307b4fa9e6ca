"""Makes small prices visible beside huge ones.

A solver tells plans apart to some nine digits. If a plan needs a link priced 1e12, all choices
among links priced 7 or 10 look alike. So sort the dear links into *tiers* of nearly equal price,
keep the plan's number of links from each tier, and take the tier's lowest price off all its
members. What is left is then of one size, and ranks those plans as the true prices do.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from robustnet_plugin.hardening.money import as_float, total
from robustnet_plugin.topology import Floats, Mask

_FAINT = Fraction(1, 10**6)
_DWARFED = Fraction(1, 10**4)
_ROUNDING = 1e-14


class Tiers(NamedTuple):
    """The members of each tier, and what is left of the prices."""

    members: list[Mask]
    prices: Floats


def tiers_of(prices: Floats, chosen: Mask) -> Tiers | None:
    """The tiers of the chosen links that dwarf the rest; None if nothing is dwarfed."""
    cost = total(prices[chosen])
    width = as_float(cost * _FAINT)
    members, left, free = [], prices.copy(), np.ones(len(prices), bool)
    if width < prices[chosen].max(initial=0) * _DWARFED:
        for link in np.flatnonzero(chosen & (prices > width)).tolist():
            if free[link]:
                members.append(tier := free & (abs(prices - prices[link]) <= width))
                left[tier] -= prices[tier].min()
                free &= ~tier
    left[left <= prices * _ROUNDING] = 0
    return Tiers(members, left) if 0 < total(left[chosen]) < cost * _DWARFED else None
