"""A Dask cluster as a study's executor, with a plain word for each way in which it fails."""

import logging
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, InvalidStateError
from contextlib import contextmanager, suppress
from typing import Any

from pgomea._version import __version__
from pgomea.experiments.variants import Variant

CONNECT_SECONDS = 10  # a wrong address should fail soon


class Cluster(Executor):
    """Runs travel as bytes that only a worker unpacks, so the scheduler needs nothing of ours."""

    def __init__(self, client: Any, address: str, variants: Sequence[Variant]) -> None:
        self.client, self.address = client, address
        self.methods = [(variant.name, _packed_method(variant)) for variant in variants]
        self.checked: set[str] = set()
        self.has_workers, self.is_cut_off = True, False
        self.sent: dict[Future[Any], Any] = {}  # Dask forgets a run whose future nobody holds

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        def run(packed: bytes) -> Any:  # a nested function is sent whole, and not by its name
            import pickle

            function, arguments, keywords = pickle.loads(packed)
            return function(*arguments, **keywords)

        def deliver(remote: Any) -> None:
            del self.sent[future]
            with suppress(InvalidStateError):  # the study has ended, and cancelled it
                try:
                    future.set_result(remote.result())
                except BaseException as error:
                    # Fetching a result can fail before the client knows that it is cut off.
                    self.is_cut_off |= isinstance(error, OSError) and remote.status != "error"
                    if remote.cancelled() or self.is_cut_off or self.client.status != "running":
                        future.cancel()  # the run is not to blame
                        future.set_running_or_notify_cancel()
                    else:
                        future.set_exception(error)

        future: Future[Any] = Future()
        with self._connected():
            self.sent[future] = self.client.submit(run, _packed((fn, args, kwargs)), pure=False)
            self.sent[future].add_done_callback(deliver)
        return future

    def threads(self) -> int:
        """How many the workers have now. Workers come and go, and each new one is checked."""
        with self._connected():
            threads: dict[str, int] = self.client.nthreads()
            faults = self._faults(sorted(threads.keys() - self.checked))
        for worker, fault in faults.items():
            if isinstance(fault, str):  # an exception is from a worker that has just left
                raise ImportError(f"the Dask worker at {worker} {fault}")
        self.checked = set(threads)
        if self.has_workers and not threads:
            warnings.warn(
                f"the Dask scheduler has no workers, so the study waits; start one with "
                f"`dask worker {self.address} --nthreads 1`",
                stacklevel=2,
            )
        self.has_workers = bool(threads)
        return sum(threads.values())

    def _faults(self, workers: list[str]) -> dict[str, Any]:
        def fault(release: str, methods: list[tuple[str, bytes]]) -> str | None:
            import pickle
            from importlib import import_module

            try:
                installed = import_module("pgomea").__version__
            except Exception as error:
                return f"cannot import pgomea ({error}); install pgomea {release} there"
            if installed != release:
                return f"has pgomea {installed}; install pgomea {release} there"
            for name, packed in methods:
                try:
                    pickle.loads(packed)
                except Exception as error:
                    return (
                        f"cannot load method {name!r} ({error}); install its module on every "
                        "worker, or define it in the script that calls run()"
                    )
            return None

        if not workers:
            return {}
        how = {"workers": workers, "on_error": "return"}
        return dict(self.client.run(fault, __version__, self.methods, **how))

    @contextmanager
    def _connected(self) -> Iterator[None]:
        try:
            self.check_connection()
            yield
        except Exception as error:
            if self.client.status == "running" and not isinstance(error, OSError):
                raise
            raise self._lost() from None

    def check_connection(self) -> None:
        if self.is_cut_off or self.client.status != "running":
            raise self._lost() from None

    def _lost(self) -> ConnectionError:
        return ConnectionError(
            f"the Dask scheduler at {self.address} was lost; the finished runs are kept, so start "
            "it again and run the study again"
        )


@contextmanager
def dask_cluster(address: str, variants: Sequence[Variant]) -> Iterator[Cluster]:
    try:
        from distributed import Client
    except ImportError as error:
        raise ImportError(
            "a scheduler needs the extra pgomea[dask]: pip install distributed"
        ) from error

    connect: Any = Client
    with _muted("distributed"):
        try:
            client = connect(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except OSError as error:
            raise ConnectionError(
                f"no Dask scheduler answers at {address}; start one with `dask scheduler`, and "
                "give the address that it prints"
            ) from error
        try:
            cluster = Cluster(client, address, variants)
            try:
                yield cluster
            except OSError:
                cluster.check_connection()  # a lost scheduler shows first as cancelled runs
                raise
        finally:
            with suppress(OSError):
                client.close()


@contextmanager
def _muted(name: str) -> Iterator[None]:
    """Dask logs a traceback for each of its attempts to reach a lost scheduler."""
    logger = logging.getLogger(name)
    loggers = {x: x.level for x in (logger, logger.getChild("client"))}
    for each in loggers:
        each.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for each, level in loggers.items():
            each.setLevel(level)


def _packed(value: object) -> bytes:
    import cloudpickle  # type: ignore[import-untyped]  # it comes with Dask

    return bytes(cloudpickle.dumps(value))


def _packed_method(variant: Variant) -> bytes:
    try:
        return _packed(variant)
    except Exception as error:
        raise TypeError(
            f"method {variant.name!r} cannot be sent to a Dask worker ({error}); let it make what "
            "cannot be pickled when it runs"
        ) from error
