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
        for column in grid.columns if grid.name not in OF_OTHER_PEOPLE else ():
            if column.shows == "baseline":
                whose = f" (for {subject.results.scenario.name})" if len(groups) > 1 else ""
                own = replace(column, heading=column.heading + whose)
                picked.append((own, grid.figures("baseline")))
            elif column.shows == "base":
                figures = grid.figures("base")
                earlier = [f for c, f in picked if c == column and _agree(f, figures)]
                if earlier:  # baselines that differ mostly start from the same data
                    earlier[0].update(figures)
                else:
                    picked.append((column, figures))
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


def _agree(one: dict[str, float], other: dict[str, float]) -> bool:
    shared = one.keys() & other.keys()
    return all(np.isclose(one[label], other[label], equal_nan=True) for label in shared)
