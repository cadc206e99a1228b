"""The one way to run many jobs: on this computer's cores, or on a Dask cluster.

A job is a function of its own arguments alone, so where and when it runs changes no number.
"""

import atexit
import multiprocessing
import os
import pickle
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import lru_cache
from queue import SimpleQueue
from typing import Any, Self, TypeVar

import cloudpickle
from threadpoolctl import ThreadpoolController

from cgemig.core.errors import InputError, Place
from cgemig.parallel.cluster import Cluster, WorkersLost

Task = TypeVar("Task")
Found = TypeVar("Found")

PATIENCE = 0.5  # seconds; less work than this is done before another process could start
IDLE_SECONDS = 120  # for which a process waits for more work, as from a notebook's next cell
_ONE_AT_A_TIME = threading.RLock()


@contextmanager
def undisturbed() -> Iterator[None]:
    """Jobs in one process share a model's buffers, so they take turns. And a sum that is split
    among threads depends on their count in its last digits, so each gets one thread."""
    with _ONE_AT_A_TIME, _thread_pools(len(sys.modules)).limit(limits=1):
        yield


@lru_cache(maxsize=1)
def _thread_pools(modules_loaded: int) -> Any:
    """Finding them takes longer than a small job, so it is done again only after an import."""
    return ThreadpoolController()


class Workers:
    """With no `cores`, all are used once the work proves long enough. Use a cluster in `with`."""

    def __init__(self, cores: int | None = None, cluster: str | None = None) -> None:
        if cores is not None and not (isinstance(cores, int) and cores >= 1):
            raise InputError.at(Place("cores"), f"give a whole number from 1 up, not {cores!r}.")
        if cores is not None and cluster is not None:
            raise InputError.at(Place("cores and cluster"), "give only one of these.")
        self._cores, self._address = cores, cluster
        self._cluster: Cluster | None = None

    def __enter__(self) -> Self:
        """It connects at once, so that a wrong address is known before any long run."""
        self._cluster = None if self._address is None else Cluster(self._address)
        return self

    def __exit__(self, *error: object) -> None:
        if self._cluster:
            self._cluster.close()

    def each(
        self, work: Callable[[Task], Found], tasks: Sequence[Task]
    ) -> Iterator[tuple[int, Found]]:
        """Each task's position and result come as they arrive. An error in one ends them all."""
        if self._cluster:
            return self._cluster.each(_run_packed, _packed(work), tasks)
        return _on_cores(work, tasks, self._cores)

    def map(self, work: Callable[[Task], Found], tasks: Sequence[Task]) -> list[Found]:
        found = dict(self.each(work, tasks))
        return [found[position] for position in range(len(tasks))]


def _packed(work: Callable[..., Any]) -> bytes:
    """Unlike pickle, cloudpickle can send a function that was written in a notebook."""
    return bytes(cloudpickle.dumps(work))


def _run_packed(work: bytes, task: object) -> Any:
    return _run(pickle.loads(work), task)


def _run(work: Callable[[Task], Found], task: Task) -> Found:
    with undisturbed():
        return work(task)


def _on_cores(
    work: Callable[[Task], Found], tasks: Sequence[Task], cores: int | None
) -> Iterator[tuple[int, Found]]:
    """This process works too, since it has everything loaded already."""
    waiting, done = deque(enumerate(tasks)), 0
    with _Crew(work, waiting, cores) as crew:
        for position, task in _taken_from(waiting):
            yield position, _run(work, task)
            done += 1
            while not crew.arrived.empty():
                yield crew.next_result()
                done += 1
        for _ in range(done, len(tasks)):
            yield crew.next_result()


def _taken_from(waiting: deque[Task]) -> Iterator[Task]:
    with suppress(IndexError):
        while True:
            yield waiting.popleft()


class _Crew:
    """The crew is the other processes. A thread for each hands it one waiting task after another.

    loky starts them afresh on every system, and does not run the user's script again in them.
    """

    def __init__(
        self, work: Callable[..., Any], waiting: deque[tuple[int, Any]], cores: int | None
    ) -> None:
        self.arrived: SimpleQueue[tuple[int, Any] | BaseException] = SimpleQueue()
        self._work, self._waiting, self._cores = work, waiting, cores
        self._over, self._starting = threading.Event(), threading.Lock()
        self._pool: Any = None
        self._futures: dict[int, Any] = {}  # each thread's latest

    def __enter__(self) -> Self:
        if len(self._waiting) > 1 and self._cores != 1:
            from loky import cpu_count

            self._size = min(self._cores or cpu_count(), len(self._waiting)) - 1
            for _ in range(self._size):
                threading.Thread(target=self._feed, daemon=True).start()
        return self

    def __exit__(self, *error: object) -> None:
        self._waiting.clear()
        with self._starting:
            self._over.set()
            if not all(future.done() for future in self._futures.values()):
                _pool_of.cache_clear()
                self._pool.shutdown(kill_workers=True)

    def next_result(self) -> tuple[int, Any]:
        from loky import BrokenProcessPool

        found = self.arrived.get()
        if isinstance(found, BrokenProcessPool):
            _pool_of.cache_clear()
            raise WorkersLost(
                "A worker process ended without a result. If memory ran out, give fewer --cores."
            ) from found
        if isinstance(found, BaseException):
            raise found
        return found

    def _feed(self) -> None:
        try:
            if self._cores is None:
                if self._over.wait(PATIENCE) or not self._waiting:
                    return
                self._call(_load)  # takes no task until it can start on it
            for position, task in _taken_from(self._waiting):
                self.arrived.put((position, self._call(_run_packed, task)))
        except BaseException as error:
            self.arrived.put(error)

    def _call(self, function: Callable[..., Any], *task: object) -> Any:
        with self._starting:
            if self._over.is_set():
                return None
            if self._pool is None:
                self._sent, self._pool = _packed(self._work), _pool_of(self._size)
            future = self._pool.submit(function, self._sent, *task)
            self._futures[threading.get_ident()] = future
        return future.result()


@lru_cache(maxsize=1)
def _pool_of(size: int) -> Any:
    """The next job finds the same processes, and their models."""
    from loky import ProcessPoolExecutor

    no_leak = {"LOKY_MAX_MEMORY_LEAK_SIZE": "1e15"}  # or a large model would be taken for one
    pool = ProcessPoolExecutor(size, timeout=IDLE_SECONDS, initializer=_serve, env=no_leak)
    atexit.register(pool.shutdown)  # left to Python's own clean-up, loky prints a traceback
    return pool


def _load(work: bytes) -> None:
    pickle.loads(work)


def _serve() -> None:
    """A worker leaves Ctrl-C to the process that started it, and ends if that one is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if "fork" in multiprocessing.get_all_start_methods():
        # Nothing is forked. But Pyomo's locks then have no names to leave behind if this is killed.
        multiprocessing.set_start_method("fork", force=True)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    parent: Any = multiprocessing.parent_process()
    if parent.sentinel is not None:  # on Windows, where an orphan keeps its parent's id
        parent.join()
    else:
        while os.getppid() == parent.pid:
            time.sleep(1)
    os._exit(1)
