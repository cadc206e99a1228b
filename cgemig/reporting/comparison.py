"""Several scenarios side by side: the report in reports/comparison/."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from cgemig.analysis.headlines import headline_paths
from cgemig.core.errors import listing
from cgemig.core.exhibit import Chart, Table, Trace
from cgemig.core.results import Results
from cgemig.reporting.colours import colour
from cgemig.reporting.contents import fiscal, gdp, jobs, migration, welfare, who
from cgemig.reporting.contents.bands import with_bands
from cgemig.reporting.contents.changes import changes
from cgemig.reporting.contents.phrases import UNSEEN, moved
from cgemig.reporting.contents.side_by_side import side_by_side
from cgemig.reporting.contents.subject import Subject
from cgemig.reporting.contents.summary import headline_tables
from cgemig.reporting.document import Passage, Report, Section
from cgemig.reporting.folder import write_report
from cgemig.reporting.publish import copy_report
from cgemig.reporting.record import read_record
from cgemig.reporting.scenario import FIRST_SHEETS
from cgemig.reporting.text import distinct, file_name

TOPICS = (gdp, migration, welfare, who, jobs, fiscal)
LONGEST_NAME = 60  # of a kept comparison's folder, since paths on Windows are short
LEFT_OUT = ("gdp_three_ways", "fiscal_by_year", "fiscal_shares")


def write_comparison(
    scenarios: Sequence[Results], folder: Path | str, name: str = "comparison"
) -> Path:
    """The report goes to folder/NAME/, which is returned."""
    return write_report(comparison_report(scenarios, name), folder)


def keep_other_comparison(scenarios: Sequence[Results], report: Path) -> Path | None:
    """Copies an earlier comparison of other scenarios to a folder that is named after them."""
    earlier = sorted(map(str, (read_record(report) or {}).get("scenarios", ())))
    if not earlier or earlier == sorted(results.scenario.name for results in scenarios):
        return None
    return copy_report(report, file_name(f"{report.name}_{'+'.join(earlier)}", LONGEST_NAME))


def comparison_report(scenarios: Sequence[Results], name: str = "comparison") -> Report:
    subjects = Subject.side_by_side(scenarios)
    shown = _worth_a_column(subjects)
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
    warned: dict[str, list[str]] = {}
    for subject in shown:
        for line in subject.results.warnings:
            warned.setdefault(line, []).append(subject.results.scenario.name)
    warnings = [f"{listing(names)}: {line}" for line, names in warned.items()]
    if len(_by_baseline(shown)) > 1:
        warnings.insert(
            0,
            "These scenarios do not all share one baseline. Each is measured against its own, "
            "which stands to the left of it.",
        )
    described = [(s.results.scenario.name, s.results.description) for s in subjects]
    passages = (
        Passage("The scenarios", tuple(f"{name}: {text}" for name, text in described if text)),
        Passage("What happened", _rankings([subject for subject in shown if not subject.alone])),
        Passage("Read this before using the figures", tuple(warnings), warning=True),
    )
    return Section("Summary", passages, _compared(shown, headline_tables))


def _rankings(subjects: list[Subject]) -> tuple[str, ...]:
    """A sentence names the best and the worst, for each measure of which more is better."""
    effects: dict[str, list[tuple[float, str]]] = {}
    for subject in subjects:
        for h in headline_paths(subject.results, subject.outline):
            if h.key in ("gdp", "welfare", "class"):
                what = f"Welfare ({h.group})" if h.group else h.label
                effects.setdefault(what, []).append((h.effect[-1], subject.results.scenario.name))
    return tuple(
        f"{what} in the last year ranges from {moved(max(found)[0])} under {max(found)[1]} "
        f"to {moved(min(found)[0])} under {min(found)[1]}."
        for what, found in effects.items()
        if max(found)[0] - min(found)[0] >= UNSEEN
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
    bars = Chart(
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
    paths = Chart(
        indicator, f"{what}, against the baseline", "line", tuple(years), traces, "Year", unit
    )
    return (paths, bars) if len(years) > 1 else (bars,)
