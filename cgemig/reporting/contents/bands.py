"""With several runs, each table is worked out for each run, and gains a band from the spread."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from cgemig.core.arrays import Floats
from cgemig.reporting.contents.layouts import NOISE
from cgemig.reporting.contents.subject import BAND, Subject
from cgemig.reporting.document import Column, Grid, Row, Shows


def with_bands(subject: Subject, make: Callable[[Subject], list[Grid]]) -> list[Grid]:
    """The tables of the mean run. One with a single main column takes its band beside it."""
    by_name: dict[str, list[Grid]] = {}
    for draw in subject.draws:
        for grid in make(draw):
            by_name.setdefault(grid.name, []).append(grid)
    banded = []
    for grid in make(subject):
        if grid.rows:
            banded += _banded(grid, by_name[grid.name]) if grid.name in by_name else [grid]
    return banded


def _banded(grid: Grid, draws: Sequence[Grid]) -> list[Grid]:
    shows = [column.shows for column in grid.columns]
    main: Shows = "effect" if "effect" in shows else "baseline" if "baseline" in shows else "other"
    watched = [j for j, kind in enumerate(shows) if kind == main]
    figures = np.array([_cells(draw, grid) for draw in draws])[:, :, watched]
    edges: dict[Shows, int] = {"low": BAND[0], "high": BAND[1]}
    places = None if grid.mixed_units else max(row[watched[0]] for row in grid.decimals) + 1
    columns = [
        Column(f"{edge}th percentile of runs", shows, places) for shows, edge in edges.items()
    ]
    spread = list(np.percentile(figures, BAND, axis=0))
    if main == "effect":
        columns.append(Column("Chance of a rise, %", decimals=0))
        spread.append(np.where(np.isnan(spread[0]), np.nan, 100 * (figures > NOISE).mean(axis=0)))
    extra = np.stack(spread, axis=-1).tolist()  # rows x watched x columns
    if len(watched) == 1:
        after = watched[0] + 1
        rows = tuple(
            replace(row, cells=(*row.cells[:after], *band[0], *row.cells[after:]))
            for row, band in zip(grid.rows, extra, strict=True)
        )
        return [
            replace(
                grid, columns=(*grid.columns[:after], *columns, *grid.columns[after:]), rows=rows
            )
        ]
    bands = Grid(
        f"{grid.name}_bands",
        f"Bands {grid.sheet}",
        f"{grid.title}. Bands across {len(draws)} runs",
        grid.corner,
        (Column("Mean", main), *columns),
        tuple(
            Row(f"{row.label}: {grid.columns[j].heading}", (row.cells[j], *band))
            for row, along in zip(grid.rows, extra, strict=True)
            for j, band in zip(watched, along, strict=True)
        ),
        mixed_units=grid.mixed_units,
        folded=True,
    )
    return [grid, bands]


def _cells(draw: Grid, like: Grid) -> Floats:
    """A run leaves out a row that is zero all along."""
    found = {row.label: row.cells for row in draw.rows}
    zeros = (0.0,) * len(like.columns)
    return np.array([found.get(row.label, zeros) for row in like.rows], dtype=np.float64)
