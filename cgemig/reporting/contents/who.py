"""Who gains: those who stay and those who move, the poor, and inequality."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from cgemig.analysis.fixed_groups import fixed_groups
from cgemig.analysis.poverty import Distribution, poverty_line, spread_of
from cgemig.analysis.series import Paths, percent_change
from cgemig.core.exhibit import Chart, Column, Row, Table
from cgemig.reporting.colours import GREY, INK
from cgemig.reporting.contents.layouts import Line, effect_bars, level_table
from cgemig.reporting.contents.phrases import amount
from cgemig.reporting.contents.subject import Subject

HEADING = "Who gains"
EVERYONE, STAY = "Everyone", "Those who stay"
FATES = {STAY: "stay", "Those who move anyway": "move", "Those who end up elsewhere": "diverted"}
HEADCOUNT, GINI = "Poverty headcount, %", "Gini index, 0 to 100"


def tables(subject: Subject) -> list[Table]:
    if not subject.has_people:
        return []
    moves = subject.has_migration and subject.has("people_moving")
    return [_stayers_and_movers(subject), _poverty(subject)] if moves else [_poverty(subject)]


def _stayers_and_movers(subject: Subject) -> Table:
    groups, outline, rows = fixed_groups(subject.results), subject.outline, []
    fates = {EVERYONE: None, **FATES}
    if subject.alone:
        fates = {EVERYONE: None, STAY: "stay", "Those who move": "move"}
    for label, fate in fates.items():
        parts = [(label, None), *((f"{label}: {c.label}", c.members) for c in outline.classes)]
        if fate == "stay":
            parts += [(f"{label}: in {a.label}", outline.households_in(a)) for a in outline.areas]
        for name, origins in parts:
            group = groups.of(fate, origins)
            cells = (group.persons / 1000, group.base, group.baseline)
            gain = (group.scenario, float(percent_change(group.baseline, group.scenario)))
            if group.persons >= 0.5:
                rows.append(Row(name, cells if subject.alone else cells + gain, int(name != label)))
    unit = subject.unit("welfare")
    columns = [
        Column(f"People in {subject.last}, thousand"),
        Column(f"Welfare in {subject.first}, {unit}", "base"),
        Column(f"Baseline {subject.last}", "baseline"),
        Column(f"Scenario {subject.last}", "scenario"),
        Column("Change, %", "effect"),
    ]
    note = (
        f"The families of {subject.first} are followed to {subject.last}, at the size that they "
        "reach in the baseline, so a row is about the same people in every column. Those who stay "
        "end in the region where they began. "
    )
    if not subject.alone:
        note += "Those who end up elsewhere are moved, or kept from moving, by the scenario. "
    note += (
        "It is assumed that all members of a household group share its welfare and are as likely "
        "to move, and that movers keep their class. Income from capital stays with the group that "
        "movers leave, which flatters those who stay behind. The costs of moving are not counted."
    )
    title = "Welfare per head of those who stay and those who move"
    heading = Table("stayers_and_movers", "Stayers and movers", title, "People", note)
    return heading.filled(columns[:3] if subject.alone else columns, rows)


def _poverty(subject: Subject) -> Table:
    results, outline = subject.results, subject.outline
    spread = spread_of(results.economy, results.baseline.series["population"].items)
    line = poverty_line(results, spread, outline.poor)
    measures: dict[str, Callable[[Distribution], float]] = {
        HEADCOUNT: lambda people: people.headcount(line),
        "Poverty gap, % of the line": lambda people: people.gap(line),
        GINI: Distribution.gini,
    }
    ends = ((results.baseline, 0), (results.baseline, -1), (results.scenario, -1))
    where = {"": None} | {a.label: outline.households_in(a) for a in subject.areas("population")}
    people = {name: [spread.among(*end, those) for end in ends] for name, those in where.items()}
    lines = []
    for label, measure in measures.items():
        for name, distributions in people.items():
            figures = np.array([measure(distribution) for distribution in distributions])
            paths = Paths(figures[[0, 1]], figures[[0, 2]])
            lines.append(Line(f"{label}: {name}" if name else label, paths, int(bool(name))))
    shown = amount(line, subject.unit("welfare"), results.economy).removesuffix(" per head")
    note = f"The line is {shown} a head a year, at {subject.first} prices (setting poverty_line). "
    if results.economy.bands:
        note += (
            "The spread within each household group comes from the data's spending bands. It is "
            "assumed to keep its shape in every year, and in every region that shares the bands."
        )
    else:
        note += (
            "The data have no spending bands, so everyone is given their group's average: the "
            "headcount moves a whole group at a time, and the Gini index is only that between "
            "groups. A sheet Bands in the data workbook would add the spread within them."
        )
    heading = Table("poverty", "Poverty", "Poverty and inequality", "Measure", note)
    return level_table(subject, heading, lines)


def charts(subject: Subject, tables: Mapping[str, Table]) -> list[Chart]:
    found = []
    if "stayers_and_movers" in tables and not subject.alone:
        table = tables["stayers_and_movers"]
        colours = {r.label: GREY if r.depth else INK for r in table.rows if ": in " not in r.label}
        title = f"Welfare of the same people in {subject.last}, against the baseline"
        found.append(effect_bars(subject, table, title, colours))
    if "poverty" in tables and subject.areas("population"):
        colours = {f"{HEADCOUNT}: {a.label}": subject.colour_of(a) for a in subject.outline.areas}
        title = f"Poverty headcount in {subject.last}{subject.against}"
        bars = effect_bars(subject, tables["poverty"], title, {HEADCOUNT: INK} | colours)
        names = tuple(str(x).removeprefix(HEADCOUNT).removeprefix(": ") or "All" for x in bars.x)
        unit = "% of people" if subject.alone else "Points from the baseline"
        found.append(replace(bars, x=names, y_label=unit))
    return found
