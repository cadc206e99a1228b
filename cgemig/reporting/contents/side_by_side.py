"""One table of several scenarios: the baseline's figures, then a column for each scenario."""

import re
from dataclasses import replace

import numpy as np

from cgemig.reporting.contents.subject import Subject
from cgemig.reporting.document import Column, Grid, Row, Shows
from cgemig.reporting.text import distinct

OF_OTHER_PEOPLE = ("stayers_and_movers",)  # in each scenario, so no one baseline column will do
IN_LEVELS = ("migration",)  # the rest show each scenario's effect


def side_by_side(groups: list[list[tuple[Subject, Grid]]]) -> Grid:
    """Each group shares a baseline."""
    grids = [grid for group in groups for _, grid in group]
    main: Shows = "scenario" if grids[0].name in IN_LEVELS else "effect"
    picked: list[tuple[Column, dict[str, float]]] = []
    explained: dict[str, None] = {}
    for group in filter(None, groups):
        subject, grid = group[0]
        for column in grid.columns:
            if column.shows in ("base", "baseline") and grid.name not in OF_OTHER_PEOPLE:
                is_own = len(groups) > 1 and column.shows == "baseline"
                heading = column.heading + f" (for {subject.results.scenario.name})" * is_own
                figures = grid.figures(column.shows)
                repeats = any(_same(figures, earlier) for _, earlier in picked)
                if column.shows == "baseline" or not repeats:
                    picked.append((replace(column, heading=heading), figures))
        for subject, grid in group:
            name = subject.results.scenario.name
            for column in grid.columns:
                if column.shows == main:
                    explained[column.heading.replace("Scenario", "Its level in")] = None
                    picked.append((replace(column, heading=name), grid.figures(main)))
                elif column.shows in ("low", "high") and main == "effect":
                    heading = f"{name}: {column.heading}"
                    picked.append((replace(column, heading=heading), grid.figures(column.shows)))
    depths = {row.label: row.depth for grid in grids for row in grid.rows}
    headings = distinct(column.heading for column, _ in picked)
    titles = dict.fromkeys(grid.title for grid in grids)
    notes = dict.fromkeys(line for grid in grids for line in re.split(r"(?<=\.) ", grid.note))
    return replace(
        grids[0],
        title=" / ".join(titles)
        + "".join(f". Under each scenario: {heading}" for heading in explained),
        note=" ".join(notes),
        columns=tuple(replace(c, heading=h) for (c, _), h in zip(picked, headings, strict=True)),
        rows=tuple(
            Row(label, tuple(cells.get(label, np.nan) for _, cells in picked), depth)
            for label, depth in depths.items()
        ),
    )


def _same(one: dict[str, float], other: dict[str, float]) -> bool:
    return one.keys() == other.keys() and np.allclose(
        list(one.values()), [other[label] for label in one], equal_nan=True
    )
