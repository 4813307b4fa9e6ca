"""The labels of a growing network, and the reading of a batch of arrivals."""

from collections.abc import Hashable, Iterable, Mapping, Sequence, Sized
from typing import Any, TypeAlias

from robustnet_plugin.arguments import label_index, length, require_size, size_limit, whole_number
from robustnet_plugin.errors import InputError
from robustnet_plugin.protocol import Attributes

Batch: TypeAlias = int | Iterable[Hashable | tuple[Hashable, Attributes]]


class Roster:
    """Every label so far, in order. Those of a step that fails can be struck off again."""

    def __init__(self, labels: Sequence[Hashable]) -> None:
        self.labels = list(labels)
        self._taken = set(labels)
        self._limit = size_limit("nodes")
        # Among text labels, a made-up 7 would collide with "7" once saved.
        self._as_text = bool(labels) and all(isinstance(label, str) for label in labels)
        self._number = 0

    def enrol(self, label: Hashable) -> None:
        """Add a label or, for None, the first free number from the node count on."""
        if len(self.labels) >= self._limit:
            require_size("nodes", len(self.labels) + 1)
        if label is None:
            number = max(self._number, len(self.labels))
            while (label := str(number) if self._as_text else number) in self._taken:
                number += 1
            self._number = number
        else:
            try:
                repeated = label in self._taken
                hash(label)  # a set would pass the line above
            except TypeError:
                label_index([label])
                raise
            if repeated:
                raise InputError(f"repeated label {label!r}; give every node its own label")
        self._taken.add(label)
        self.labels.append(label)

    def enrol_batch(self, batch: Batch, attributes: dict[int, Attributes]) -> int:
        """Add a batch and return its size. Its attributes go into `attributes`, by index."""
        first = len(self.labels)
        if type(batch) is int and batch == 1:
            self.enrol(None)
        elif isinstance(batch, str | bytes):
            raise InputError(f"a batch cannot be the text {batch!r}; for one node, use [{batch!r}]")
        elif not isinstance(batch, Iterable):
            require_size("nodes", first + whole_number(batch, "a batch's size", least=1))
            for _ in range(batch):
                self.enrol(None)
        else:
            self._enrol_labels(batch, attributes)
        return len(self.labels) - first

    def _enrol_labels(self, batch: Iterable[Any], attributes: dict[int, Attributes]) -> None:
        first = len(self.labels)
        if isinstance(batch, Sized):
            require_size("nodes", first + length(batch))
        for item in batch.items() if isinstance(batch, Mapping) else batch:
            if isinstance(item, tuple | list) and len(item) == 2 and isinstance(item[1], Mapping):
                item, attributes[len(self.labels)] = item
            elif isinstance(batch, Mapping):
                item = item[0]
            if item is None:
                label_index([item])
            self.enrol(item)
        if len(self.labels) == first:
            raise InputError("a batch is empty; it needs at least one node")

    def strike_from(self, index: int) -> None:
        """Forget the labels from this index on."""
        self._taken.difference_update(self.labels[index:])
        del self.labels[index:]
        self._number = 0
