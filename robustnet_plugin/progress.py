"""How long work tells whoever is watching (the command line) how far it has come."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeAlias

Listener: TypeAlias = Callable[[str, float | None], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def report(status: str, done: float | None = None) -> None:
    """Say what is going on and, if known, what share of it is done."""
    if listener := _listener.get():
        listener(status, done)


@contextmanager
def listening(listener: Listener | None) -> Iterator[None]:
    """Send reports to `listener` for a while. None silences the parts of a larger job."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
