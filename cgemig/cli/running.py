"""What the verbs that run scenarios share: their workers, their cache and their progress bar."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from cgemig.cli.progress import progress_bar

if TYPE_CHECKING:
    from cgemig.experiments.runner import Runner


@contextmanager
def running(out: Path, cores: int | None, cluster: str | None) -> Iterator["Runner"]:
    """Write reports after this block, so that one that cannot be written costs no solved run."""
    from cgemig.experiments.runner import Runner
    from cgemig.parallel.workers import Workers
    from cgemig.study.cache import Cache
    from cgemig.study.store import Store

    with Workers(cores, cluster) as workers, Cache(out) as cache, progress_bar() as progress:
        yield Runner(progress, workers, Store(cache))
