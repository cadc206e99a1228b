"""The shapes that the tables and charts share, for one year or many, with a baseline or alone."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from cgemig.analysis.series import Names, Paths, percent_change
from cgemig.core.arrays import Floats
from cgemig.core.exhibit import Chart, Column, Row, Table, Trace
from cgemig.reporting.colours import GREY, INK
from cgemig.reporting.contents.subject import Subject

NOISE = 1e-9  # an effect this small is the solver's, and not a gain
Measure = Callable[[Subject], Paths]
Reading = tuple[Column, Callable[[Paths], float]]


@dataclass(frozen=True, eq=False)
class Line:
    label: str
    paths: Paths
    depth: int = 0


TITLE = Paths(np.full(1, np.nan), np.full(1, np.nan))  # of a line that only heads those below it


def under(title: str, parts: Iterable[tuple[str, Paths]]) -> list[Line]:
    lines = [Line(f"{title}: {label}", paths, 1) for label, paths in parts]
    return [Line(title, TITLE), *lines] if lines else []


def growth_table(subject: Subject, heading: Table, lines: Iterable[Line], unit: str = "") -> Table:
    """The table has growth rates and their deviation; for one year, changes in per cent."""
    first, last, unit = subject.first, subject.last, unit and f", {unit}"
    base: Reading = Column(f"{first}{unit}", "base"), lambda p: p.baseline[0]
    growth: Reading = (
        Column("Baseline growth, % a year", "baseline"),
        lambda p: p.baseline_growth,
    )
    readings: list[Reading]
    if subject.static:
        readings = _ends(subject, unit)
        if not subject.alone:
            readings.append((Column("Change, %", "effect"), lambda p: p.percent[-1]))
    elif subject.alone:
        readings = [base, (Column(f"{last}{unit}"), lambda p: p.baseline[-1]), growth]
    else:
        readings = [
            base,
            growth,
            (Column("Scenario growth, % a year", "scenario"), lambda p: p.scenario_growth),
            (Column("Deviation, points a year", "effect"), lambda p: p.deviation),
            (Column(f"Level in {last}, % from baseline", "level"), lambda p: p.percent[-1]),
        ]
    return _read(heading, readings, lines)


def level_table(subject: Subject, heading: Table, lines: Iterable[Line], unit: str = "") -> Table:
    """The table has the first and last years' levels, and the scenario less the baseline."""
    unit = unit and f", {unit}"
    readings = _ends(subject, unit)
    if not subject.static:
        readings.insert(0, (Column(f"{subject.first}{unit}", "base"), lambda p: p.baseline[0]))
    if not subject.alone:
        difference = Column(f"Difference{', points' if '%' in unit else unit}", "effect")
        readings.append((difference, lambda p: p.difference[-1]))
    return _read(heading, readings, lines)


def _ends(subject: Subject, unit: str) -> list[Reading]:
    when = "" if subject.static else f" {subject.last}"
    ends: list[Reading] = [
        (Column(f"Baseline{when}{unit}", "baseline"), lambda p: p.baseline[-1]),
        (Column(f"Scenario{when}{unit}", "scenario"), lambda p: p.scenario[-1]),
    ]
    return ends[:1] if subject.alone else ends


def _read(heading: Table, readings: list[Reading], lines: Iterable[Line]) -> Table:
    rows = (
        Row(line.label, tuple(_tidy(read(line.paths)) for _, read in readings), line.depth)
        for line in lines
        if line.paths is TITLE or not line.paths.is_empty
    )
    return heading.filled((column for column, _ in readings), rows)


def _tidy(value: float) -> float:
    """The solver's last digits would print as -0.00."""
    return 0.0 if abs(value) < NOISE else float(value)


def with_effect(subject: Subject, make: Callable[[Subject], Table]) -> list[Table]:
    """Changes over the years get a table for the baseline, and one for the scenario less that.

    In one year the baseline does not change, so there the scenario's own table is the effect.
    """
    if subject.static and subject.alone:
        return []
    own = make(subject)
    effects = tuple(replace(column, shows="effect") for column in own.columns)
    if subject.static:
        return [replace(own, title=f"{own.title}, against the baseline", columns=effects)]
    baseline = own if subject.alone else make(subject.baseline)
    before = {row.label: np.array(row.cells) for row in baseline.rows}
    rows = tuple(
        replace(row, cells=tuple((row.cells - before[row.label]).tolist()))
        for row in own.rows
        if row.label in before
    )
    tables = [_variant(baseline, "baseline", "the baseline")]
    if not subject.alone:
        effect = replace(own, columns=effects, rows=rows)
        tables.append(_variant(effect, "effect", "the scenario less the baseline"))
        tables.append(replace(_variant(own, "scenario", "the scenario"), folded=True))
    return tables


def _variant(table: Table, ending: str, words: str) -> Table:
    name, sheet = f"{table.name}_{ending}", f"{table.sheet} {ending}"
    return replace(table, name=name, sheet=sheet, title=f"{table.title}: {words}")


def measure(indicator: str, regions: Names = None, items: Names = None) -> Measure:
    return partial(Subject.paths, indicator=indicator, regions=regions, items=items)


def path_chart(subject: Subject, name: str, title: str, unit: str, measure: Measure) -> Chart:
    """One figure is drawn through the years, against the baseline."""
    paths = measure(subject)
    band = subject.band(lambda draw: measure(draw).scenario)
    traces = [Trace("Baseline" if subject.alone else "Scenario", paths.scenario, INK, band=band)]
    if not subject.alone:
        traces.append(Trace("Baseline", paths.baseline, GREY, dashed=True))
    return Chart(name, title, "line", subject.years, tuple(traces), "Year", unit)


def effect_chart(
    subject: Subject, name: str, what: str, measures: Iterable[tuple[str, str, Measure]]
) -> Chart:
    """Each (name, colour, measure) is in per cent from the baseline, or alone from the start."""

    def effect(of: Subject, measure: Measure) -> Floats:
        paths = measure(of)
        return percent_change(paths.baseline[0], paths.baseline) if of.alone else paths.percent

    traces = tuple(
        Trace(label, effect(subject, m), ink, band=subject.band(partial(effect, measure=m)))
        for label, ink, m in measures
    )
    start = str(subject.first) if subject.alone else "the baseline"
    title = f"{what}, since {start}" if subject.alone else f"{what}, against {start}"
    return Chart(name, title, "line", subject.years, traces, "Year", f"% from {start}")


def last_effect(subject: Subject, paths: Paths) -> float:
    """The figure is in the subject's `effect_unit`."""
    return _tidy(paths.baseline_growth if subject.alone else paths.percent[-1])


def last_year_bars(
    subject: Subject, name: str, what: str, indicator: str, bars: list[tuple[str, str, Measure]]
) -> Chart:
    """Each (name, colour, measure) is a bar in the measure that the sentences use: per cent from
    the baseline in the last year. A baseline alone shows growth or, for one year, levels."""
    is_level = subject.alone and subject.static
    bars = [bar for bar in bars if not bar[2](subject).is_empty]

    def sizes(of: Subject) -> Floats:
        paths = [measure(of) for _, _, measure in bars]
        return np.array([p.baseline[0] if is_level else last_effect(of, p) for p in paths])

    unit = f"{subject.unit(indicator)}, {subject.first}" if is_level else subject.effect_unit
    trace = Trace(unit, sizes(subject), INK, band=subject.band(sizes))
    labels, inks = (tuple(label for label, _, _ in bars), tuple(ink for _, ink, _ in bars))
    return Chart(name, what + subject.against, "bar", labels, (trace,), "", unit, x_colours=inks)


def effect_bars(subject: Subject, table: Table, title: str, colours: dict[str, str]) -> Chart:
    """The bars show the main column of a table of levels, for the rows that have a colour."""
    shows = [column.shows for column in table.columns]
    rows = [row for row in table.rows if row.label in colours]
    main = shows.index("baseline" if subject.alone else "effect")

    def cells(j: int) -> Floats:
        return np.array([row.cells[j] for row in rows], dtype=np.float64)

    band = (cells(shows.index("low")), cells(shows.index("high"))) if "low" in shows else None
    return Chart(
        f"{table.name}_bars",
        title,
        "bar",
        tuple(row.label for row in rows),
        (Trace(table.columns[main].heading, cells(main), INK, band=band),),
        "",
        table.columns[main].heading,
        x_colours=tuple(colours[row.label] for row in rows),
    )
