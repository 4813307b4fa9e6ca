"""Exact answers about the cuts of a whole network, under any failure model."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from robustnet_plugin import progress
from robustnet_plugin.connectivity.cut import Cut, cut_around
from robustnet_plugin.connectivity.even import fan_cuts
from robustnet_plugin.connectivity.lowpoints import tiny_cuts
from robustnet_plugin.connectivity.risks import (
    count_sets,
    require_few_sets,
    sets_of,
    telling_risks,
)
from robustnet_plugin.failure_model import PLAIN, FailureModel, Failures
from robustnet_plugin.topology import Topology, thinned

_CUTS_A_SET = 32
_QUICK_SETS = 1_000
"""So few sets of risks are tried before the limit counts, since a small cut rules out the rest."""


def smallest_cut(
    topology: Topology,
    model: FailureModel = PLAIN,
    *,
    below: int | None = None,
    most_sets: int | None = None,
) -> Cut | None:
    """A smallest cut, or None if there is none, or none of under `below` failures.

    `most_sets` stands in for the usual limit on the sets of risks to try.
    """
    best = _around_weakest(topology, model)
    k = best.failures.size if best else _past_any_cut(topology, model)
    if below is not None and below <= k:
        best, k = None, below
    for cut in _cuts(topology, k, model, shrinking=True, most_sets=most_sets):
        best = cut
    return best


def cut_below(topology: Topology, k: int, model: FailureModel = PLAIN) -> Cut | None:
    """Some cut of fewer than k failures, if there is one. A complete graph has no node cut."""
    if topology.nodes and topology.degrees.min() < k:
        cut = _around_weakest(topology, model)
        if cut and cut.failures.size < k:
            return cut
    return next(cuts_below(topology, k, model), None)


def cuts_below(topology: Topology, k: int, model: FailureModel = PLAIN) -> Iterator[Cut]:
    """Cuts of fewer than k failures, as they are found: at least one if any exists, but not all."""
    return _cuts(topology, k, model, shrinking=False)


def is_connected(topology: Topology, k: int, model: FailureModel = PLAIN) -> bool:
    """Whether the connectivity is k or more. Where nothing splits n nodes, it is n - 1."""
    if topology.nodes > k:
        return cut_below(topology, k, model) is None
    return not cut_below(topology, k, model) and bool(
        cut_below(topology, _past_any_cut(topology, model), model)
    )


def _past_any_cut(topology: Topology, model: FailureModel) -> int:
    return topology.nodes + len(model.risks) + len(model.strands)


def _around_weakest(topology: Topology, model: FailureModel) -> Cut | None:
    """The cut around a protected node of least degree, if there is such a cut."""
    links, degrees, guarded = topology.links, topology.degrees, model.guarded(topology.nodes)
    exposed = guarded.copy()
    if model.links_fail:
        degrees = np.bincount(links.ravel(), model.widths(links).repeat(2), topology.nodes)
    elif model.trusted is not None:
        for near, far in links.T, links.T[::-1]:
            exposed[near[model.trusted[far]]] = False
    if not len(choices := np.flatnonzero(exposed)):
        return None
    node = int(choices[degrees[choices].argmin()])
    rim = [] if model.links_fail else links.ravel()[np.flatnonzero(links == node) ^ 1].tolist()
    beyond = guarded.copy()
    beyond[[node, *rim]] = False
    if not beyond.any():
        return None
    return cut_around(topology, model, np.array([node]), rim, (node, int(beyond.argmax())))


def _cuts(
    topology: Topology,
    k: int,
    model: FailureModel,
    *,
    shrinking: bool,
    most_sets: int | None = None,
) -> Iterator[Cut]:
    """Cuts of fewer than k failures. If `shrinking`, each is smaller than the last."""
    for cut in _cuts_without_risks(topology, k, model, shrinking=shrinking):
        yield cut
        k = cut.failures.size if shrinking else k
    risks = telling_risks(model) if k > 1 and model.risks else []
    if not risks or _never_splits(topology, model):
        return
    for size in range(1, len(risks) + 1):
        if size >= k:
            return
        if not shrinking or (size > 1 and count_sets(len(risks), size, _QUICK_SETS) > _QUICK_SETS):
            require_few_sets(len(risks), k - 1, most_sets)
        for chosen in sets_of(risks, size):
            if size >= k:
                return
            rest, terms = model.remainder(topology, Failures(risks=chosen))
            found = _cuts_without_risks(rest, k - size, terms, shrinking=shrinking)
            with progress.listening(None):
                cuts = list(islice(found, None if shrinking else _CUTS_A_SET))
            for cut in cuts:
                yield cut._replace(failures=cut.failures._replace(risks=chosen))
                k = size + cut.failures.size if shrinking else k


def _cuts_without_risks(
    topology: Topology, k: int, model: FailureModel, *, shrinking: bool
) -> Iterator[Cut]:
    if k == 0 or np.count_nonzero(model.guarded(topology.nodes)) < 2:
        return
    if topology.is_complete and not model.links_fail:
        return
    if k > 2:
        yield from fan_cuts(topology, k, model, shrinking=shrinking)
        return
    for cut in tiny_cuts(topology, k, model):
        yield cut
        if shrinking:
            return


def _never_splits(topology: Topology, model: FailureModel) -> bool:
    """Whether the links that share no risk are enough to outlast any failures."""
    if np.count_nonzero(model.guarded(topology.nodes)) < 2:
        return True
    if model.links_fail:
        return False
    rest = thinned(topology, model.widths(topology.links, range(len(model.risks))) > 0)
    terms = replace(model, risks=())
    if _around_weakest(rest, terms):
        return False
    return not any(_cuts_without_risks(rest, topology.nodes + 1, terms, shrinking=False))
