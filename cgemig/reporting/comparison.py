"""Several scenarios side by side: the baseline's figure, then a column for each scenario."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from cgemig.core.results import Results
from cgemig.reporting.colours import colour
from cgemig.reporting.contents import fiscal, gdp, jobs, migration, welfare, who
from cgemig.reporting.contents.bands import with_bands
from cgemig.reporting.contents.changes import changes
from cgemig.reporting.contents.subject import Subject
from cgemig.reporting.contents.summary import headline_grids
from cgemig.reporting.document import (
    Column,
    Grid,
    Passage,
    Plot,
    Report,
    Row,
    Section,
    Shows,
    Trace,
)
from cgemig.reporting.folder import write_report
from cgemig.reporting.scenario import FIRST_SHEETS
from cgemig.reporting.text import distinct

TOPICS = (gdp, migration, welfare, who, jobs, fiscal)
LEFT_OUT = ("gdp_three_ways", "fiscal_by_year", "fiscal_shares")
IN_LEVELS = ("migration",)  # the rest show each scenario's effect


def write_comparison(
    scenarios: Sequence[Results], folder: Path | str, name: str = "comparison"
) -> Path:
    """Writes folder/NAME/ and returns it."""
    return write_report(comparison_report(scenarios, name), folder)


def comparison_report(scenarios: Sequence[Results], name: str = "comparison") -> Report:
    subjects = [Subject.of(results) for results in scenarios]
    shown = _worth_a_column(subjects)
    sections = [
        Section(
            topic.HEADING, grids=_compared(shown, topic.grids), plots=_plots(shown, topic.__name__)
        )
        for topic in TOPICS
    ]
    names = [results.scenario.name for results in scenarios]
    inputs = {file: digest for results in scenarios for file, digest in results.inputs.items()}
    changed = [Passage(s.results.scenario.name, changes(s)) for s in subjects if not s.alone]
    return Report(
        name,
        "Scenarios compared",
        f"{', '.join(names)}. Each has its own report, with its assumptions and checks.",
        comparison_summary(subjects),
        tuple(sections),
        Section("What was changed", tuple(changed)),
        {"name": name, "scenarios": names, "inputs": inputs},
        first_sheets=FIRST_SHEETS,
    )


def comparison_summary(subjects: Sequence[Subject]) -> Section:
    shown = _worth_a_column(subjects)
    warnings = list(dict.fromkeys(line for s in subjects for line in s.results.warnings))
    if len(_by_baseline(shown)) > 1:
        warnings.insert(
            0,
            "These scenarios do not all share one baseline. Each is measured against its own, "
            "which stands to the left of it.",
        )
    passage = Passage("Read this before using the figures", tuple(warnings), warning=True)
    return Section("Summary", (passage,), _compared(shown, headline_grids))


def _worth_a_column(subjects: Sequence[Subject]) -> list[Subject]:
    """A baseline that was run by itself is already beside its scenarios."""
    groups = _by_baseline(subjects)
    return [s for group in groups for s in [s for s in group if not s.alone] or group[:1]]


def _by_baseline(subjects: Sequence[Subject]) -> list[list[Subject]]:
    groups: list[list[Subject]] = []
    for subject in subjects:
        group = next((group for group in groups if _share_a_baseline(group[0], subject)), None)
        if group is None:
            groups.append(group := [])
        group.append(subject)
    return groups


def _share_a_baseline(one: Subject, other: Subject) -> bool:
    ours, theirs = one.results.baseline.series, other.results.baseline.series
    return all(
        name in theirs
        and series.values.shape == theirs[name].values.shape
        and np.allclose(series.values, theirs[name].values, rtol=1e-7, equal_nan=True)
        for name, series in ours.items()
    )


def _compared(subjects: list[Subject], make: Callable[[Subject], list[Grid]]) -> tuple[Grid, ...]:
    def wanted(subject: Subject) -> list[Grid]:
        grids = make(subject)
        return [g for g in grids if g.name not in LEFT_OUT and not g.name.startswith("flows")]

    tables = {subject: {g.name: g for g in with_bands(subject, wanted)} for subject in subjects}
    names = dict.fromkeys(name for found in tables.values() for name in found)
    groups = _by_baseline(subjects)
    return tuple(
        _side_by_side(
            [[(s, tables[s][name]) for s in group if name in tables[s]] for group in groups]
        )
        for name in names
    )


def _side_by_side(groups: list[list[tuple[Subject, Grid]]]) -> Grid:
    grids = [grid for group in groups for _, grid in group]
    main: Shows = "scenario" if grids[0].name in IN_LEVELS else "effect"
    picked: list[tuple[Column, dict[str, float]]] = []
    explained: dict[str, None] = {}
    for group in filter(None, groups):
        subject, grid = group[0]
        for column in grid.columns:
            if column.shows in ("base", "baseline"):
                whose = f" ({subject.results.scenario.name})" if len(groups) > 1 else ""
                picked.append(
                    (replace(column, heading=column.heading + whose), grid.figures(column.shows))
                )
        for subject, grid in group:
            name = subject.results.scenario.name
            for column in grid.columns:
                if column.shows == main:
                    explained[column.heading] = None
                    picked.append((replace(column, heading=name), grid.figures(main)))
                elif column.shows in ("low", "high") and main == "effect":
                    heading = f"{name}: {column.heading}"
                    picked.append((replace(column, heading=heading), grid.figures(column.shows)))
    depths = {row.label: row.depth for grid in grids for row in grid.rows}
    headings = distinct(column.heading for column, _ in picked)
    titles, notes = (dict.fromkeys(getattr(g, text) for g in grids) for text in ("title", "note"))
    return replace(
        grids[0],
        title=" / ".join(titles)
        + "".join(f". Under each scenario: {h[0].lower()}{h[1:]}" for h in explained),
        note=" ".join(notes),
        columns=tuple(replace(c, heading=h) for (c, _), h in zip(picked, headings, strict=True)),
        rows=tuple(
            Row(label, tuple(cells.get(label, np.nan) for _, cells in picked), depth)
            for label, depth in depths.items()
        ),
    )


def _plots(subjects: list[Subject], topic: str) -> tuple[Plot, ...]:
    charted = {gdp.__name__: ("gdp", "Real GDP"), welfare.__name__: ("welfare", "Welfare")}
    subjects = [subject for subject in subjects if not subject.alone]
    if topic not in charted or not subjects:
        return ()
    indicator, what = charted[topic]
    years = sorted({year for subject in subjects for year in subject.years})
    names, unit = tuple(distinct(s.results.scenario.name for s in subjects)), "% from the baseline"
    effects = [dict(zip(s.years, s.paths(indicator).percent, strict=True)) for s in subjects]
    inks = tuple(colour(i) for i in range(len(subjects)))
    last = Trace(unit, np.array([effect[max(effect)] for effect in effects]))
    bars = Plot(
        f"{indicator}_last",
        f"{what} in the last year",
        "bar",
        names,
        (last,),
        "",
        unit,
        x_colours=inks,
    )
    traces = tuple(
        Trace(name, np.array([effect.get(year, np.nan) for year in years]), ink)
        for name, effect, ink in zip(names, effects, inks, strict=True)
    )
    paths = Plot(
        indicator, f"{what}, against the baseline", "line", tuple(years), traces, "Year", unit
    )
    return (paths, bars) if len(years) > 1 else (bars,)
