"""Several scenarios share one table: the baseline's figures, then a column for each."""

import re
from dataclasses import replace

import numpy as np

from cgemig.core.exhibit import Column, Row, Shows, Table
from cgemig.reporting.contents.subject import Subject
from cgemig.reporting.text import distinct

# Each scenario has other people in these, so no one baseline column will do.
OF_OTHER_PEOPLE = ("stayers_and_movers", "movers")
IN_LEVELS = ("migration",)  # the rest show each scenario's effect


def side_by_side(groups: list[list[tuple[Subject, Table]]]) -> Table:
    """Each group shares a baseline."""
    tables = [table for group in groups for _, table in group]
    main: Shows = "scenario" if tables[0].name in IN_LEVELS else "effect"
    picked: list[tuple[Column, dict[str, float]]] = []
    explained: dict[str, None] = {}
    for group in filter(None, groups):
        subject, table = group[0]
        for column in table.columns if table.name not in OF_OTHER_PEOPLE else ():
            if column.shows == "baseline":
                whose = f" (for {subject.results.scenario.name})" if len(groups) > 1 else ""
                own = replace(column, heading=column.heading + whose)
                picked.append((own, table.figures("baseline")))
            elif column.shows == "base":
                figures = table.figures("base")
                earlier = [f for c, f in picked if c == column and _agree(f, figures)]
                if earlier:  # baselines that differ mostly start from the same data
                    earlier[0].update(figures)
                else:
                    picked.append((column, figures))
        for subject, table in group:
            name = subject.results.scenario.name
            for column in table.columns:
                if column.shows == main:
                    explained[column.heading.replace("Scenario", "Its level in")] = None
                    picked.append((replace(column, heading=name), table.figures(main)))
                elif column.shows in ("low", "high") and main == "effect":
                    heading = f"{name}: {column.heading}"
                    picked.append((replace(column, heading=heading), table.figures(column.shows)))
    depths = {row.label: row.depth for table in tables for row in table.rows}
    headings = distinct(column.heading for column, _ in picked)
    titles = dict.fromkeys(table.title for table in tables)
    notes = dict.fromkeys(line for table in tables for line in re.split(r"(?<=\.) ", table.note))
    return replace(
        tables[0],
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
