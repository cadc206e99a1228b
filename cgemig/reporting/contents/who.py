"""Who gains: those who stay and those who move."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from cgemig.analysis.fixed_groups import FixedGroups, welfare_of_stayers
from cgemig.analysis.movers import Movers, movers_of
from cgemig.analysis.series import columns, percent_change
from cgemig.core.exhibit import LONGEST_OPEN_TABLE, Chart, Column, Row, Table
from cgemig.reporting.colours import GREY, INK
from cgemig.reporting.contents.layouts import effect_bars
from cgemig.reporting.contents.subject import Subject

HEADING = "Who gains"
BY_REGION = "welfare_by_region_and_class"
EVERYONE, STAY = "Everyone", "Those who stay"
ANYWAY, ELSEWHERE = "Those who move anyway", "Those who end up elsewhere"
MOVERS = {ANYWAY: "move", ELSEWHERE: "diverted"}
FATES = {STAY: "stay", **MOVERS}
PARTS = ("Pay, % change", "Public transfers, % change", "Prices, % change", "Direct tax, points")


def tables(subject: Subject) -> list[Table]:
    found = [_by_region(subject)] if subject.areas("welfare") and not subject.alone else []
    if not subject.has_people:
        return found
    if subject.fixed_groups:
        movers = movers_of(subject.results)
        found.append(_stayers_and_movers(subject, subject.fixed_groups, movers))
        found += [] if subject.alone else [_movers(subject, movers)]
    return found


def _by_region(subject: Subject) -> Table:
    """Each household group counts by those who stay in it, so the weights are the same in both
    runs."""
    results, outline = subject.results, subject.outline
    people = results.baseline.series["population"]
    regions = [part for part in outline.regions if part.name in people.regions]
    down = np.array([columns(people), *(columns(people, part.members) for part in regions)])
    across = np.array(
        [columns(people), *(columns(people, items=c.members) for c in outline.classes)]
    )
    weights = subject.stayers if subject.has_people else 1.0
    welfare = welfare_of_stayers(results)
    before, after = (
        (down * weights * w[-1]) @ across.T for w in (welfare.baseline, welfare.scenario)
    )
    labels, cells = ["All regions", *(p.label for p in regions)], percent_change(before, after)
    headings = [Column("All households", "effect")]
    headings += [Column(part.label, "level") for part in outline.classes]
    whose, note = "", ""
    if subject.fixed_groups:
        whose = " of those who stay"
        note = (
            "These are the same people in both runs. A region's average can move another way, "
            "since it also changes with who lives there."
        )
    title = f"{subject.welfare_name}{whose}, by region and class: {subject.effect_unit}"
    heading = Table(
        BY_REGION, "Region by class", title, "Region", note, len(labels) > LONGEST_OPEN_TABLE
    )
    return heading.filled(headings, map(Row, labels, map(tuple, cells.tolist())))


def _stayers_and_movers(subject: Subject, groups: FixedGroups, movers: Movers) -> Table:
    outline, rows = subject.outline, []
    fates = {EVERYONE: None, **FATES}
    if subject.alone:
        fates = {EVERYONE: None, STAY: "stay", "Those who move": "move"}
    for label, fate in fates.items():
        parts = [(label, None), *((f"{label}: {c.label}", c.members) for c in outline.classes)]
        if fate == "stay":
            parts += [(f"{label}: in {a.label}", outline.households_in(a)) for a in outline.areas]
        for name, origins in parts:
            group = groups.of(fate, origins)
            if fate and fate != "stay":
                group = movers.of(fate, origins).applied_to(group)
            cells = (group.persons / 1000, group.base, group.baseline)
            gain = (group.scenario, float(percent_change(group.baseline, group.scenario)))
            if group.persons >= 0.5:
                rows.append(Row(name, cells if subject.alone else cells + gain, int(name != label)))
    unit = subject.unit("welfare")
    headings = [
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
        "Movers have the baseline welfare of the household that they left, changed in proportion "
        "to their own pay and public transfers after tax and prices. Those who stay keep "
        "the baseline's workers and assets per head. Everyone has their household's mean, so the "
        "three groups need not add up to everyone. "
        "The costs of moving are not counted."
    )
    title = "Welfare per head of those who stay and those who move"
    heading = Table("stayers_and_movers", "Stayers and movers", title, "People", note)
    return heading.filled(headings[:3] if subject.alone else headings, rows)


def _movers(subject: Subject, movers: Movers) -> Table:
    rows = []
    for label, fate in MOVERS.items():
        skills = {f"{label}: {skill.label}": skill.name for skill in subject.outline.skills}
        for name, skill in {label: "", **skills}.items():
            own = movers.of(fate, skill=skill)
            if own.workers >= 0.5:
                changes = [paths.percent[-1] for paths in (own.pay, own.transfers, own.prices)]
                changes += own.tax_rate.difference[-1], own.real.percent[-1]
                cells = own.workers / 1000, own.pay.baseline[-1], own.pay.scenario[-1], *changes
                rows.append(Row(name, tuple(map(float, cells)), int(name != label)))
    headings = [
        Column(f"Workers in {subject.last}, thousand"),
        Column(f"Pay in the baseline, {subject.unit('wage')}", "baseline"),
        Column("Pay in the scenario", "scenario"),
        *(Column(heading, "level") for heading in PARTS),
        Column("Real income, % change", "effect"),
    ]
    note = (
        "Each worker is compared where they end in the scenario with where they end in the "
        "baseline. Pay is the mean wage of their skill there, times the chance of work, before tax "
        "and anything sent home. Transfers are their family's, at the rate per head of its class. "
        "Both are over national consumer prices. Real income is their sum, after direct tax at the "
        "rate of the household that they left, over the cost of what their class buys where they "
        "end. Regions are taken to have had the same prices in the base year."
    )
    title = f"Movers' own income in {subject.last}, by skill"
    return Table("movers", "Movers", title, "Workers", note).filled(headings, rows)


def charts(subject: Subject, tables: Mapping[str, Table]) -> list[Chart]:
    found = []
    if "stayers_and_movers" in tables and not subject.alone:
        table = tables["stayers_and_movers"]
        colours = {r.label: GREY if r.depth else INK for r in table.rows if ": in " not in r.label}
        title = f"Welfare of the same people in {subject.last}, against the baseline"
        found.append(
            replace(effect_bars(subject, table, title, colours), y_label=subject.effect_unit)
        )
    return found
