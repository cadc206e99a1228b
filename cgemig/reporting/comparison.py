"""Several scenarios stand side by side in the report in reports/comparison/."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from cgemig.analysis.results import Results
from cgemig.core.errors import listing
from cgemig.core.exhibit import Chart, Table, Trace
from cgemig.core.words import joined
from cgemig.reporting.colours import colour
from cgemig.reporting.contents import best, fiscal, gdp, jobs, migration, welfare, who
from cgemig.reporting.contents.bands import with_bands
from cgemig.reporting.contents.changes import changes
from cgemig.reporting.contents.overview import overview
from cgemig.reporting.contents.phrases import UNSEEN, moved
from cgemig.reporting.contents.side_by_side import side_by_side
from cgemig.reporting.contents.subject import Subject
from cgemig.reporting.contents.summary import headline_tables
from cgemig.reporting.document import Passage, Report, Section
from cgemig.reporting.folder import write_report
from cgemig.reporting.outdated import COMPARISON, TITLE
from cgemig.reporting.publish import copy_report
from cgemig.reporting.record import named_inputs, read_record
from cgemig.reporting.scenario import FIRST_SHEETS
from cgemig.reporting.text import distinct, file_name

TOPICS = (gdp, migration, welfare, who, jobs, fiscal)
LONGEST_NAME = 60  # of a kept comparison's folder, since paths on Windows are short
LEFT_OUT = ("gdp_three_ways", "fiscal_by_year", "fiscal_shares")


def write_comparison(
    scenarios: Sequence[Results], folder: Path | str, name: str = COMPARISON
) -> Path:
    """The report goes to folder/NAME/, which is returned."""
    return write_report(comparison_report(scenarios, name), folder)


def keep_other_comparison(scenarios: Sequence[Results], report: Path) -> Path | None:
    """An earlier comparison of other scenarios is copied to a folder that is named after them."""
    earlier = sorted(map(str, (read_record(report) or {}).get("scenarios", ())))
    if not earlier or earlier == sorted(results.scenario.name for results in scenarios):
        return None
    return copy_report(report, file_name(f"{report.name}_{'+'.join(earlier)}", LONGEST_NAME))


def comparison_report(scenarios: Sequence[Results], name: str = COMPARISON) -> Report:
    subjects = Subject.side_by_side(scenarios)
    shown, rankings = _worth_a_column(subjects), _rankings(subjects)
    by_group = Section(
        best.HEADING,
        tables=tuple(table for ranking in rankings for table in ranking.tables()),
        charts=tuple(chart for ranking in rankings for chart in ranking.charts()),
    )
    sections = [
        Section(
            topic.HEADING,
            tables=_compared(shown, topic.tables),
            charts=_charts(shown, topic.__name__),
        )
        for topic in TOPICS
    ]
    names = [results.scenario.name for results in scenarios]
    inputs = {file: digest for results in scenarios for file, digest in results.inputs.items()}
    overrides = shared_overrides(scenarios)
    changed = [Passage(s.results.scenario.name, changes(s)) for s in subjects if not s.alone]
    return Report(
        name,
        TITLE,
        f"{', '.join(names)}. Each has its own report, with its assumptions and checks.",
        _summary(subjects, rankings),
        (_warnings(shown), by_group, *sections),
        Section("What was changed", tuple(changed)),
        {"name": name, "scenarios": names, "inputs": named_inputs(inputs), "overrides": overrides},
        first_sheets=FIRST_SHEETS,
        overrides=overrides,
    )


def shared_overrides(scenarios: Sequence[Results]) -> dict[str, object]:
    """A command sets the same for all. In Python they may differ, which the overview shows."""
    first = scenarios[0].overrides
    return {k: v for k, v in first.items() if all(s.overrides.get(k) == v for s in scenarios)}


def comparison_summary(subjects: Sequence[Subject]) -> tuple[Section, Section]:
    """The terminal gets the summary and the warnings."""
    return _summary(subjects, _rankings(subjects)), _warnings(_worth_a_column(subjects))


def _summary(subjects: Sequence[Subject], rankings: Sequence[best.Ranking]) -> Section:
    shown = _worth_a_column(subjects)
    cautions = list(_not_alike(shown))
    if count := len(_warnings(shown).passages[0].lines):
        there = "There is a warning" if count == 1 else f"There are {count} warnings"
        cautions.append(f"{there} about these figures, after the two tables below.")
    passages = [
        Passage(f"{best.HEADING}, by {r.measure} against the baseline{r.among}", (*r.sentences(),))
        for r in rankings
    ]
    ranges = tuple(line for ranking in rankings for line in _range_of_gdp(ranking))
    passages += [Passage("GDP", ranges), Passage("Take care", tuple(cautions), warning=True)]
    tables = (overview(subjects), *_compared(shown, headline_tables))
    return Section("Summary", tuple(passages), tables)


def _warnings(subjects: Sequence[Subject]) -> Section:
    warned: dict[str, list[str]] = {}
    for subject in subjects:
        for line in subject.results.warnings:
            warned.setdefault(line, []).append(subject.results.scenario.name)
    lines = tuple(f"{listing(names)}: {line}" for line, names in warned.items())
    return Section(
        "Warnings", (Passage("Read this before using the figures", lines, warning=True),)
    )


def _rankings(subjects: Sequence[Subject]) -> list[best.Ranking]:
    """Only scenarios that share a baseline are ranked together."""
    groups = _by_baseline([subject for subject in subjects if not subject.alone])
    return [
        best.Ranking(
            group,
            f"_{number}" if number > 1 else "",
            f", among {_names(group)}" if len(groups) > 1 else "",
        )
        for number, group in enumerate((group for group in groups if len(group) > 1), 1)
    ]


def _names(subjects: Sequence[Subject]) -> str:
    return listing(subject.results.scenario.name for subject in subjects)


def _not_alike(subjects: Sequence[Subject]) -> Iterator[str]:
    first, *others = groups = _by_baseline(subjects)
    if others:
        yield (
            "These scenarios do not all share one baseline. Each is measured against its own, "
            "which stands to the left of it, and is ranked only among those that share it."
        )
    for group in others:
        yield f"{_names(group)}: {_difference(group[0], first[0])}, unlike {_names(first)}."
    for group in groups:
        if len({s.discounted for s in group if not s.static}) > 1:
            yield f"{_names(group)}: these discount differently, so their costs are not alike."


def _difference(one: Subject, other: Subject) -> str:
    ours, theirs = one.results, other.results
    found = (
        [f"the data are {ours.economy.name}"] if ours.economy.name != theirs.economy.name else []
    )
    if one.years != other.years:
        found.append(f"the run covers {one.period}")
    if one.price_year != other.price_year:
        found.append(f"money is at {one.price_year} prices")
    if ours.baseline.name != theirs.baseline.name:
        found.append(f"the baseline is {ours.baseline.name}")
    return joined(found or ["the baseline runs under other settings or data"])


def _range_of_gdp(ranking: best.Ranking) -> Iterator[str]:
    effects = [subject.paths("gdp").percent[-1] for subject in ranking.subjects]
    (low, worst), *_, (high, top) = sorted(zip(effects, ranking.names, strict=True))
    if high - low >= UNSEEN:
        yield (
            f"Real GDP in {ranking.first.last} ranges from {moved(high)} under {top} "
            f"to {moved(low)} under {worst}."
        )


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
    """A line that is always zero, such as an idle fiscal rule's revenue, does not count."""
    if (one.years, one.outline.households) != (other.years, other.outline.households):
        return False
    ours, theirs = (
        {name: s.values[:, ~(np.abs(s.values) < 1e-6).all(axis=0)] for name, s in series.items()}
        for series in (one.results.baseline.series, other.results.baseline.series)
    )
    return all(
        ours[name].shape == theirs[name].shape
        and np.allclose(ours[name], theirs[name], rtol=1e-7, equal_nan=True)
        for name in ours.keys() & theirs.keys()  # each also has its own scenario's instruments
    )


def _compared(subjects: list[Subject], make: Callable[[Subject], list[Table]]) -> tuple[Table, ...]:
    def wanted(subject: Subject) -> list[Table]:
        tables = make(subject)
        return [g for g in tables if g.name not in LEFT_OUT and not g.name.startswith("flows")]

    tables = {subject: {g.name: g for g in with_bands(subject, wanted)} for subject in subjects}
    names = dict.fromkeys(name for found in tables.values() for name in found)
    groups = _by_baseline(subjects)
    return tuple(
        side_by_side(
            [[(s, tables[s][name]) for s in group if name in tables[s]] for group in groups]
        )
        for name in names
    )


def _charts(subjects: list[Subject], topic: str) -> tuple[Chart, ...]:
    per_head = "Welfare per head" if all(subject.has_people for subject in subjects) else "Welfare"
    charted = {gdp.__name__: ("gdp", "Real GDP"), welfare.__name__: ("welfare", per_head)}
    subjects = [subject for subject in subjects if not subject.alone]
    if topic not in charted or not subjects:
        return ()
    indicator, what = charted[topic]
    years = sorted({year for subject in subjects for year in subject.years})
    names, unit = tuple(distinct(s.results.scenario.name for s in subjects)), "% from the baseline"
    effects = [dict(zip(s.years, s.paths(indicator).percent, strict=True)) for s in subjects]
    inks = tuple(colour(i) for i in range(len(subjects)))
    last = Trace(unit, np.array([effect[max(effect)] for effect in effects]))
    are_alike = len(_by_baseline(subjects)) == 1
    bars = Chart(
        f"{indicator}_last",
        f"{what} in {years[-1]}",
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
    title = f"{what}, {'against the' if are_alike else 'each against its own'} baseline"
    paths = Chart(indicator, title, "line", tuple(years), traces, "Year", unit)
    if len(years) == 1:
        return (replace(bars, title=f"{title}, {years[0]}"),)
    return (paths, bars) if are_alike else (paths,)  # bars would invite a ranking
