"""What the verbs that run scenarios share: their first lines, workers, cache and progress bar."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from cgemig.cli.progress import progress_bar
from cgemig.core.folders import is_bundled

if TYPE_CHECKING:
    from cgemig.study.kept.store import Store
    from cgemig.study.runner import Runner
    from cgemig.study.study import Study


def print_files(studies: Iterable["Study"]) -> None:
    """The user is told which files are run, since several may go by one name."""
    from cgemig.reporting.formats.console import print_lines

    labels: dict[Path, str] = {}
    for study in studies:
        labels[Path(study.scenario.file).resolve()] = "Scenario:"
        for other in reversed(study.scenario.family()):
            if other.file:
                labels.setdefault(Path(other.file).resolve(), "Builds on:")
        labels[Path(study.settings.data).resolve()] = "Data:"
    lines = [
        f"{label:10} {file}{' (bundled)' if is_bundled(file) else ''}"
        for wanted in ("Scenario:", "Builds on:", "Data:")
        for file, label in labels.items()
        if label == wanted
    ]
    print_lines([*lines, ""])


def store_in(out: Path) -> "Store":
    from cgemig.study.kept.cache import Cache
    from cgemig.study.kept.store import Store

    return Store(Cache(out))


@contextmanager
def running(
    out: Path, cores: int | None, cluster: str | None, store: "Store | None" = None
) -> Iterator["Runner"]:
    """Reports are written after this block, so that a failure to write costs no solved run."""
    from cgemig.parallel.workers import Workers
    from cgemig.study.kept.economies import keep_economies
    from cgemig.study.runner import Runner

    store = store or store_in(out)
    assert store.cache
    with Workers(cores, cluster) as workers, store.cache as cache, progress_bar() as progress:
        yield Runner(progress, workers, store)
        keep_economies(cache)
