"""Sums of prices that neither round nor overflow, and the units in which a solver sees them."""

import math
from fractions import Fraction

import numpy as np

from robustnet_plugin.topology import Floats

_SOLVER_BITS = 17
"""HiGHS has absolute tolerances near 1e-7, and works well on totals of about 2 to this power."""


def total(prices: Floats) -> Fraction:
    """The exact sum."""
    fractions, exponents = np.frexp(prices)
    least = int(exponents.min(initial=0))
    digits = np.ldexp(fractions, 53).astype(np.int64).tolist()
    return sum(map(int.__lshift__, digits, (exponents - least).tolist())) * _power(least - 53)


def as_float(amount: Fraction) -> float:
    """The nearest float, which is infinite past about 1.8e308."""
    try:
        return float(amount)
    except OverflowError:
        return math.inf


class Scale:
    """A unit, a power of 2, in which a solver can tell the parts of `reference` apart."""

    def __init__(self, reference: Fraction) -> None:
        self.reference = reference
        bits = reference.numerator.bit_length() - reference.denominator.bit_length()
        self._exponent = bits - _SOLVER_BITS

    def in_units(self, prices: Floats) -> Floats:
        """Prices for the solver. Those far past the reference are lowered, so bounds stay true."""
        with np.errstate(over="ignore"):
            return np.minimum(np.ldexp(prices, -self._exponent), 2.0 ** (_SOLVER_BITS + 2))

    def in_prices(self, units: Floats) -> Floats:
        """The reverse, perhaps infinite."""
        with np.errstate(over="ignore"):
            return np.ldexp(units, self._exponent)

    def measure(self, amount: Fraction) -> float:
        """A total in units."""
        return as_float(amount / _power(self._exponent))

    def bound(self, units: float) -> Fraction:
        """A solver's lower bound as a total, less what its tolerances may have added.

        Far below the reference they could add up to more than the bound itself, so more is taken.
        """
        margin = 2e-5 if units > 2.0 ** (_SOLVER_BITS - 4) else 1
        return Fraction(max(units - margin, 0)) * _power(self._exponent)


def _power(exponent: int) -> Fraction:
    return Fraction(2) ** exponent
