"""What a run has to show, in a form that every writer of reports can take."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd
    from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Table:
    """`name` is the file's name in tables/. The frame's index labels the rows."""

    name: str
    title: str
    frame: pd.DataFrame
    note: str = ""
    decimals: int = 3


@dataclass(frozen=True, eq=False)
class Chart:
    """The frame's index is the x axis and each column a series; a heatmap shows it as a grid.

    A tornado has a row for each parameter and two columns: the result at the parameter's low and
    high values. Its bars start from `centre`. A `band` is a low and a high frame, like `frame`.
    """

    title: str
    frame: pd.DataFrame
    x_label: str
    y_label: str
    kind: Literal["line", "scatter", "bar", "heatmap", "tornado"] = "line"
    log_x: bool = False
    log_y: bool = False
    note: str = ""
    centre: float = 0.0
    band: tuple[pd.DataFrame, pd.DataFrame] | None = None


@dataclass(frozen=True, eq=False)
class Playback:
    """A run to step through. `series` has a row for each step; `steps` are those with a picture.

    A picture is a lattice of positions in `states` (pictures x rows x columns), or the count in
    each state (pictures x states).
    """

    steps: tuple[int, ...]
    states: tuple[str, ...]
    pictures: NDArray[np.integer]
    series: pd.DataFrame


@dataclass(frozen=True, eq=False)
class Exhibit:
    name: str
    title: str
    figures: Mapping[str, float] = field(default_factory=dict)  # the final figures, by name
    tables: tuple[Table, ...] = ()
    charts: tuple[Chart, ...] = ()
    notes: tuple[str, ...] = ()
    settings: Mapping[str, object] = field(default_factory=dict)
    playback: Playback | None = None
