"""The report of a small model, an agent model, a sweep or anything else that gives an Exhibit."""

from collections.abc import Mapping
from numbers import Integral, Real
from pathlib import Path

import numpy as np

from cgemig.core.exhibit import Chart, Exhibit, Table
from cgemig.reporting.document import Cell, Column, Grid, Passage, Plot, Report, Row, Section, Trace
from cgemig.reporting.folder import MoreFiles, write_report
from cgemig.reporting.text import capitalised

LONGEST_OPEN_TABLE = 60  # rows


def write_exhibit(exhibit: Exhibit, folder: Path | str, more: MoreFiles | None = None) -> Path:
    """Writes folder/NAME/ and returns it."""
    return write_report(exhibit_report(exhibit), folder, more)


def exhibit_report(exhibit: Exhibit) -> Report:
    figures = (_figures_grid(exhibit.figures),) if exhibit.figures else ()
    settings = (settings_grid(exhibit.settings),) if exhibit.settings else ()
    body = exhibit_section(exhibit)
    return Report(
        exhibit.name,
        exhibit.title,
        "",
        summary=Section("Summary", body.passages, figures),
        sections=(Section("Charts", plots=body.plots), Section("Tables", grids=body.grids)),
        closing=Section("Settings", grids=settings),
        record={"name": exhibit.name, "settings": exhibit.settings, "figures": exhibit.figures},
        playback=exhibit.playback,
    )


def exhibit_section(exhibit: Exhibit) -> Section:
    """Its notes, tables and charts, as a part of another report."""
    grids, plots = tuple(map(_grid, exhibit.tables)), tuple(map(plot_of, exhibit.charts))
    return Section(exhibit.title, (Passage("", exhibit.notes),), grids, plots)


def settings_grid(settings: Mapping[str, object]) -> Grid:
    rows = tuple(Row(name, ("" if v is None else _label(v),)) for name, v in settings.items())
    return Grid("settings", "Settings", "Settings of this run", "Setting", (Column("Value"),), rows)


def plot_of(chart: Chart) -> Plot:
    frame = chart.frame
    values = frame.to_numpy(float, na_value=np.nan)
    order = np.arange(len(frame))
    if chart.kind == "tornado":  # the widest swing on top
        order = np.argsort(-np.nan_to_num(np.ptp(values, axis=1)), kind="stable")
    band = [edge.to_numpy(float)[order] for edge in chart.band or ()]
    traces = tuple(
        Trace(_label(name), values[order, j], band=(band[0][:, j], band[1][:, j]) if band else None)
        for j, name in enumerate(frame.columns)
    )
    x = [_cell(frame.index[i]) for i in order]
    return Plot(
        chart.title,
        chart.title,
        chart.kind,
        tuple(map(_label, x) if any(isinstance(cell, str) for cell in x) else x),
        traces,
        chart.x_label,
        chart.y_label,
        chart.note,
        chart.log_x,
        chart.log_y,
        chart.centre,
    )


def _figures_grid(figures: Mapping[str, float]) -> Grid:
    rows = tuple(
        Row(name, (_cell(value),), decimals=_places(value)) for name, value in figures.items()
    )
    return Grid("figures", "Figures", "Final figures", "Figure", (Column("Value"),), rows)


def _places(value: float) -> int:
    """Four decimals, or as many as show two digits of a tiny figure; none for a count."""
    if not isinstance(value, Real) or not np.isfinite(value) or value == round(value):
        return 0
    return 1 if abs(value) >= 1000 else int(np.clip(1 - np.floor(np.log10(abs(value))), 4, 10))


def _grid(table: Table) -> Grid:
    frame = table.frame
    columns = tuple(
        Column(_label(name), decimals=0 if kind.kind in "iu" else table.decimals)
        for name, kind in frame.dtypes.items()
    )
    rows = tuple(
        Row(_label(label), tuple(map(_cell, cells)))
        for label, *cells in frame.itertuples(name=None)
    )
    sheet = capitalised(table.name.replace("_", " "))
    corner = ", ".join(str(name) for name in frame.index.names if name is not None)
    folded = len(rows) > LONGEST_OPEN_TABLE
    return Grid(table.name, sheet, table.title, corner, columns, rows, table.note, folded=folded)


def _cell(value: object) -> Cell:
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, Real):
        return float(value)
    return np.nan if value is None or str(value) == "<NA>" else _label(value)


def _label(value: object) -> str:
    if isinstance(value, tuple | list):
        return ", ".join(map(_label, value))
    is_fraction = isinstance(value, Real) and not isinstance(value, Integral)
    return f"{value:.12g}" if is_fraction else str(value)
