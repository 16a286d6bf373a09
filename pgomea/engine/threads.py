"""The threads of one search."""

from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from queue import SimpleQueue
from threading import Thread
from typing import Any, TypeVar

Answer = TypeVar("Answer")


class Threads:
    """Like `ThreadPoolExecutor`, which refuses all work once the main thread has ended."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.threads: list[Thread] = []
        self.tasks: SimpleQueue[tuple[Future[Any], Callable[[], Any]] | None] = SimpleQueue()

    def submit(self, function: Callable[..., Answer], *arguments: object) -> Future[Answer]:
        if len(self.threads) < self.size:
            # As daemons, they never keep the program alive once their caller has gone.
            thread = Thread(target=self._serve, name=f"pgomea_{len(self.threads)}", daemon=True)
            thread.start()
            self.threads.append(thread)
        future: Future[Answer] = Future()
        self.tasks.put((future, partial(function, *arguments)))
        return future

    def close(self) -> None:
        """Wait for the tasks, and end the threads."""
        self.tasks.put(None)
        for thread in self.threads:
            thread.join()

    def _serve(self) -> None:
        while (task := self.tasks.get()) is not None:
            _perform(*task)
            del task  # it may hold a whole beam
        self.tasks.put(None)  # for the next thread


def _perform(future: Future[Answer], call: Callable[[], Answer]) -> None:
    if not future.set_running_or_notify_cancel():
        return
    try:
        future.set_result(call())
    except BaseException as error:
        future.set_exception(error)
