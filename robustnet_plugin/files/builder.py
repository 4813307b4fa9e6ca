"""Collects the nodes, links and group boxes of a file that declares its nodes."""

from collections.abc import Hashable, Sequence
from itertools import chain
from typing import Any

from robustnet_plugin.errors import InputError, listing
from robustnet_plugin.files.document import Document, Origin, Row, warn
from robustnet_plugin.topology import link_array

_ID = str, int, float, tuple


class Builder:
    """`where` is a place in the file, for errors. A `part` is the parser's own form of an item.

    A *box* only gathers nodes in a drawing: it is marked as a group or has members, and no link
    ends at it. It is no node of the network, where it would look like one that is cut off.
    """

    def __init__(self) -> None:
        self.document = Document()
        self.parts: dict[Hashable, Any] = {}
        self.parents: dict[Hashable, Sequence[Hashable]] = {}
        self.link_parts: list[Any] = []
        self.ids: list[Hashable] = []
        self.boxes: list[Hashable] = []
        self.extras: set[str] = set()
        self.cautions: list[str] = []
        self._groups: set[Hashable] = set()
        self._rows: list[Row] = []
        self._ends: list[tuple[Hashable, Hashable, str]] = []

    def node(
        self,
        key: Any,
        row: Row,
        where: str,
        part: Any = None,
        parents: Sequence[Hashable] = (),
        is_group: bool = False,
    ) -> None:
        """Declare a node or a group, which is a member of its `parents`."""
        if not isinstance(key, _ID):
            raise InputError(f"{where}: a node has no usable id; give it a text or a number")
        if key in self.parts:
            raise InputError(f"{where}: the node id {key!r} is used twice; give each node its own")
        self.parts[key] = part
        self._rows.append(row)
        if parents:
            self.parents[key] = [parent for parent in parents if parent != key]
        if is_group:
            self._groups.add(key)

    def link(self, source: Any, target: Any, row: Row, where: str, part: Any = None) -> None:
        """Declare a link, whose ends may be declared later."""
        if not isinstance(source, _ID) or not isinstance(target, _ID):
            raise InputError(f"{where}: a link needs one source and one target")
        self._ends.append((source, target, where))
        self.document.link_rows.append(row)
        self.link_parts.append(part)

    def only_first(self, graphs: int) -> None:
        """Note how many graphs the file has."""
        if graphs > 1:
            self.cautions.append(f"the file has {graphs} graphs, and only the first is read")
            self.extras.add("further graphs")

    def finish(self) -> "Builder":
        """Complete `document`, if every link ends at a declared node."""
        document, linked = self.document, set[Hashable]()
        for *ends, where in self._ends:
            for end in ends:
                if end not in self.parts:
                    raise InputError(f"{where}: a link ends at {end!r}, which is no node's id")
                linked.add(end)
        groups = self._groups.union(chain(*self.parents.values()))
        for key, row in zip(self.parts, self._rows, strict=True):
            if key in groups and key not in linked:
                self.boxes.append(key)
            else:
                self.ids.append(key)
                document.node_rows.append(row)
        index = {key: place for place, key in enumerate(self.ids)}
        document.labels = list(self.ids)
        document.links = link_array([(index[a], index[b]) for a, b, _ in self._ends])
        self._remark_on_groups([key for key in self.ids if key in groups])
        return self

    def _remark_on_groups(self, linked: list[Hashable]) -> None:
        remarks = self.document.remarks
        if self.boxes:
            remarks.append(f"Group boxes are no nodes: {listing(self.boxes, most=5)}.")
        if linked:
            remarks.append(f"Groups that have links count as nodes: {listing(linked, most=5)}.")
        if self.boxes or linked:
            self.extras.add("groups")

    def opened(self, text: str, kind: str, *formats: str) -> Document:
        """The document for a reader: with the warnings given, and the file's text kept."""
        for caution in self.cautions:
            warn(caution)
        boxes = frozenset(map(str, self.boxes))
        self.document.origin = Origin(text, kind, formats, sorted(self.extras), boxes)
        return self.document
