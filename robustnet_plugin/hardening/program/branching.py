"""The whole problem in whole links, by HiGHS's branch and bound. Rows come as they are broken."""

import math

from robustnet_plugin.hardening.program.session import Session

_FIRST_COLUMNS = 300
_TRIED_SOLUTIONS = 5


def branch(session: Session) -> None:
    """Solve on ever more of the links that could be in a better plan, until one is proven best."""
    best, width = session.best, _FIRST_COLUMNS + 3 * session.problem.core.nodes
    while session.is_open:
        links, beyond = session.promising(width)
        gap = float(1 - best.bound / best.cost) if best.cost else 1
        tolerance = gap / 4 if gap > 0.01 else 0
        solutions, bound = session.program(links).solve(best.links, tolerance, session.last_call)
        if min(bound, beyond) < math.inf:
            best.raise_bound(session.scale.bound(min(bound, beyond)))
        elif best.links is None:
            best.is_impossible = True
        broken = []
        for links in solutions[:_TRIED_SOLUTIONS]:
            if best.would_take(links):
                session.round(links)
                broken += session.separation.broken_by_whole(links)
        if not broken and beyond == math.inf and not tolerance:
            return
        if bound > beyond or not (broken or tolerance):
            width *= 3
