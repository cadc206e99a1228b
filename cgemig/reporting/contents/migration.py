"""Who moves where, and the gaps in wages that move them."""

from collections.abc import Mapping

import numpy as np

from cgemig.analysis.outline import Part
from cgemig.analysis.series import Paths, columns
from cgemig.core.arrays import Floats
from cgemig.core.results import Run
from cgemig.reporting.contents.layouts import Heading, Line, level_grid, with_effect
from cgemig.reporting.contents.subject import Subject
from cgemig.reporting.document import Column, Grid, Plot, Row, Trace

HEADING = "Migration"


def yearly_flows(subject: Subject, run: Run) -> Floats:
    """Workers a year from each area (rows) to each other one."""
    areas = subject.outline.areas
    flows = np.array([[_flow(run, a.members, b.members) for b in areas] for a in areas])
    np.fill_diagonal(flows, 0)
    return flows


def _flow(run: Run, origins: frozenset[str] | None, destinations: frozenset[str] | None) -> float:
    """The yearly mean. Those who leave in the last year arrive after the run, and do not count."""
    series = run.series["migration"]
    return float(series.values[:-1, columns(series, origins, destinations)].sum(axis=1).mean())


def grids(subject: Subject) -> list[Grid]:
    flows = with_effect(subject, _flows) if subject.has_migration else []
    return [_wages_and_people(subject), *flows]


def _wages_and_people(subject: Subject) -> Grid:
    lines, runs = [], (subject.results.baseline, subject.results.scenario)
    if subject.has_workers and subject.places("wage"):
        yardstick = _yardstick(subject)
        wage = subject.paths("wage", yardstick.members)
        lines += [
            Line(
                f"Wage ratio: {part.label} / {yardstick.name}",
                subject.paths("wage", part.members).per(wage),
            )
            for part in subject.places("wage")
            if part is not yardstick
        ]
    for part in subject.outline.places if subject.has_migration else ():
        net = [_flow(run, None, part.members) - _flow(run, part.members, None) for run in runs]
        paths = Paths(*(np.array([np.nan, flow / 1000]) for flow in net))
        lines.append(Line(f"Net migration, thousand workers a year: {part.label}", paths))
    for part in subject.places("population") if subject.has_people else ():
        share = subject.paths("population", part.members).per(subject.paths("population"), 100)
        lines.append(Line(f"Share of population, %: {part.label}", share))
    title = "Wage gaps, migration and where people live"
    note = f"Migration is the yearly average over {subject.period}." * subject.has_migration
    heading = Heading("migration", "Migration", title, "Indicator", note, mixed_units=True)
    return level_grid(subject, heading, lines)


def _yardstick(subject: Subject) -> Part:
    """What wages are compared with: the first named group of urban regions, or the first area."""
    places = subject.places("wage")
    groups = [part for part in places if part not in subject.outline.areas]
    return next((part for part in groups if not part.members & subject.outline.rural), places[0])


def _flows(subject: Subject) -> Grid:
    areas = subject.outline.areas
    flows = yearly_flows(subject, subject.results.scenario).tolist()
    rows = [Row(a.label, tuple(row), decimals=0) for a, row in zip(areas, flows, strict=True)]
    title = f"Workers who move in an average year, {subject.period}"
    heading = Heading("flows", "Flows", title, "From", folded=True)
    return heading.over((Column(f"To {area.name}") for area in areas), rows)


def plots(subject: Subject, tables: Mapping[str, Grid]) -> list[Plot]:
    areas, found = subject.outline.areas, []
    for of in dict.fromkeys((subject.baseline, subject)) if subject.has_migration else ():
        flows = yearly_flows(of, of.results.scenario)
        if flows.any():
            found.append(
                Plot(
                    "flows_baseline" if of.alone else "flows_scenario",
                    f"Workers who move in an average year, in {of.in_words}",
                    "flows",
                    tuple(area.label for area in areas),
                    tuple(
                        Trace(f"To {a.label}", flows[:, j], of.colour_of(a))
                        for j, a in enumerate(areas)
                    ),
                    "From",
                    "Workers a year",
                    f"{flows.sum():,.0f} workers a year in all, drawn to this diagram's own scale.",
                    x_colours=tuple(map(subject.colour_of, areas)),
                )
            )
    return found
