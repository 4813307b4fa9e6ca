"""Rounds the fractional optimum a few links at a time, and solves again after each step."""

import numpy as np

from robustnet_plugin.hardening.deadline import Deadline
from robustnet_plugin.hardening.program.highs import Program
from robustnet_plugin.hardening.program.phase import Phase
from robustnet_plugin.hardening.program.rows import Matrix
from robustnet_plugin.topology import Floats, Ints

_WHOLE = 1e-6
_SHARE = 25
"""One in so many fractional links is made whole at a step."""


def dive(phase: Phase, program: Program, deadline: Deadline) -> None:
    """Make a plan from a solved program, which is of no use for bounds afterwards."""
    last = None
    while phase.is_open and deadline.left:
        if (amounts := program.relax(phase.last_call)) is None:
            break
        last = program.links[amounts > _WHOLE], amounts[amounts > _WHOLE]
        rows, places = phase.separation.broken(*last), _most_whole(program.links, amounts)
        if not (rows or len(places)):
            break
        if rows:
            program.add_rows(Matrix(phase.problem.core, rows))
        program.fix(places)
    if last:
        phase.round(*last)


def _most_whole(links: Ints, amounts: Floats) -> Ints:
    """The places of the largest fractions. No two share a node, whose ports might not last."""
    places = np.flatnonzero((amounts > _WHOLE) & (amounts < 1 - _WHOLE))
    places = places[np.argsort(-amounts[places], kind="stable")][: len(places) // _SHARE + 1]
    firsts = np.unique(links[places], return_index=True)[1]
    apart: Ints = places[np.bincount(firsts // 2, minlength=len(places)) == 2]
    return apart
