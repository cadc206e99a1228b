"""What the agents add, beside the same scenario under the migration equation."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from cgemig.analysis.outline import Part
from cgemig.analysis.series import Paths
from cgemig.core.arrays import ratio
from cgemig.core.exhibit import Chart, Column, Row, Table, Trace
from cgemig.reporting.colours import GREY
from cgemig.reporting.contents.layouts import (
    Line,
    effect_chart,
    last_effect,
    level_table,
    path_chart,
)
from cgemig.reporting.contents.phrases import count, moved
from cgemig.reporting.contents.subject import Subject

HEADING = "What the agents add"
OUTCOMES = {"workers": "Workers", "gdp": "GDP", "wage": "Pay per worker"}
WORTH_FOLLOWING = 0.1  # per cent of a region's workers


def under_equation(subject: Subject) -> Subject | None:
    solve = subject.results.under_equation if subject.has_migration else None
    if not (solve and (pair := solve())):
        return None
    results = replace(subject.results, scenario=pair[0], baseline=pair[1], draws=())
    return replace(subject, results=results)


def tables(subject: Subject) -> list[Table]:
    if not (equation := under_equation(subject)):
        return []
    found = [_regions(subject, equation)]
    if not subject.is_draw:  # these have no one main column to band
        found += [_flows(subject, equation), *_lasting(subject, equation)]
    if subject.has("informal_workers"):
        parts = (None, *subject.areas("workers"))
        lines = (Line(p.label if p else "All regions", _informal(subject, p)) for p in parts)
        title = "Informal workers, as a share of those in work"
        heading = Table("informal_share", "Informal share", title, "Region")
        found.append(level_table(subject, heading, lines, "%"))
    return found


def _regions(subject: Subject, equation: Subject) -> Table:
    def outcome(of: Subject, indicator: str, area: Part) -> float:
        return last_effect(of, of.paths(indicator, area.members))

    rows = []
    for indicator, label in OUTCOMES.items():
        areas = subject.areas(indicator)
        rows += [Row(label, (np.nan, np.nan))] if areas else []
        for area in areas:
            cells = tuple(outcome(of, indicator, area) for of in (subject, equation))
            rows.append(Row(f"{label}: {area.label}", cells, 1))
    if subject.alone:
        title = f"Growth by region, % a year over {subject.period}"
        columns = Column("With agents", "baseline", 2), Column("Under the equation", decimals=2)
    else:
        title = f"Each region in {subject.last}, % from the baseline"
        columns = Column("With agents", "effect", 2), Column("Under the equation", "level", 2)
    note = "" if subject.alone else "Each is compared with the baseline under its own rule."
    return Table("agents_regions", "Agents, regions", title, "Outcome", note).filled(columns, rows)


def _moves(subject: Subject) -> dict[str, Paths]:
    moves = subject.paths("migration")
    returns = (
        subject.paths("return_migration") if subject.has("return_migration") else moves - moves
    )
    return {
        "All moves": moves,
        "Away from home": moves - returns,
        "Back home": returns,
        "Net moves, away less back": moves - returns - returns,
    }


def _flows(subject: Subject, equation: Subject) -> Table:
    runs = ("baseline",) if subject.alone else ("baseline", "scenario")
    rules = {"with agents": _moves(subject), "under the equation": _moves(equation)}
    columns = [Column(f"{run.capitalize()}, {rule}", decimals=1) for rule in rules for run in runs]

    def thousands(label: str) -> Iterator[float]:
        for moves in rules.values():
            yield from (getattr(moves[label], r)[subject.moving_steps].mean() / 1000 for r in runs)

    rows = (Row(label, tuple(thousands(label))) for label in rules["with agents"])
    title = f"Gross and return flows, thousand workers a year, {subject.moving_period}"
    return Table("agents_flows", "Agents, flows", title, "Flow").filled(columns, rows)


def _most_changed(subject: Subject) -> Part:
    def size(area: Part) -> float:
        return float(np.abs(subject.paths("workers", area.members).percent).max())

    return max(subject.areas("workers"), key=size)


def _peak(equation: Subject) -> int | None:
    """The equation has no memory, so its effect is greatest when a passing policy ends."""
    workers = equation.paths("workers", _most_changed(equation).members)
    effect, size = np.abs(workers.difference), np.abs(workers.percent).max()
    step = int(effect.argmax())
    return step if size >= WORTH_FOLLOWING and equation.years[step] < equation.last else None


def _left(subject: Subject, area: Part, peak: int) -> tuple[float, float, float]:
    then, last = subject.paths("workers", area.members).difference[[peak, -1]]
    return then / 1000, last / 1000, float(100 * ratio(last, then, np.nan))


def _lasting(subject: Subject, equation: Subject) -> list[Table]:
    if (peak := _peak(equation)) is None:
        return []
    then, last = subject.years[peak], subject.last
    columns = (
        *(Column(f"With agents, {year}", "level", 1) for year in (then, last)),
        Column("Left with agents, %", decimals=0),
        *(Column(f"Under the equation, {year}", "level", 1) for year in (then, last)),
        Column("Left under the equation, %", decimals=0),
    )
    rows = (
        Row(area.label, (*_left(subject, area, peak), *_left(equation, area, peak)))
        for area in subject.areas("workers")
    )
    title = "How long the effect lasts: thousand workers more than in the baseline"
    note = f"Under the equation, the effect is greatest in {then}."
    return [Table("agents_lasting", "Agents, lasting", title, "Region", note).filled(columns, rows)]


def _informal(subject: Subject, area: Part | None = None) -> Paths:
    regions = area.members if area else None
    return subject.paths("informal_workers", regions).per(subject.paths("employment", regions), 100)


def charts(subject: Subject, tables: Mapping[str, Table]) -> list[Chart]:
    if not (equation := under_equation(subject)):
        return []
    area = _most_changed(subject)
    measure = "With agents", subject.colour_of(area), lambda of: of.paths("workers", area.members)
    ours, theirs = (
        effect_chart(of, "agents_workers", f"Workers in {subject.outline.plain(area)}", [measure])
        for of in (subject, equation)
    )
    beside = Trace("Under the equation", theirs.traces[0].values, GREY, dashed=True)
    found = [replace(ours, traces=(*ours.traces, beside))]
    title = "Net moves with agents, away from home less back"
    found.append(path_chart(subject, "agents_net_moves", title, "Workers a year", _net_moves))
    if subject.has("informal_workers"):
        title = "Informal workers, as a share of those in work"
        found.append(path_chart(subject, "informal_share", title, "%", _informal))
    return found


def _net_moves(subject: Subject) -> Paths:
    return list(_moves(subject).values())[-1]


def sentences(subject: Subject) -> Iterator[str]:
    """Regions come first, since the rules differ more there than in national totals."""
    if not (equation := under_equation(subject)):
        return
    area = _most_changed(subject)
    place = subject.outline.plain(area)
    ours, theirs = (of.paths("workers", area.members) for of in (subject, equation))
    if subject.alone:
        yield (
            f"The labour force in {place} grows by {ours.baseline_growth:z.2f}% a year over "
            f"{subject.period}, and under the migration equation by {theirs.baseline_growth:z.2f}%."
        )
    else:
        yield (
            f"The labour force changes most in {place}. In {subject.last} it is "
            f"{moved(ours.percent[-1])} with agents, and {moved(theirs.percent[-1])} under the "
            "migration equation."
        )
        if (peak := _peak(equation)) is not None and area == _most_changed(equation):
            left = (_left(of, area, peak)[2] for of in (subject, equation))
            yield (
                "Of the effect on its workers in {}, {:z.0f}% is left in {last} with agents, and "
                "{:z.0f}% under the equation."
            ).format(subject.years[peak], *left, last=subject.last)
        gdp = (moved(of.paths("gdp").percent[-1]) for of in (subject, equation))
        yield "National GDP in {} is {} with agents, and {} under the equation.".format(
            subject.last, *gdp
        )
    _, away, back, _ = (p.scenario[subject.moving_steps].mean() for p in _moves(subject).values())
    yield (
        f"In an average year of {subject.moving_period} in {subject.in_words}, {count(away)} "
        f"workers move away from home and {count(back)} move back."
    )
    if subject.has("informal_workers"):
        share = _informal(subject, area)
        against = "" if subject.alone else f", against {share.baseline[-1]:.1f}% in the baseline"
        yield (
            f"In {place}, informal workers go from {share.scenario[0]:.1f}% of those in work "
            f"in {subject.first} to {share.scenario[-1]:.1f}% in {subject.last}{against}."
        )
