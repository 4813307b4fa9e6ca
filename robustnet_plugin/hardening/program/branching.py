"""The whole problem in whole links, by HiGHS's branch and bound. Rows come as they are broken."""

import math

from robustnet_plugin.hardening.program.phase import Phase

_FIRST_COLUMNS = 300
_TRIED_SOLUTIONS = 5


def branch(phase: Phase) -> None:
    """Solve on ever more of the links that could be in a better plan, until one is proven best."""
    best, width = phase.best, _FIRST_COLUMNS + 3 * phase.problem.core.nodes
    while phase.is_open:
        links, beyond = phase.promising(width)
        gap = float(1 - best.bound / best.cost) if best.cost else 1
        tolerance = gap / 4 if gap > 0.01 else 0
        solutions, bound = phase.program(links).solve(best.links, tolerance, phase.last_call)
        if min(bound, beyond) < math.inf:
            best.raise_bound(phase.scale.bound(min(bound, beyond)))
        elif best.links is None:
            best.is_impossible = True
        broken = []
        for links in solutions[:_TRIED_SOLUTIONS]:
            if best.would_take(links):
                phase.round(links)
                broken += phase.separation.broken_by_whole(links)
        if not broken and beyond == math.inf and not tolerance:
            return
        if bound > beyond or not (broken or tolerance):
            width *= 3
