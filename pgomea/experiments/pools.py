"""The executors that a study has of its own: local processes, and Dask."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

CONNECT_SECONDS = 10


class LocalPool(Executor):
    """An executor per process, so that a process that dies costs only the run that it had.

    It starts a process for each run that finds none idle, so the caller sets their number.
    """

    def __init__(self) -> None:
        self.context = multiprocessing.get_context("spawn")
        self.lifeline, self.holder = self.context.Pipe(duplex=False)
        self.latest: dict[ProcessPoolExecutor, Future[Any]] = {}

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        for process in [process for process, future in self.latest.items() if future.done()]:
            with suppress(BrokenExecutor):
                self.latest[process] = process.submit(fn, *args, **kwargs)
                return self.latest[process]
            del self.latest[process]
            process.shutdown()
        process = ProcessPoolExecutor(1, self.context, _follow_parent, (self.lifeline,))
        with _ctrl_c_held():
            self.latest[process] = process.submit(fn, *args, **kwargs)
        return self.latest[process]

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        for process, future in self.latest.items():
            if future.done():
                process.shutdown()
        self.holder.close()  # which ends the processes that are still at work
        for process in self.latest:
            process.shutdown()
        self.lifeline.close()


@contextmanager
def _ctrl_c_held() -> Iterator[None]:
    """A process that starts in here is deaf to Ctrl-C during its imports too."""
    with ExitStack() as stack:
        if hasattr(signal, "pthread_sigmask"):
            before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
            stack.callback(signal.pthread_sigmask, signal.SIG_SETMASK, before)
        yield


def _follow_parent(lifeline: Any) -> None:
    """Leave Ctrl-C to the parent, and end when it lets go or is killed."""

    def watch() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def dask_cluster(address: str) -> Iterator[tuple[Executor, Callable[[], int]]]:
    """An executor, and how many runs to hand it: workers may come and go."""
    try:
        from distributed import Client
    except ImportError as error:
        raise ImportError(
            "a scheduler needs the extra pgomea[dask]: pip install distributed"
        ) from error

    connect: Any = Client
    with connect(address, timeout=CONNECT_SECONDS, set_as_default=False) as client:
        # A second run for each thread hides the round trip.
        yield client.get_executor(pure=False), lambda: 2 * max(sum(client.nthreads().values()), 1)
