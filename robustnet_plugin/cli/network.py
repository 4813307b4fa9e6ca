"""A network from a file, as the commands work on it."""

from collections.abc import Hashable, Iterable
from functools import cached_property
from typing import Any

import numpy as np

from robustnet_plugin.errors import InputError
from robustnet_plugin.files.document import Document, Row, as_seen, display_names, unused
from robustnet_plugin.host.graph import LabelledLink
from robustnet_plugin.registry import installed
from robustnet_plugin.topology import Topology, link_array
from robustnet_plugin.verbs.harden import MARK


class Network:
    """`graph` goes by display names, so that every report and error speaks of those.

    What is added goes into `document` too, which keeps the file's own ids and order for saving.
    """

    def __init__(self, document: Document) -> None:
        self.document = document
        self.names = display_names(document.labels, document.node_rows)

    @cached_property
    def graph(self) -> Any:
        """A networkx graph of the document."""
        return self.document.graph(installed().backends["networkx"], self.names)

    def topology(self) -> Topology:
        """The distinct links."""
        return Topology(len(self.names), self.document.links)

    def find(self, text: str) -> Hashable:
        """The node that a person means by its display name or its id."""
        if (seen := as_seen(text)) not in self.by_text:
            alike = [name for name in map(str, self.names) if seen.lower() in name.lower()]
            hint = f"did you mean {' or '.join(map(repr, alike[:4]))}?"
            raise InputError(f"the network has no node {text!r}; {hint if alike else 'check it'}")
        return self.by_text[seen]

    @cached_property
    def by_text(self) -> dict[str, Hashable]:
        """The display name that each id and each display name stands for."""
        keys = (as_seen(str(key)) for key in [*self.document.labels, *self.names])
        return dict(zip(keys, self.names * 2, strict=True))

    def record(
        self, verb: str, nodes: Iterable[tuple[Hashable, Row]], links: Iterable[LabelledLink]
    ) -> None:
        """Add new nodes and links to the document, with the links marked."""
        document, taken = self.document, set(map(str, self.document.labels))
        for name, row in nodes:
            label = unused(str(name), taken)
            document.labels.append(name if label == str(name) else label)
            document.node_rows.append(row if label == str(name) else {"label": str(name), **row})
            self.names.append(name)
        index = {name: place for place, name in enumerate(self.names)}
        pairs = link_array([(index[a], index[b]) for a, b in links])
        document.link_rows = document.full_link_rows() + [{MARK: verb}] * len(pairs)
        document.links = np.concatenate([document.links, pairs])
