"""Progress, on standard error: a bar on a terminal, and a line now and then in a file or a pipe."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

Progress = Callable[[str, int, int], None]  # what is being done, steps done, steps in all
SECONDS_BETWEEN_LINES = 10


def progress_bar(first: str = "Starting") -> AbstractContextManager[Progress]:
    return _bar(first) if sys.stderr.isatty() else _lines(first)


@contextmanager
def _bar(first: str) -> Iterator[Progress]:
    """The bar leaves nothing behind."""
    from rich import progress
    from rich.console import Console

    label = progress.TextColumn("{task.description}", markup=False)
    columns = label, progress.BarColumn(), progress.TaskProgressColumn()
    shares_screen = sys.stdout.isatty()  # then what is printed must go above the bar
    with progress.Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=shares_screen
    ) as bar:
        task = bar.add_task(first, total=None)
        yield lambda what, done, steps: bar.update(
            task, description=what, completed=done, total=steps
        )


@contextmanager
def _lines(first: str) -> Iterator[Progress]:
    """Short work prints nothing. A thread keeps the time, since one step may take minutes."""
    state, over = first, threading.Event()

    def note(what: str, done: int, steps: int) -> None:
        nonlocal state
        state = f"{what}: {done} of {steps}"

    def tell() -> None:
        while not over.wait(SECONDS_BETWEEN_LINES):
            print(time.strftime("%H:%M:%S"), state, file=sys.stderr, flush=True)

    threading.Thread(target=tell, daemon=True).start()
    try:
        yield note
    finally:
        over.set()
