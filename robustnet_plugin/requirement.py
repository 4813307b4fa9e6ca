"""How many failures a growing network has to survive at each size."""

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real

from robustnet_plugin.arguments import whole_number
from robustnet_plugin.errors import InputError


class Requirement:
    """``floor(fraction * N) + failures`` failures at N nodes, in exact arithmetic.

    Parameters
    ----------
    failures
        A count, or a function of N that gives one.
    fraction
        From 0 up to, but not including, 1. A float stands for the simple fraction that it rounds:
        0.29 is 29/100, and 1/3 is a third.
    """

    def __init__(
        self, failures: int | Callable[[int], int] = 0, fraction: float | Fraction = 0
    ) -> None:
        self.failures = failures if callable(failures) else whole_number(failures, "failures")
        self.fraction = _exact(fraction)
        self._numerator, self._denominator = self.fraction.as_integer_ratio()

    @property
    def is_constant(self) -> bool:
        """Whether the number of failures is the same at every size."""
        return not self.fraction and not callable(self.failures)

    def connectivity(self, nodes: int) -> int:
        """The connectivity needed: failures + 1, or a complete network's if that is less."""
        if nodes < 2:
            return 0
        failures = self.failures
        if callable(failures):
            failures = whole_number(failures(nodes), f"failures({nodes})")
        k = failures + self._numerator * nodes // self._denominator + 1
        return k if k < nodes else nodes - 1

    def __repr__(self) -> str:
        return f"Requirement(failures={self.failures!r}, fraction={self.fraction})"


def _exact(value: object) -> Fraction:
    if (
        isinstance(value, bool)
        or not isinstance(value, Real | Decimal)
        or not 0 <= float(value) < 1
    ):
        raise InputError(f"fraction must be a number from 0 up to, not including, 1, not {value!r}")
    written = Fraction(str(value))
    simple = written.limit_denominator(10**6)
    return simple if not isinstance(value, Rational) and float(simple) == value else written
