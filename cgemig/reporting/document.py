"""A report before it has a format: sections of text, tables and charts.

These are plain tuples and arrays, so that a scenario's report does not wait for pandas to load.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from cgemig.core.arrays import Floats
from cgemig.core.exhibit import Playback

Cell = float | str  # NaN is an empty cell
# An effect is the scenario less the baseline; `level` is that effect on the last year's level.
Shows = Literal["base", "baseline", "scenario", "effect", "level", "low", "high", "other"]
PlotKind = Literal[
    "line", "scatter", "bar", "stacked", "heatmap", "tornado", "flows", "bubbles", "steps"
]


@dataclass(frozen=True)
class Column:
    """`shows` lets bands and comparisons find their columns. No `decimals` suits the figures."""

    heading: str
    shows: Shows = "other"
    decimals: int | None = None

    @property
    def signed(self) -> bool:
        return self.shows in ("effect", "level")


@dataclass(frozen=True)
class Row:
    label: str
    cells: tuple[Cell, ...]
    depth: int = 0  # a part of the row above is indented
    decimals: int | None = None


@dataclass(frozen=True)
class Grid:
    """A table. `name` is its file in tables/, and `sheet` its sheet in the workbook."""

    name: str
    sheet: str
    title: str
    corner: str
    columns: tuple[Column, ...]
    rows: tuple[Row, ...]
    note: str = ""
    mixed_units: bool = False  # each row has a unit of its own
    folded: bool = False  # detail, which the page shows on a click

    @cached_property
    def decimals(self) -> list[list[int]]:
        """How many decimals each cell shows."""
        if self.mixed_units:
            suited = [self._along(row) for row in self.rows]
        else:
            down = [decimals_for(r.cells[j] for r in self.rows) for j in range(len(self.columns))]
            suited = [down] * len(self.rows)
        given = [column.decimals for column in self.columns]
        return [
            [s if g is None else g for s, g in zip(along, given, strict=True)]
            if row.decimals is None
            else [row.decimals] * len(given)
            for row, along in zip(self.rows, suited, strict=True)
        ]

    def _along(self, row: Row) -> list[int]:
        """Levels share their decimals; an effect is often far smaller, and has its own."""
        is_level = [column.shows in ("base", "baseline", "scenario") for column in self.columns]
        cells = [
            c for c in zip(row.cells, is_level, self.columns, strict=True) if c[2].decimals is None
        ]
        decimals = {
            k: decimals_for(c for c, level, _ in cells if level == k) for k in set(is_level)
        }
        return [decimals[level] for level in is_level]

    def figures(self, shows: Shows) -> dict[str, float]:
        """By row, the first column that shows this."""
        column = [column.shows for column in self.columns].index(shows)
        return {row.label: float(row.cells[column]) for row in self.rows}

    @cached_property
    def short_labels(self) -> list[str]:
        """An indented row need not repeat the row that it stands under."""
        above: dict[int, str] = {}
        labels = []
        for row in self.rows:
            above[row.depth] = row.label
            parent = above.get(row.depth - 1)
            labels.append(row.label.removeprefix(f"{parent}: ") if parent else row.label)
        return labels

    @cached_property
    def text_columns(self) -> set[int]:
        return {j for row in self.rows for j, c in enumerate(row.cells) if c and isinstance(c, str)}


@dataclass(frozen=True, eq=False)
class Trace:
    name: str
    values: Floats
    colour: str = ""
    dashed: bool = False
    band: tuple[Floats, Floats] | None = None


@dataclass(frozen=True, eq=False)
class Plot:
    """A chart, in which each trace has a value for each of `x`.

    In `flows`, x is the origins and each trace a destination. In `bubbles`, x names the bubbles
    and the traces are across, up and area. In `steps`, the traces are pairs of width and height.
    """

    name: str
    title: str
    kind: PlotKind
    x: tuple[Cell, ...]
    traces: tuple[Trace, ...]
    x_label: str
    y_label: str
    note: str = ""
    log_x: bool = False
    log_y: bool = False
    centre: float = 0.0
    x_colours: tuple[str, ...] = ()

    @property
    def is_wide(self) -> bool:
        """Its names stand among its marks, and need the room."""
        return self.kind in ("bubbles", "steps")

    @property
    def x_is_text(self) -> bool:
        return any(isinstance(x, str) for x in self.x)


@dataclass(frozen=True)
class Passage:
    """Sentences under a heading."""

    heading: str
    lines: tuple[str, ...]
    warning: bool = False


@dataclass(frozen=True, eq=False)
class Section:
    heading: str
    passages: tuple[Passage, ...] = ()
    grids: tuple[Grid, ...] = ()
    plots: tuple[Plot, ...] = ()


@dataclass(frozen=True, eq=False)
class Report:
    """`summary` opens the page and the workbook, `closing` ends them, and `record` is run.json."""

    name: str
    title: str
    subtitle: str
    summary: Section
    sections: tuple[Section, ...] = ()
    closing: Section = Section("")
    record: Mapping[str, object] = field(default_factory=dict)
    playback: Playback | None = None
    first_sheets: tuple[str, ...] = ()
    long_sheet: Grid | None = None  # for pivot tables; only the workbook has it

    @property
    def all_sections(self) -> list[Section]:
        everything = (self.summary, *self.sections, self.closing)
        return [s for s in everything if s.grids or s.plots or any(p.lines for p in s.passages)]

    @property
    def grids(self) -> list[Grid]:
        return [grid for section in self.all_sections for grid in section.grids]

    @property
    def plots(self) -> list[Plot]:
        return [plot for section in self.all_sections for plot in section.plots]


def decimals_for(cells: Iterable[Cell]) -> int:
    """Enough decimals to read the largest of some figures."""
    sizes = [abs(cell) for cell in cells if not isinstance(cell, str) and math.isfinite(cell)]
    largest = max(sizes, default=0.0)
    for at_least, decimals in ((1000, 0), (100, 1), (0.1, 2), (0.01, 3), (5e-5, 4)):
        if largest >= at_least:
            return decimals
    return 2
