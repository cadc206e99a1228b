"""Welfare by household, and what the change is worth in money."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from cgemig.analysis.fixed_groups import gain_from_regrouping
from cgemig.core.arrays import Floats
from cgemig.core.exhibit import Chart, Column, Row, Table
from cgemig.reporting.colours import GREY, INK, shade
from cgemig.reporting.contents.layouts import (
    Line,
    effect_chart,
    growth_table,
    last_year_bars,
    measure,
)
from cgemig.reporting.contents.subject import Subject

HEADING = "Welfare"
VARIATIONS = {"equivalent_variation": "EV", "compensating_variation": "CV"}
WHO_LIVES_THERE = "A region's average also moves as people join and leave it."


def regrouping(subject: Subject) -> Floats:
    people_move = subject.has_people and subject.has_migration
    return gain_from_regrouping(subject.results) if people_move else np.zeros(len(subject.years))


def tables(subject: Subject) -> list[Table]:
    lines = [
        Line(part.label, subject.paths("welfare", items=part.members), part.depth)
        for part in subject.outline.households
    ]
    note = "Welfare is the spending at constant prices that would give that year's utility."
    if subject.has_migration:
        note += (
            " A group's average is over that year's members, so it also moves as people join and"
            " leave; the tables under Who gains are free of that."
        )
    title = f"{subject.welfare_name} by household, {subject.period}"
    heading = Table("welfare", "Welfare", title, "Households", note)
    welfare = growth_table(subject, heading, lines, subject.unit("welfare"))
    return [welfare] if subject.alone else [welfare, _in_money(subject)]


def _in_money(subject: Subject) -> Table:
    between = regrouping(subject)

    def row(label: str, paths: list[Floats], depth: int = 0) -> Row:
        values = [] if subject.static else [subject.present_value(path) for path in paths]
        return Row(label, (*values, *(float(path[-1]) for path in paths)), depth)

    def variations(households: frozenset[str] | None = None) -> list[Floats]:
        return [subject.paths(name, items=households).scenario for name in VARIATIONS]

    rows = [row(p.label, variations(p.members), p.depth) for p in subject.outline.households]
    if between.any():
        rows.append(row("People ending up in other groups", [between] * len(VARIATIONS)))
        rows.append(row("The nation", [within + between for within in variations()]))
    headings = [] if subject.static else [f"{v}, present value" for v in VARIATIONS.values()]
    headings += [f"{variation} in {subject.last}" for variation in VARIATIONS.values()]
    note = (
        "Equivalent variation (EV) is the sum that would do as much for a household in the "
        "baseline. Compensating variation (CV) is the sum that it could give up in the scenario "
        "and be as well off as before. A gain is positive in both."
    )
    if not subject.static:
        note += f" Present values are of {subject.period}, {subject.discounted}."
    if between.any():
        note += (
            " A group's figure is its gain per head times its members in the scenario. That leaves "
            "out what people gain or lose by being in another group, which the nation's includes."
        )
    title = f"What the change is worth to households, {subject.unit('equivalent_variation')}"
    heading = Table("welfare_in_money", "Welfare in money", title, "Households", note)
    return heading.filled(
        (Column(h, "level" if j else "effect") for j, h in enumerate(headings)), rows
    )


def charts(subject: Subject, tables: Mapping[str, Table]) -> list[Chart]:
    outline = subject.outline
    national = (
        outline.households[: 1 + len(outline.classes)] if outline.areas else outline.households
    )
    colours = {part.label: GREY for part in national} | {national[0].label: INK}
    for area in outline.areas:
        here = outline.households_in(area)
        colours |= {
            p.label: subject.colour_of(area) for p in outline.households[1:] if p.members <= here
        }
    shown = [part for part in outline.households if part.label in colours]
    parts = [(p.label, colours[p.label], measure("welfare", items=p.members)) for p in shown]
    title = f"{subject.welfare_name} by household"
    bars = last_year_bars(subject, "welfare_bars", title, "welfare", parts)
    if subject.has_migration:
        bars = replace(bars, note=WHO_LIVES_THERE)
    if subject.static:
        return [bars]
    measures = [
        (part.label, shade(i), measure("welfare", items=part.members))
        for i, part in enumerate([outline.households[0], *outline.classes[:6]])
    ]
    return [bars, effect_chart(subject, "welfare_effect", subject.welfare_name, measures)]
