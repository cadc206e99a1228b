"""Frames whose columns have code names become tables and charts in words and units."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from cgemig.core.exhibit import Cell, Chart, ChartKind, Column, Mark, Row, Table
from cgemig.core.labels import YES_OR_NO, Label
from cgemig.core.words import capitalised

if TYPE_CHECKING:
    import pandas as pd

TOO_WIDE = 10  # a table of so many figures is turned, if it has fewer rows
NO_VALUE = "none"


class Labels(dict[str, Label]):
    """Each code name has a label. A name with none, such as a user's own, stands for itself."""

    def __missing__(self, name: str) -> Label:
        return Label(name)

    def frame(self, frame: pd.DataFrame) -> pd.DataFrame:
        """Each column is put in its unit, under its heading."""
        scaled = frame * [self[name].scale for name in frame]
        return scaled.rename(columns=lambda name: self[name].heading)

    def table(
        self,
        name: str,
        title: str,
        frame: pd.DataFrame,
        note: str = "",
        rows: Sequence[str] = (),
        corner: str = "",
    ) -> Table:
        """A table with a figure in each column. Scripts get the frame as it is.

        `rows` and `corner` put the index in words, where it holds code names.
        """
        coded = Table.of(name, title, frame, note)
        rows = rows or [row.label for row in coded.rows]
        corner = capitalised(corner or self[coded.corner].words)
        own = [self[column.heading] for column in coded.columns]
        if len(own) >= TOO_WIDE > len(rows) > 0:
            cells = list(zip(*(row.cells for row in coded.rows), strict=True))
            return _a_figure_a_row(coded, corner, rows, own, cells)
        columns = (
            Column(
                capitalised(label.heading),
                "effect" if label.is_effect else "other",
                0 if label.whole else column.decimals,
                holds_figures=label.unit == YES_OR_NO,
            )
            for label, column in zip(own, coded.columns, strict=True)
        )
        worded = (
            Row(words, tuple(map(_shown, row.cells, own)))
            for words, row in zip(rows, coded.rows, strict=True)
        )
        return replace(coded, corner=corner, coded=coded).filled(columns, worded)

    def figures_table(self, name: str, title: str, frame: pd.DataFrame, note: str = "") -> Table:
        """A table with a figure in each row. Scripts get the frame as it is."""
        coded = Table.of(name, title, frame, note)
        headings = [self[column.heading].words for column in coded.columns]
        own = [self[row.label] for row in coded.rows]
        cells = [row.cells for row in coded.rows]
        return _a_figure_a_row(coded, capitalised(coded.corner), headings, own, cells)

    def chart(
        self,
        title: str,
        frame: pd.DataFrame,
        marks: Sequence[Mark] = (),
        kind: ChartKind = "line",
        y: str = "",
        **more: Any,
    ) -> Chart:
        """The axes are those of the index's name, and of `y` or else the first column.

        The marks are given in the same terms as the frame.
        """
        across, up = self[str(frame.index.name)], self[y or frame.columns[0]]
        shown = frame * up.scale
        if not y:
            shown = shown.rename(columns=lambda name: self[name].words)
        if across.scale != 1:
            shown.index = shown.index * across.scale
        scaled = tuple(
            replace(
                mark,
                x=mark.x and mark.x * across.scale,
                to_x=mark.to_x and mark.to_x * across.scale,
                y=mark.y and mark.y * up.scale,
            )
            for mark in marks
        )
        return Chart.of(title, shown, across.heading, up.axis, kind, marks=scaled, **more)


def _a_figure_a_row(
    coded: Table,
    corner: str,
    headings: Sequence[str],
    labels: Sequence[Label],
    cells: Sequence[Sequence[Cell]],
) -> Table:
    """The units stand in a last column, if any figure has one."""
    has_units = any(label.unit for label in labels)
    columns = [Column(capitalised(heading), holds_figures=True) for heading in headings]
    rows = []
    for label, own in zip(labels, cells, strict=True):
        shown = [_shown(cell, label, NO_VALUE) for cell in own]
        if has_units:
            shown.append(label.axis if label.unit not in ("", YES_OR_NO) else "")
        rows.append(
            Row(capitalised(label.words), tuple(shown), decimals=0 if label.whole else None)
        )
    table = replace(coded, corner=corner, mixed_units=True, coded=coded)
    return table.filled([*columns, Column("Unit")] if has_units else columns, rows)


def _shown(cell: Cell, label: Label, missing: Cell = math.nan) -> Cell:
    if isinstance(cell, str):
        return cell
    if math.isnan(cell):
        return missing
    return label.written(cell) if label.unit == YES_OR_NO else cell * label.scale
