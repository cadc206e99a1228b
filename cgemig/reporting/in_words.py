"""People read an exhibit with its sentences first, and labels and units in place of code names."""

import math
from dataclasses import replace

from cgemig.core.exhibit import Cell, Column, Exhibit, Row, Table, cell_of, label_of
from cgemig.core.labels import YES_OR_NO, Label, Labels
from cgemig.core.words import capitalised
from cgemig.reporting.document import Passage, Report, Section

FIGURE = "Figure"  # the corner of a table that has a figure in each row
TOO_WIDE = 10  # a table of so many figures is turned, if it has fewer rows
NO_VALUE = "none"


def report_in_words(exhibit: Exhibit) -> Report:
    labels = Labels(exhibit.labels)
    told = " ".join(exhibit.summary)
    notes = tuple(note for note in exhibit.notes if note not in told)
    passages = (Passage("", exhibit.summary), Passage("Notes" if told else "", notes))
    tables = tuple(_in_words(table, labels) for table in exhibit.tables)
    figures = (_figures(exhibit, labels),) if exhibit.figures else ()
    return Report(
        exhibit.name,
        exhibit.title,
        "",
        summary=Section("Summary", passages),
        sections=(
            Section("Charts", charts=exhibit.charts),
            Section("Tables", tables=(*figures, *tables)),
        ),
        closing=Section("Settings", tables=(_settings(exhibit),) if exhibit.settings else ()),
        playback=exhibit.playback,
        playback_after="Summary" if told or notes else "",
        overrides=exhibit.overrides,
    )


def _figures(exhibit: Exhibit, labels: Labels) -> Table:
    """The spread of many runs has a table of its own."""
    spreads = {f"{name}_sd" for name in exhibit.figures}
    figures = (
        Row(name, (cell_of(x),)) for name, x in exhibit.figures.items() if name not in spreads
    )
    table = Table("figures", "Figures", "Final figures", "figure")
    return _a_figure_a_row(table.filled([Column("Value")], figures), labels)


def _settings(exhibit: Exhibit) -> Table:
    """A setting keeps the name that users type."""
    rows = (
        Row(name, ("" if v is None else label_of(v), capitalised(exhibit.meanings.get(name, ""))))
        for name, v in exhibit.settings.items()
    )
    table = Table("settings", "Settings", "Settings of this run", "Setting")
    return table.filled([Column("Value"), Column("Meaning")], rows)


def _in_words(table: Table, labels: Labels) -> Table:
    named = sum(column.heading in labels for column in table.columns)
    if not named:
        return table
    if named >= TOO_WIDE > len(table.rows):
        table = _turned(table, labels)
    if table.corner in ("figure", "parameter"):
        return _a_figure_a_row(table, labels)
    own = [labels[column.heading] for column in table.columns]
    down = [[row.cells[j] for row in table.rows] for j in range(len(own))]
    columns = (
        Column(label.heading, decimals=decimals, holds_figures=True)
        for label, decimals in zip(own, _decimals(own, down), strict=True)
    )
    rows = (
        Row(
            # Other tables' rows are numbers, or users' own names.
            labels[row.label].words if table.corner == "policy" else row.label,
            tuple(map(_shown, row.cells, own)),
        )
        for row in table.rows
    )
    return replace(table, corner=labels[table.corner].words).filled(columns, rows)


def _a_figure_a_row(table: Table, labels: Labels) -> Table:
    own = [labels[row.label] for row in table.rows]
    decimals = _decimals(own, [list(row.cells) for row in table.rows])
    rows = (
        Row(
            label.words,
            tuple(_shown(cell, label, NO_VALUE) for cell in row.cells),
            decimals=places,
        )
        for row, label, places in zip(table.rows, own, decimals, strict=True)
    )
    columns = (Column(labels[c.heading].words, holds_figures=True) for c in table.columns)
    shown = replace(table, corner=capitalised(table.corner)).filled(columns, rows)
    return _with_units(shown, ["" if label.unit == YES_OR_NO else label.unit for label in own])


def _with_units(table: Table, units: list[str]) -> Table:
    if not any(units):
        return table
    rows = (replace(r, cells=(*r.cells, unit)) for r, unit in zip(table.rows, units, strict=True))
    return table.filled([*table.columns, Column("Unit")], rows)


def _turned(table: Table, labels: Labels) -> Table:
    """A column is headed as "Step 3", or for a setting as it is typed: "w_m=0.8"."""
    keys = [f"{labels[k].words} " if k in labels else f"{k}=" for k in table.corner.split(", ")]
    columns = (
        Column(", ".join(map(str.__add__, keys, row.label.split(", ", len(keys) - 1))))
        for row in table.rows
    )
    rows = (
        Row(column.heading, tuple(row.cells[j] for row in table.rows))
        for j, column in enumerate(table.columns)
    )
    return replace(table, corner="figure").filled(columns, rows)


def _decimals(labels: list[Label], cells: list[list[Cell]]) -> list[int]:
    """Figures in one unit share the decimals of the largest, so rounding noise shows as 0."""
    largest: dict[str, float] = {}
    for label, own in zip(labels, cells, strict=True):
        sizes = (abs(cell) for cell in own if not isinstance(cell, str) and math.isfinite(cell))
        kind = label.unit or label.words
        largest[kind] = max(largest.get(kind, 0.0), max(sizes, default=0.0))
    return [label.decimals_for(largest[label.unit or label.words]) for label in labels]


def _shown(cell: Cell, label: Label, missing: Cell = math.nan) -> Cell:
    if isinstance(cell, str):
        return cell
    if math.isnan(cell):
        return missing
    return label.written(cell) if label.unit == YES_OR_NO else cell * label.scale
