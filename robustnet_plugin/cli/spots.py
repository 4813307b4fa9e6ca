"""Weak spots as lines of a report."""

from collections.abc import Hashable, Sequence

import robustnet_plugin as rn
from robustnet_plugin.cli.failures import spoken
from robustnet_plugin.cli.terminal import columns
from robustnet_plugin.errors import count

_PRINTED_SPOTS = 10
_PRINTED_NAMES = 4
_LONG_CHAIN = 5
_MOST_COMPARED = 1_000_000
"""Chains are looked for only if the listed spots cut off no more nodes than this, all told."""


def spot_lines(spots: rn.WeakSpots, show_all: bool) -> list[str]:
    """A heading, and a line for each of the worst spots. One line stands for a whole chain."""
    is_whole = show_all or spots.total <= _PRINTED_SPOTS
    chains = [[spot] for spot in spots] if is_whole else _chains(list(spots))[:_PRINTED_SPOTS]
    rows = []
    for worst, *lesser in chains:
        line = f"cuts off {count(worst.size, 'node')}: {_some(worst.cut_off)}"
        if lesser:
            line += f" ({len(lesser):,}{'+' * (len(spots) < spots.total)} lesser spots lie within)"
        rows.append((spoken(worst.cut, spots.terms.failing) or "(no failure)", line))
    if spots.failures == 1 and all(spot.cut for spot in spots):
        heading = f"{count(spots.total, 'single point')} of failure"
    else:
        heading = f"{count(spots.total, 'weak spot')} of at most {count(spots.failures, 'failure')}"
    if not is_whole:
        heading += f"; the worst {len(rows)} are these, and --all lists the rest"
    return [f"{heading}:", *columns(rows, "<<")]


def _chains(spots: list[rn.WeakSpot]) -> list[list[rn.WeakSpot]]:
    """Each spot with those of as many failures that cut off a part of the same, if many."""
    if sum(spot.size for spot in spots) > _MOST_COMPARED:
        return [[spot] for spot in spots]
    nests: list[tuple[int, set[Hashable], list[int]]] = []
    for place, spot in enumerate(spots):
        size, lost = len(spot.cut), set(spot.cut_off)
        around = next((nest for n, outer, nest in nests if n == size and lost < outer), None)
        if around is None:
            nests.append((size, lost, [place]))
        else:
            around.append(place)
    groups = [nest for *_, nest in nests if len(nest) >= _LONG_CHAIN]
    groups += [[place] for *_, nest in nests if len(nest) < _LONG_CHAIN for place in nest]
    return [[spots[place] for place in group] for group in sorted(groups)]


def _some(names: Sequence[Hashable]) -> str:
    if len(names) <= _PRINTED_NAMES + 1:
        return ", ".join(map(str, names))
    return f"{', '.join(map(str, names[:_PRINTED_NAMES]))} and {len(names) - _PRINTED_NAMES:,} more"
