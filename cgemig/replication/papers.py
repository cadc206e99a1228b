"""The papers that are replicated, and their runs on all cores."""

from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from cgemig.core.errors import Place, Problems, unknown

if TYPE_CHECKING:
    from cgemig.replication.claims import Replication

# Each is a module of this package with `replicate(quick)`, and has a title for readers. The slowest
# come first, so that no core is left with a long one at the end.
PAPERS = {
    "south_africa": "Urbanisation in South Africa",
    "informal": "Migration with an informal sector",
    "n_sector": "Workers and firms in several sectors",
    "ising": "Migration with social pull",
    "imitation": "Migration by imitation",
}


def chosen_papers(typed: Sequence[str]) -> list[str]:
    """The papers typed come once each and in the usual order; if none is typed, all come."""
    problems = Problems()
    names = {word.casefold().replace("-", "_"): word for word in typed}
    for name, word in names.items():
        if name not in PAPERS:
            problems.add(Place(), unknown("paper", word, PAPERS))
    problems.raise_if_any()
    return [paper for paper in PAPERS if paper in names or not names]


def replicate_papers(
    papers: Sequence[str],
    quick: bool,
    cores: int | None,
    progress: Callable[[str, int, int], None],
) -> list["Replication"]:
    from cgemig.parallel.workers import Workers

    found: dict[int, Replication] = {}
    progress("Papers", 0, len(papers))
    for position, each in Workers(cores).each(partial(_replicate, quick=quick), papers):
        found[position] = each
        progress("Papers", len(found), len(papers))
    return [found[position] for position in sorted(found)]


def _replicate(paper: str, quick: bool) -> "Replication":
    found: Replication = import_module(f"cgemig.replication.{paper}.claims").replicate(quick)
    return found
