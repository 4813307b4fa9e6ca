"""Every error and warning that robustnet raises, and the phrases that messages share."""

from collections.abc import Hashable, Iterable, Sequence
from importlib import import_module
from types import ModuleType

_MOST_COMPARED = 50_000


class RobustnetError(Exception):
    """The base of every error that robustnet raises."""


class InputError(RobustnetError, ValueError):
    """A value that cannot be used. The message names it, and what would work."""


class NotRobustError(InputError):
    """A network that has to be robust is not. The failures of ``cut`` split it."""

    def __init__(self, message: str, cut: tuple[Hashable, ...] = ()) -> None:
        super().__init__(message)
        self.cut = cut


class TooManyRisksError(InputError):
    """An exact answer would take more combinations of risks than the limit."""


class NodeError(InputError):
    """A request that fails because of certain nodes.

    Algorithms know nodes by index only, so they leave a ``{}`` in the message for each group of
    nodes, and the verb that called them fills in the labels with `labelled`.
    """

    def __init__(self, template: str, *groups: Iterable[int]) -> None:
        self.template = template
        self.groups = [[int(node) for node in group] for group in groups]
        super().__init__(template.format(*map(listing, self.groups)))

    def labelled(self, labels: Sequence[Hashable]) -> InputError:
        """The same error, in the host's words."""
        named = (listing(labels[node] for node in group) for group in self.groups)
        return InputError(self.template.format(*named))


class GraphChangedError(RobustnetError):
    """A host graph is no longer the one that a grower or a plan was made for."""


class PluginError(RobustnetError):
    """A plugin's method returned links that cannot be used."""


class FileError(RobustnetError, OSError):
    """A file cannot be read or written."""


class MissingExtraError(RobustnetError, ImportError):
    """An optional dependency is not installed."""


class RobustnetWarning(UserWarning):
    """The base of every warning that robustnet gives."""


def count(number: int, noun: str) -> str:
    """``1 link``, ``2,000 links``."""
    return f"{number:,} {noun}{'s' * (number != 1)}"


def listing(values: Iterable[object], most: int = 12) -> str:
    """Values for a message: ``'a', 'b' and 3 more``."""
    values = list(values)
    shown = ", ".join(map(repr, values[:most]))
    return f"{shown} and {len(values) - most:,} more" if len(values) > most else shown or "none"


def nearest(word: object, known: Iterable[object], noun: str) -> str:
    """Advice on an unknown name: the known ones most like it, or else a few of them."""
    from difflib import get_close_matches

    known, wanted = list(known), str(word).casefold()
    by_text = {str(name).casefold(): name for name in known}
    close = [wanted] if wanted in by_text else [text for text in by_text if wanted in text][:4]
    close = close or get_close_matches(wanted, list(by_text)[:_MOST_COMPARED], 1)
    if close:
        return f"did you mean {' or '.join(repr(by_text[text]) for text in close)}?"
    return f"its {noun} are {listing(known, most=5)}" if known else f"it has no {noun}"


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"{module} cannot be imported ({error}); "
            f'install it with: pip install "robustnet-plugin[{extra}]"'
        ) from error
