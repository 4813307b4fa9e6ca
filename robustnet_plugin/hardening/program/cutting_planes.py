"""The fractional problem, by adding the rows that it breaks and the links that it wants."""

import math
from collections.abc import Sequence
from itertools import count

from robustnet_plugin.hardening.deadline import Deadline
from robustnet_plugin.hardening.program.highs import Duals, Program
from robustnet_plugin.hardening.program.pricing import Pricing
from robustnet_plugin.hardening.program.rows import MOST_ENTRIES, Halved, Matrix, Row
from robustnet_plugin.hardening.program.session import Session
from robustnet_plugin.hardening.program.zero_half import broken_halves
from robustnet_plugin.topology import Floats, Ints, link_array

_USED = 1e-6
_PRICE_EVERY = 3
_PATIENCE = 3


def relax(session: Session, program: Program, deadline: Deadline) -> None:
    """Raise the bound to the fractional optimum, and round the solutions on the way."""
    problem, floors = session.problem, list[float]()
    for turn in count(1):
        if program.entries > MOST_ENTRIES or (amounts := program.relax(session.last_call)) is None:
            return
        links, amounts, duals = (
            program.links[amounts > _USED],
            amounts[amounts > _USED],
            program.duals(),
        )
        session.certain = links[amounts > 1 - _USED]
        rows: Sequence[Row] = session.separation.broken(links, amounts)
        wanted, is_late = link_array([]), not deadline.left
        if not rows or turn % _PRICE_EVERY == 0 or is_late:
            wanted = _price_out(session, program, duals)
            if not (rows or len(wanted)) or is_late or turn % (4 * _PRICE_EVERY) == _PRICE_EVERY:
                session.round(links, amounts)
        if is_late or not session.is_open:
            return
        if not (rows or len(wanted)):
            floors.append(session.pricing.floor)
            gain = floors[-1] - floors[-_PATIENCE - 1] if floors[_PATIENCE:] else math.inf
            if gain < 0.02 * session.gap or not (rows := _subtle(session, links, amounts, duals)):
                return
            program.drop_slack_rows()
        if rows:
            program.add_rows(Matrix(problem.core, rows))
        if len(wanted):
            program.add_links(wanted, session.units(wanted))


def _price_out(session: Session, program: Program, duals: Duals) -> Ints:
    """Raise the bound, and return the links outside the program that would help most."""
    pricing = Pricing(session.problem, session.scale, duals, session.deadline)
    wanted = pricing.wanted(program.links)
    if pricing.floor >= session.pricing.floor:
        session.pricing = pricing
        session.halves = [row for row in duals.rows if isinstance(row, Halved)]
        session.best.raise_bound(session.scale.bound(pricing.floor))
    return wanted


def _subtle(session: Session, links: Ints, amounts: Floats, duals: Duals) -> list[Row]:
    """The rows that take longer to find."""
    separation = session.separation
    rows = separation.barely_broken(links, amounts, duals.rows)
    return [*rows, *broken_halves(separation.pool, links, amounts, session.deadline)]
