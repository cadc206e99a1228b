"""Jobs on the workers of a Dask scheduler. They are sent all they need, and share no disk."""

import logging
import threading
import time
import uuid
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any

import cloudpickle

from cgemig.core.edition import source_digest
from cgemig.core.errors import CgemigError, InputError, Place

SECONDS_TO_ANSWER = 4.0
SECONDS_FOR_A_WORKER = 8.0  # at the start, when one may be just starting too
SECONDS_WITHOUT_WORKERS = 60.0  # later, when one may be restarting
MOST_SENT_AHEAD = 512  # tasks; the scheduler holds each in its memory
HOW_TO_START = "docs/how-to/many-runs.md shows how to start a scheduler and its workers."


class WorkersLost(CgemigError):
    """Neither the inputs nor the model are at fault, so finished runs are worth keeping."""

    def __str__(self) -> str:
        return f"{self.args[0]} The same command goes on from the runs that finished."


class Cluster:
    def __init__(self, address: str) -> None:
        self._place = Place(f"--cluster {address}")
        if not address.strip():  # for which Dask would start a cluster of its own
            raise InputError.at(self._place, "give the scheduler's address, as tcp://HOST:8786.")
        self._client = self._connected(address)
        try:
            self._await_a_worker()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        with suppress(OSError):
            self._client.close(timeout=SECONDS_TO_ANSWER)

    def _connected(self, address: str) -> Any:
        try:
            from distributed import Client
        except ImportError:
            message = 'this needs Dask. Install it with: pip install "dask[distributed]"'
            raise InputError.at(self._place, message) from None
        logging.getLogger("distributed.client").setLevel(logging.CRITICAL)  # we say it in words
        client: Future[Any] = Future()

        def connect() -> None:
            try:
                client.set_result(Client(address, timeout=SECONDS_TO_ANSWER, set_as_default=False))
            except Exception as error:
                client.set_exception(error)

        # Dask would wait for ever on a port that accepts the call and then says nothing.
        threading.Thread(target=connect, daemon=True).start()
        try:
            return client.result(1.25 * SECONDS_TO_ANSWER)
        except Exception as error:
            raise InputError.at(
                self._place,
                "no Dask scheduler answers here. Check that one is running, and give its address "
                f"as tcp://HOST:8786. {HOW_TO_START}",
            ) from error

    def _await_a_worker(self) -> None:
        try:
            self._client.wait_for_workers(1, timeout=SECONDS_FOR_A_WORKER)
        except TimeoutError:
            message = f"the scheduler has no workers. {HOW_TO_START}"
            raise InputError.at(self._place, message) from None

    def each(
        self, run: Callable[[bytes, Any], Any], work: bytes, tasks: Sequence[object]
    ) -> Iterator[tuple[int, Any]]:
        """The scheduler gives a lost worker's tasks to the others."""
        from distributed import KilledWorker

        client, unsent, name = self._client, enumerate(tasks), uuid.uuid4().hex
        positions: dict[Any, int] = {}
        finished: SimpleQueue[Any] = SimpleQueue()
        try:
            # A task and not scattered data, which would be lost with the worker that held it.
            shared = client.submit(bytes, work, key=f"inputs-{name}")
            call = _checked(run, source_digest())
            for _ in tasks:
                for position, task in islice(unsent, MOST_SENT_AHEAD - len(positions)):
                    key = f"run-{name}-{position}"
                    future = client.submit(call, shared, cloudpickle.dumps(task), key=key)
                    positions[future] = position
                    future.add_done_callback(finished.put)
                future = self._next(finished)
                is_same, found = future.result()
                if not is_same:
                    raise WorkersLost(
                        f"{self._place}: a worker has no cgemig, or another version than this "
                        "computer's. Install the same on each, and start the workers again."
                    )
                yield positions.pop(future), found
        except KilledWorker as error:
            message = "a run ended every worker that took it. They may need more memory."
            raise WorkersLost(f"{self._place}: {message}") from error
        except (OSError, CancelledError) as error:
            raise WorkersLost(f"{self._place}: the scheduler no longer answers.") from error

    def _next(self, finished: SimpleQueue[Any]) -> Any:
        last_seen = time.monotonic()
        while time.monotonic() - last_seen < SECONDS_WITHOUT_WORKERS:
            with suppress(Empty):
                return finished.get(timeout=1)
            if self._client.status != "running":
                raise ConnectionError
            if self._client.nthreads():
                last_seen = time.monotonic()
        raise WorkersLost(f"{self._place}: all its workers have gone. Start some again.")


def _checked(run: Callable[[bytes, Any], Any], digest: str) -> Callable[[bytes, bytes], Any]:
    """The function is an inner one so that it travels whole, and runs where cgemig is missing."""
    sent = cloudpickle.dumps((source_digest, run))

    def call(work: bytes, task: bytes) -> tuple[bool, Any]:
        import pickle

        try:
            their_digest, their_run = pickle.loads(sent)
        except (ImportError, AttributeError):
            return False, None
        if their_digest() != digest:
            return False, None
        return True, their_run(work, pickle.loads(task))

    return call
