"""The results of several runs that differ in a few values, as tables, charts and sentences.

`--vary` gives such a grid, for a small model, an agent model or a scenario.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from cgemig.core.errors import listing
from cgemig.core.exhibit import Chart, ChartKind, Table
from cgemig.core.labelled import Labels
from cgemig.core.labels import Change, Label, changes_in_words
from cgemig.core.words import capitalised, joined

MOST_CHARTED = 12  # figures


@dataclass(frozen=True, eq=False)
class Grid:
    """Each point has a change for each varied key. A frame of figures has a row for each point."""

    points: Sequence[Sequence[Change]]

    @property
    def keys(self) -> list[str]:
        return [change.key for change in self.points[0]]

    @property
    def varied(self) -> str:
        """What is varied, in words."""
        return joined([change.words for change in self.points[0]])

    @property
    def values(self) -> dict[str, list[object]]:
        """The values that each key takes, as they are typed."""
        return {
            key: list(dict.fromkeys(point[j].value for point in self.points))
            for j, key in enumerate(self.keys)
        }

    @cached_property
    def names(self) -> list[str]:
        """Each point in words."""
        return [changes_in_words(point) for point in self.points]

    @cached_property
    def short_names(self) -> list[str]:
        """Each point's values, for a table or a chart that says what is varied."""
        return ["; ".join(change.shown_value for change in point) for point in self.points]

    def frame(self, figures: Iterable[Mapping[str, float]]) -> pd.DataFrame:
        values = [[change.value for change in point] for point in self.points]
        index = pd.DataFrame(values, columns=self.keys).set_index(self.keys).index
        return pd.DataFrame([dict(each) for each in figures], index, dtype=float)

    def table(
        self, name: str, title: str, figures: pd.DataFrame, labels: Labels, note: str = ""
    ) -> Table:
        corner = "; ".join(change.words for change in self.points[0])
        return labels.table(name, title, figures, note, self.short_names, corner)

    def ranges(self, figures: pd.DataFrame, labels: Labels) -> Iterator[str]:
        """A sentence gives the lowest and the highest value of each leading figure."""
        yield f"The runs differ in {self.varied}, whose values stand in brackets below."
        runs = [f"at {values}" for values in self.short_names]
        for name, column in _without_noise(figures).set_axis(runs).items():
            label, values = labels[str(name)], column.dropna()
            if label.leads and not values.empty:
                gaps = "" if len(values) == len(column) else " Some runs have no value."
                yield f"{label.subject}: {range_in_words(values, label)}.{gaps}"

    def charts(self, figures: pd.DataFrame, labels: Labels) -> list[Chart]:
        """The first figures that move are drawn against one key or two. More keys get no chart."""
        if len(self.keys) > 2:
            return []
        plain = _without_noise(figures)
        moving = [name for name in plain if plain[name].nunique() > 1][:MOST_CHARTED]
        return [chart for name in moving for chart in self._charts(plain[name], labels[name])]

    def _charts(self, figure: pd.Series, label: Label) -> list[Chart]:
        first, last = self.points[0][0], self.points[0][-1]
        title = f"{capitalised(label.words)}, by {first.words}"
        is_numeric = all(isinstance(point[0].value, int | float) for point in self.points)
        cells: dict[str, dict[object, float]] = {}
        for point, value in zip(self.points, figure, strict=True):
            trace = point[1].shown_value if point[1:] else label.words
            across = point[0].value if is_numeric else point[0].shown_value
            cells.setdefault(trace, {})[across] = label.scale * value
        frame = pd.DataFrame(cells).sort_index() if is_numeric else pd.DataFrame(cells)
        x_label = capitalised(first.words)
        note = f"Colours: {last.words}." if first is not last else ""
        kind: ChartKind = "line" if is_numeric else "bar"
        charts = [Chart.of(title, frame, x_label, label.axis, kind, note=note)]
        if first is not last:
            charts.append(
                Chart.of(
                    f"{capitalised(label.words)}, as a grid",
                    frame,
                    x_label,
                    capitalised(last.words),
                    "heatmap",
                    cell_unit=label.axis,
                    signed=label.is_effect,
                )
            )
        return charts

    def notes(self, by_point: Sequence[Sequence[str] | None]) -> tuple[str, ...]:
        """Each note appears once, and one that holds only at some points names them.

        A point that did not solve has None.
        """
        solved = [
            (n, notes) for n, notes in zip(self.names, by_point, strict=True) if notes is not None
        ]
        holds_at: dict[str, list[str]] = {}
        for name, notes in solved:
            for note in notes:
                holds_at.setdefault(note, []).append(f"({name})")
        return tuple(
            note if len(names) >= len(solved) else f"With {listing(names)}: {note}"
            for note, names in holds_at.items()
        )


def range_in_words(values: pd.Series, label: Label) -> str:
    """The index of `values` names each run in words."""
    low, high = values.min(), values.max()
    if label.is_one_number(low, high):
        return f"{label.written(high)} in every run"
    lowest, highest = values.idxmin(), values.idxmax()
    return f"from {label.digits(low)} ({lowest}) to {label.written(high)} ({highest})"


def _without_noise(figures: pd.DataFrame) -> pd.DataFrame:
    """A chart of a figure that does not move would magnify the solver's last digits."""
    return figures.map(lambda value: round(float(f"{value:.10g}"), 9))
