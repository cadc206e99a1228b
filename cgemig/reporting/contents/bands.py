"""With several runs, each table is worked out for each run, and gains a band from the spread."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from cgemig.core.arrays import Floats
from cgemig.core.decimals import figure
from cgemig.core.exhibit import Chart, Column, Row, Shows, Table
from cgemig.reporting.contents.layouts import NOISE
from cgemig.reporting.contents.subject import BAND, Subject


def with_bands(subject: Subject, make: Callable[[Subject], list[Table]]) -> list[Table]:
    """The tables are the mean run's. One with a single main column takes its band beside it."""
    by_name: dict[str, list[Table]] = {}
    for draw in subject.draws:
        for table in make(draw):
            by_name.setdefault(table.name, []).append(table)
    banded = []
    for table in make(subject):
        if table.rows:
            banded += _banded(table, by_name[table.name]) if table.name in by_name else [table]
    return banded


def with_band_note(subject: Subject, chart: Chart) -> Chart:
    """A band that rounds to one number all along is not drawn."""
    if not any(trace.band for trace in chart.traces):
        return chart
    if not any(_is_wide(*trace.band) for trace in chart.traces if trace.band):
        return replace(chart, traces=tuple(replace(trace, band=None) for trace in chart.traces))
    note = (
        f"Bands hold the middle {BAND[1] - BAND[0]}% of {len(subject.draws)} runs. They show the "
        "agents' sampling noise and herding, and are no forecast interval."
    )
    return replace(chart, note=f"{chart.note} {note}".strip())


def _is_wide(low: Floats, high: Floats) -> bool:
    return any(figure(one) != figure(other) for one, other in zip(low, high, strict=True))


def _banded(table: Table, draws: Sequence[Table]) -> list[Table]:
    shows = [column.shows for column in table.columns]
    main: Shows = "effect" if "effect" in shows else "baseline" if "baseline" in shows else "other"
    watched = [j for j, kind in enumerate(shows) if kind == main]
    figures = np.array([_cells(draw, table) for draw in draws])[:, :, watched]
    edges: dict[Shows, int] = {"low": BAND[0], "high": BAND[1]}
    places = None if table.mixed_units else max(row[watched[0]] for row in table.decimals) + 1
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
            for row, band in zip(table.rows, extra, strict=True)
        )
        return [
            replace(
                table, columns=(*table.columns[:after], *columns, *table.columns[after:]), rows=rows
            )
        ]
    bands = Table(
        f"{table.name}_bands",
        f"Bands {table.sheet}",
        f"{table.title}. Bands across {len(draws)} runs",
        table.corner,
        columns=(Column("Mean", main), *columns),
        rows=tuple(
            Row(f"{row.label}: {table.columns[j].heading}", (row.cells[j], *band))
            for row, along in zip(table.rows, extra, strict=True)
            for j, band in zip(watched, along, strict=True)
        ),
        mixed_units=table.mixed_units,
        folded=True,
    )
    return [table, bands]


def _cells(draw: Table, like: Table) -> Floats:
    """A run leaves out a row that is zero all along."""
    found = {row.label: row.cells for row in draw.rows}
    zeros = (0.0,) * len(like.columns)
    return np.array([found.get(row.label, zeros) for row in like.rows], dtype=np.float64)
