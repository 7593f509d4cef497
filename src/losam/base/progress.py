"""A line of progress, from deep inside a fit to whoever is waiting for it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)
on_compile: list[Callable[[], object]] = []  # called once, before the first kernel not in the cache


def report_progress(words: str) -> None:
    """Tell the listener, if there is one, what is being done."""
    if tell := listener.get():
        tell(words)


@contextmanager
def reported_to(tell: Callable[[str], None] | None) -> Iterator[None]:
    """Progress in this block goes to `tell`, or nowhere."""
    token = listener.set(tell)
    try:
        yield
    finally:
        listener.reset(token)
