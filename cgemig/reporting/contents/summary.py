"""The opening of a report, and the assumptions and checks that close it."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from cgemig.analysis.headlines import headline_paths
from cgemig.reporting.contents import who
from cgemig.reporting.contents.bands import with_bands
from cgemig.reporting.contents.gdp import SIDES
from cgemig.reporting.contents.layouts import Heading, Line, level_grid
from cgemig.reporting.contents.story import story
from cgemig.reporting.contents.subject import Subject
from cgemig.reporting.document import Column, Grid, Passage, Row, Section
from cgemig.reporting.exhibits import settings_grid
from cgemig.reporting.long_form import MOST_DETAIL, keeps_every_figure


def summary(subject: Subject, tables: Mapping[str, Grid] | None = None) -> Section:
    results = subject.results
    if tables is None:
        tables = {grid.name: grid for grid in who.grids(subject)}
    passages = (
        Passage("What was changed", results.changes),
        Passage("What happened", story(subject, tables)),
        Passage("Read this before using the figures", results.warnings, warning=True),
    )
    return Section("Summary", passages, tuple(with_bands(subject, headline_grids)))


def headline_grids(subject: Subject) -> list[Grid]:
    found = headline_paths(subject.results, subject.outline)
    heading = Heading("summary", "Headlines", "Headline figures", "Indicator", mixed_units=True)
    grid = level_grid(subject, heading, [Line(f"{h.label}, {h.unit}", h.paths) for h in found])
    if subject.alone:
        return [grid]
    rows = tuple(
        replace(row, cells=(*row.cells[:-1], float(headline.effect[-1])))
        for row, headline in zip(grid.rows, found, strict=True)
    )
    columns = (*grid.columns[:-1], Column("Change, % (points for a share)", "effect", 2))
    return [replace(grid, columns=columns, rows=rows)]


def closing(subject: Subject) -> Section:
    results = subject.results
    passages = (
        Passage("The data", results.economy.notes),
        Passage("Guessed, defaulted or repaired in the data", results.economy.notices),
        Passage("The model's assumptions", results.notices),
        Passage("Reading this report", _hints(subject)),
    )
    grids = (_targets(subject), _checks(subject), settings_grid(results.settings))
    return Section("Assumptions and checks", passages, tuple(g for g in grids if g.rows))


def _hints(subject: Subject) -> tuple[str, ...]:
    hints = ["A scenario is a comparison with its baseline, not a forecast."] * (not subject.alone)
    if not subject.static:
        hints.append(f"Growth is the compound yearly average from the baseline's {subject.first}.")
    if subject.outline.rolls_up:
        count = len(subject.results.economy.regions)
        hints.append(f"The {count} regions are shown in groups. results.csv has each of them.")
    if not subject.sam_is_small:
        hints.append("The solved SAM is large, and is written only for years that are asked for.")
    if subject.draws:
        hints.append(
            f"Figures are worked out from the mean paths of {len(subject.draws)} runs. Bands hold "
            "nine runs in ten. Each run is compared with a baseline with the same random numbers."
        )
        if not keeps_every_figure(subject.results):
            hints.append(
                f"To stay small, runs.csv has only the totals by region of an indicator with "
                f"more than {MOST_DETAIL} parts. results.csv has the mean of every part."
            )
    hints.append(
        "The sheet Data has the main indicators for pivot tables. There and in results.csv, "
        "'all' marks a total: filter on it, so as not to count twice."
    )
    return tuple(hints)


def _targets(subject: Subject) -> Grid:
    columns = map(Column, ("Stated in", "Wanted", "Reached", "Instrument"))
    rows = (
        Row(t.description, (t.scenario, t.wanted, t.reached, t.instrument), decimals=3)
        for t in subject.results.targets
    )
    return Heading("targets", "Targets", "Targets, and what moved to hit them", "Target").over(
        columns, rows
    )


def _checks(subject: Subject) -> Grid:
    effort = subject.results.effort
    sides = np.array([[p.baseline, p.scenario] for p in map(subject.paths, SIDES)])
    errors = {
        "Any equation": effort.max_residual,
        "Walras' law: the one market that is not solved for": effort.walras,
        "GDP from income, spending and production": (np.ptp(sides, axis=0) / sides[0]).max(),
    }
    rows = (Row(label, (float(error),), decimals=12) for label, error in errors.items())
    heading = Heading("checks", "Checks", "Checks, over all years", "Check")
    return heading.over([Column("Largest relative error")], rows)
