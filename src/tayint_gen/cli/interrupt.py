"""Ctrl-C during a call into a library."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def abrupt_interrupt() -> Iterator[None]:
    """Let Ctrl-C end the process at once, with no clean-up.

    Python's own handler waits until C returns, which at a hard point can take minutes.
    """
    if signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield  # a shell makes its background jobs ignore the signal
        return
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
