"""Employment, unemployment and wages, by region and skill."""

from collections.abc import Mapping
from dataclasses import replace

from cgemig.core.exhibit import Chart, Table
from cgemig.reporting.colours import INK
from cgemig.reporting.contents.layouts import (
    Line,
    effect_bars,
    growth_table,
    level_table,
    measure,
    path_chart,
)
from cgemig.reporting.contents.places import real
from cgemig.reporting.contents.subject import Subject

HEADING = "Jobs and wages"


def _lines(subject: Subject, indicator: str) -> list[Line]:
    lines = []
    for area in (None, *subject.areas(indicator)):
        regions = area.members if area else None
        lines.append(Line(area.label if area else "Total", real(subject, indicator, regions)))
        for skill in subject.outline.skills:
            label = f"{area.label}: {skill.label}" if area else skill.label
            lines.append(Line(label, real(subject, indicator, regions, skill.members), 1))
    return lines


def tables(subject: Subject) -> list[Table]:
    if not subject.has("employment"):
        return []
    detail = subject.paths("unemployment").is_empty and bool(subject.areas("employment"))
    by = f"by {'region and ' if subject.areas('employment') else ''}skill"
    prices = "each region's" if subject.has("cost_of_living") else "national"
    note = f"Relative to {prices} consumer prices. An average also moves with the mix of workers."
    corner = by.removeprefix("by ").capitalize()
    return [
        growth_table(
            subject,
            Table("employment", "Employment", f"Employment {by}, {subject.period}", corner),
            _lines(subject, "employment"),
            subject.unit("employment"),
        ),
        level_table(
            subject,
            Table("unemployment", "Unemployment", f"Unemployment {by}", corner),
            _lines(subject, "unemployment"),
            "% of labour force",
        ),
        growth_table(
            subject,
            Table("wages", "Wages", f"Real wages {by}, {subject.period}", corner, note, detail),
            _lines(subject, "wage"),
            subject.unit("wage"),
        ),
    ]


def charts(subject: Subject, tables: Mapping[str, Table]) -> list[Chart]:
    if "unemployment" not in tables:
        return []
    colours = {"Total": INK} | {a.label: subject.colour_of(a) for a in subject.outline.areas}
    title = f"Unemployment in {subject.last}{subject.against}"
    unit = "% of labour force" if subject.alone else "Points from the baseline"
    bars = replace(effect_bars(subject, tables["unemployment"], title, colours), y_label=unit)
    if subject.static:
        return [bars]
    rate = measure("unemployment")
    return [path_chart(subject, "unemployment", "Unemployment", "% of labour force", rate), bars]
