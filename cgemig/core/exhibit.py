"""A run shows tables, charts and pictures, in a form that every format can take.

They hold plain tuples and arrays, so that a scenario's report does not wait for pandas to load.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from cgemig.core.arrays import Floats
from cgemig.core.decimals import decimals_for
from cgemig.core.labels import Change, Label
from cgemig.core.words import capitalised

if TYPE_CHECKING:
    import pandas as pd

LONGEST_OPEN_TABLE = 60  # rows
Cell = float | str  # NaN is an empty cell
# An effect is the scenario less the baseline; `level` is that effect on the last year's level.
Shows = Literal["base", "baseline", "scenario", "effect", "level", "low", "high", "other"]
ChartKind = Literal[
    "line", "scatter", "bar", "stacked", "heatmap", "tornado", "flows", "bubbles", "steps",
    "map", "arrows",
]  # fmt: skip


@dataclass(frozen=True)
class Column:
    """`shows` lets bands and comparisons find their columns. No `decimals` suits the figures."""

    heading: str
    shows: Shows = "other"
    decimals: int | None = None
    holds_figures: bool = False  # though some may be words, such as "yes"

    @property
    def signed(self) -> bool:
        return self.shows in ("effect", "level")


@dataclass(frozen=True)
class Row:
    label: str
    cells: tuple[Cell, ...]
    depth: int = 0  # a part of the row above is indented
    decimals: int | None = None
    link: str = ""  # the label opens this file: a path from the report's folder, not quoted


@dataclass(frozen=True)
class Table:
    """`name` is the table's file in tables/, and `sheet` its sheet in the workbook.

    Where people get words in place of code names, `coded` is what that file holds.
    """

    name: str
    sheet: str
    title: str
    corner: str = ""
    note: str = ""
    folded: bool = False  # detail, which the page shows on a click
    mixed_units: bool = False  # each row has a unit of its own
    columns: tuple[Column, ...] = ()
    rows: tuple[Row, ...] = ()
    coded: Table | None = None

    @classmethod
    def of(cls, name: str, title: str, frame: pd.DataFrame, note: str = "") -> Table:
        """The frame's index labels the rows."""
        sheet = capitalised(name.replace("_", " "))
        corner = ", ".join(str(level) for level in frame.index.names if level is not None)
        columns = (
            Column(label_of(heading), decimals=0 if kind.kind in "iu" else None)
            for heading, kind in frame.dtypes.items()
        )
        rows = (
            Row(label_of(label), tuple(map(cell_of, cells)))
            for label, *cells in frame.itertuples(name=None)
        )
        folded = len(frame) > LONGEST_OPEN_TABLE
        return cls(name, sheet, title, corner, note, folded).filled(columns, rows)

    def filled(self, columns: Iterable[Column], rows: Iterable[Row]) -> Table:
        return replace(self, columns=tuple(columns), rows=tuple(rows))

    @cached_property
    def decimals(self) -> list[list[int]]:
        """Each cell shows this many decimals."""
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
        """The figures are those of the first column that shows this, by row."""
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
        worded = {j for r in self.rows for j, c in enumerate(r.cells) if c and isinstance(c, str)}
        return {j for j in worded if not self.columns[j].holds_figures}


@dataclass(frozen=True, eq=False)
class Trace:
    name: str
    values: Floats
    colour: str = ""
    dashed: bool = False
    band: tuple[Floats, Floats] | None = None


@dataclass(frozen=True, eq=False)
class Area:
    """A ring's rows are longitude and latitude. `owner` is a position in its chart's x."""

    ring: Floats
    owner: int | None = None
    is_hole: bool = False


@dataclass(frozen=True, eq=False)
class Ground:
    """A map is drawn on this. A place is its position in x, lon, lat, weight and label."""

    areas: tuple[Area, ...]
    places: tuple[tuple[int, float, float, float, str], ...]


@dataclass(frozen=True)
class Mark:
    """A mark labels a place on a chart whose axes are plain numbers.

    With `x` and `y` it is a point, with one of them a line, and with `x` and `to_x` a shaded span.
    Its label stands above it, or at the top of the chart, unless it is to be `below`. That of a
    level line stands at its right end, unless it is to be `left`.
    """

    label: str
    x: float | None = None
    y: float | None = None
    to_x: float | None = None
    below: bool = False
    left: bool = False


@dataclass(frozen=True, eq=False)
class Chart:
    """Each trace has a value for each of `x`.

    In `flows`, x is the origins and each trace a destination. In `bubbles`, x names the bubbles
    and the traces are across, up and area. In `steps`, the traces are pairs of width and height.
    In a `tornado`, x is the parameters, and the bars of their two ends start from `centre`.
    A `map` of regions, and `arrows`, which are flows, are drawn on their `ground`. A map's `marks`
    name places, by longitude and latitude.
    In a `heatmap`, x is the columns and each trace a row, which the two labels name. Its cells are
    in `cell_unit`. If they are `signed`, they are gains and losses, shaded either way from zero.
    """

    name: str
    title: str
    kind: ChartKind
    x: tuple[Cell, ...]
    traces: tuple[Trace, ...]
    x_label: str
    y_label: str
    note: str = ""
    log_x: bool = False
    log_y: bool = False
    centre: float = 0.0
    x_colours: tuple[str, ...] = ()
    ground: Ground | None = None
    marks: tuple[Mark, ...] = ()
    cell_unit: str = ""
    signed: bool = False
    height: int = 0  # pixels on the page, where the kind's own height will not do

    @classmethod
    def of(
        cls,
        title: str,
        frame: pd.DataFrame,
        x_label: str,
        y_label: str,
        kind: ChartKind = "line",
        band: tuple[pd.DataFrame, pd.DataFrame] | None = None,
        **more: Any,
    ) -> Chart:
        """The frame's index is x, and each column a trace. A `band` is a low and a high frame."""
        values = frame.to_numpy(float, na_value=np.nan)
        order = np.arange(len(frame))
        if kind == "tornado":  # the widest swing on top
            order = np.argsort(-np.nan_to_num(np.ptp(values, axis=1)), kind="stable")
        edges = [edge.to_numpy(float)[order].T for edge in band or ()]
        traces = tuple(
            Trace(label_of(name), values[order, j], band=band and (edges[0][j], edges[1][j]))
            for j, name in enumerate(frame.columns)
        )
        x = tuple(map(cell_of, frame.index[order]))
        if any(isinstance(cell, str) for cell in x):
            x = tuple(map(label_of, x))
        return cls(title, title, kind, x, traces, x_label, y_label, **more)

    @property
    def is_wide(self) -> bool:
        """Its names are many, or stand among its marks, and need the room."""
        names = len(self.x) if self.x_is_text else 0
        is_grid = self.kind == "heatmap" and names > 0 and names + len(self.traces) > 16
        is_long = self.kind in ("bar", "stacked", "tornado") and names > 30
        return is_grid or is_long or self.kind in ("bubbles", "steps")

    @property
    def x_is_text(self) -> bool:
        return any(isinstance(x, str) for x in self.x)


@dataclass(frozen=True, eq=False)
class Playback:
    """`series` has a row for each step of a run, and `steps` are those with a picture.

    A picture is a lattice of positions in `states` (pictures x rows x columns), or the count in
    each state (pictures x states). Each picture may have its `moves` since the one before, as rows
    of the state left, the state entered and a count. Such states each lie in one of `places`.
    """

    steps: tuple[int, ...]
    states: tuple[str, ...]
    pictures: NDArray[np.integer]
    series: pd.DataFrame
    title: str = "The run, step by step"
    note: str = ""
    step_name: str = "Step"
    moves: tuple[NDArray[np.integer], ...] = ()
    places: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Exhibit:
    """All that a report shows of a small model, a sweep or the like.

    `summary` says what happened. Figures and settings go by the code names that scripts read, which
    `labels` and `meanings` put in words.
    """

    name: str
    title: str
    figures: Mapping[str, float] = field(default_factory=dict)  # the final figures, by name
    tables: tuple[Table, ...] = ()
    charts: tuple[Chart, ...] = ()
    notes: tuple[str, ...] = ()
    settings: Mapping[str, object] = field(default_factory=dict)
    playback: Playback | None = None
    summary: tuple[str, ...] = ()
    labels: Mapping[str, Label] = field(default_factory=dict)
    meanings: Mapping[str, str] = field(default_factory=dict)
    changes: tuple[Change, ...] = ()  # what --set changed
    subject: str = ""  # a line under the title: the scenario or the data


def cell_of(value: object) -> Cell:
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, float | Real):
        return float(value)
    return np.nan if value is None or str(value) == "<NA>" else label_of(value)


def label_of(value: object) -> str:
    if isinstance(value, tuple | list):
        return ", ".join(map(label_of, value))
    is_fraction = isinstance(value, Real) and not isinstance(value, Integral)
    return f"{value:.12g}" if is_fraction else str(value)
