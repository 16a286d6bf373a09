"""Keep Ctrl-C from costing a result."""

import signal
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress


@contextmanager
def on_ctrl_c(action: Callable[[], object]) -> Iterator[None]:
    """In here, Ctrl-C calls `action` and does not raise `KeyboardInterrupt` by itself."""
    before = signal.getsignal(signal.SIGINT)
    with ExitStack() as stack:
        if callable(before):  # or else Python does not hear Ctrl-C, and that stays so
            with suppress(ValueError):  # only the main thread hears it, and may set a handler
                signal.signal(signal.SIGINT, lambda *_: action())
                stack.callback(signal.signal, signal.SIGINT, before)
        yield
