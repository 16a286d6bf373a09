"""The local processes of a study."""

import multiprocessing
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

DESCRIPTORS_PER_PROCESS = 8  # the pipes of its executor
SPARE_DESCRIPTORS = 32  # for the results file, imports and what else is opened later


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


def make_room_for(processes: int) -> int:
    """Raise the limit on open files as far as these processes need. Returns how many fit."""
    if sys.platform == "win32":
        return processes
    import resource

    taken = SPARE_DESCRIPTORS + (len(os.listdir("/dev/fd")) if os.path.isdir("/dev/fd") else 0)
    needed = taken + DESCRIPTORS_PER_PROCESS * processes
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY or soft >= needed:
        return processes
    with suppress(ValueError, OSError):
        raised = needed if hard == resource.RLIM_INFINITY else min(needed, hard)
        resource.setrlimit(resource.RLIMIT_NOFILE, (raised, hard))
        soft = raised
    fitting = max((soft - taken) // DESCRIPTORS_PER_PROCESS, 1)
    if fitting < processes:
        warnings.warn(
            f"the limit of {soft} open files leaves room for {fitting} of {processes} processes; "
            f"raise it to {needed} with `ulimit -n`",
            stacklevel=2,
        )
    return fitting
