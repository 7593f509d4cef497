"""A line of progress, from deep inside a fit to whoever is waiting for it."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

Listener = Callable[[str, float | None], None]  # the step, and the share of the work that is done
listener: ContextVar[Listener | None] = ContextVar("listener", default=None)
on_compile: list[Callable[[], object]] = []  # called once, before the first kernel not in the cache


def report_progress(words: str, done: float | None = None) -> None:
    """Tell the listener, if there is one, what is being done and perhaps what share is `done`."""
    if tell := listener.get():
        tell(words, done)


@contextmanager
def reported_to(tell: Listener | None) -> Iterator[None]:
    """Progress in this block goes to `tell`, or nowhere."""
    token = listener.set(tell)
    try:
        yield
    finally:
        listener.reset(token)


def portion(start: float, end: float) -> AbstractContextManager[None]:
    """The work in this block is that part of the whole."""
    outer = listener.get()

    def tell(words: str, done: float | None) -> None:
        if outer:
            outer(words, None if done is None else start + done * (end - start))

    return reported_to(tell)
