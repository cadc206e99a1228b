"""Excel's own charts, drawn from cells on one sheet, so that they can be restyled and pasted."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from xlsxwriter import Workbook

from cgemig.reporting.colours import GREY, INK, RULE, colour
from cgemig.reporting.document import Plot, Trace
from cgemig.reporting.text import printable

CHART_DATA = "Chart data"
MOST_SERIES = 255  # Excel's limit
WIDTH, HEIGHT = 640, 380  # pixels
MARKERS = ("circle", "square", "diamond", "triangle", "x", "star", "plus")


@dataclass(frozen=True)
class _Block:
    """A plot's cells: its title, a row of names, then x and a column for each trace."""

    plot: Plot
    top: int

    def name(self, trace: int) -> list[object]:
        return [CHART_DATA, self.top + 1, trace + 1]

    def cells(self, trace: int, point: int | None = None) -> list[object]:
        """Trace -1 is x."""
        first, last = (0, len(self.plot.x) - 1) if point is None else (point, point)
        return [CHART_DATA, self.top + 2 + first, trace + 1, self.top + 2 + last, trace + 1]


class Charts:
    def __init__(self, book: Workbook, bold: Any) -> None:
        self.book, self.bold = book, bold
        self.blocks: list[_Block] = []
        self.next_row = 0
        self.filled: dict[str, int] = {}  # pixels of charts, down each sheet

    def place(self, plots: Iterable[Plot], sheet: Any, column: int) -> None:
        for plot in plots:
            block = _Block(_for_excel(plot), self.next_row)
            self.blocks.append(block)
            self.next_row += len(plot.x) + 3
            if plot.kind != "heatmap" and plot.x and plot.traces:
                top = self.filled.get(sheet.name, 0)
                self.filled[sheet.name] = top + _height(block.plot) + 20
                at = {"y_offset": top, "object_position": 2}
                sheet.insert_chart(2, column, self.chart(block), at)

    def write_data(self) -> None:
        if not self.blocks:
            return
        sheet = self.book.add_worksheet(CHART_DATA)
        sheet.set_column(0, MOST_SERIES, 22)
        for block in self.blocks:
            plot, top = block.plot, block.top
            sheet.write_string(top, 0, printable(f"{plot.title}: {plot.y_label}"), self.bold)
            columns = [(plot.x_label, plot.x), *((t.name, t.values.tolist()) for t in plot.traces)]
            for j, (name, cells) in enumerate(columns):
                sheet.write_string(top + 1, j, printable(name), self.bold)
                for i, cell in enumerate(cells, top + 2):
                    if isinstance(cell, str):
                        sheet.write_string(i, j, printable(cell))
                    elif math.isfinite(cell):
                        sheet.write_number(i, j, cell)
            if plot.kind == "heatmap":  # Excel has no such chart, so the cells are shaded
                corners = (top + 2, 1, top + 1 + len(plot.x), len(plot.traces))
                scale = {"type": "2_color_scale", "min_color": "white", "max_color": colour(4)}
                sheet.conditional_format(*corners, scale)

    def chart(self, block: _Block) -> Any:
        plot = block.plot
        across, up = _axis(plot.x_label, plot.log_x), _axis(plot.y_label, plot.log_y)
        if any((np.abs(trace.values) >= 1000).any() for trace in plot.traces):
            up["num_format"] = "#,##0"
        if plot.kind == "bubbles":
            chart = self.bubbles(block)
        elif plot.kind in ("line", "scatter"):
            chart = self.lines(block)
            if plot.x_label == "Year" and not plot.x_is_text:
                across |= {"min": plot.x[0], "max": plot.x[-1], "num_format": "0"}
        else:
            chart = self.bars(block)
            across["major_gridlines"] = {"visible": False}
            if plot.x_is_text:  # lying bars, the first on top
                up["label_position"] = "high"  # which the reversed names put at the foot
                across, up = up, across | {"reverse": True, "crossing": "max", "interval_unit": 1}
        chart.set_title({"name": _literal(plot.title), "name_font": {"size": 12, "color": INK}})
        chart.set_x_axis(across)
        chart.set_y_axis(up)
        has_legend = len(plot.traces) > 1 and plot.kind != "bubbles"
        edges = [j for j, trace in enumerate(plot.traces) if trace.name.endswith(_EDGES)]
        chart.set_legend({"position": "bottom", "none": not has_legend, "delete_series": edges})
        chart.set_size({"width": WIDTH, "height": _height(plot)})
        chart.show_blanks_as("span")
        return chart

    def lines(self, block: _Block) -> Any:
        plot = block.plot
        chart = self.book.add_chart({"type": "line" if plot.x_is_text else "scatter"})
        for j, trace in enumerate(plot.traces[:MOST_SERIES]):
            ink, is_edge = trace.colour, trace.name.endswith(_EDGES)
            dashes = "round_dot" if is_edge else "dash" if trace.dashed else "solid"
            line = {"color": ink, "width": 0.75 if is_edge else 2, "dash_type": dashes}
            dots = {"type": MARKERS[j % len(MARKERS)], "size": 5, "fill": {"color": ink}}
            dotted = plot.kind == "scatter" or len(plot.x) == 1
            look = {
                "line": {"none": True} if dotted else line,
                "marker": dots | {"border": {"color": ink}} if dotted else {"type": "none"},
            }
            chart.add_series(_series(block, j) | look)
        return chart

    def bars(self, block: _Block) -> Any:
        plot = block.plot
        kind = {"type": "bar" if plot.x_is_text else "column"}
        stacked = plot.kind in ("stacked", "flows")
        chart = self.book.add_chart(kind | {"subtype": "stacked"} if stacked else kind)
        for j, trace in enumerate(plot.traces[:MOST_SERIES]):
            look: dict[str, object] = {"fill": {"color": trace.colour}, "gap": 50}
            if plot.kind == "tornado":
                look["overlap"] = 100
            if plot.x_colours and len(plot.traces) == 1:
                look["points"] = [{"fill": {"color": ink}} for ink in plot.x_colours]
            if trace.band:
                below, above = np.nan_to_num(np.abs(np.array(trace.band) - trace.values)).tolist()
                bars = {"type": "custom", "minus_values": below, "plus_values": above}
                look["x_error_bars" if plot.x_is_text else "y_error_bars"] = bars
            chart.add_series(_series(block, j) | look)
        return chart

    def bubbles(self, block: _Block) -> Any:
        """A scatter with a series for each bubble, whose marker has the bubble's size."""
        chart = self.book.add_chart({"type": "scatter"})
        area = block.plot.traces[2].values
        for i, size in enumerate(2 + 38 * np.sqrt(area / area.max())):
            fill = {"fill": {"color": GREY, "transparency": 50}, "border": {"color": INK}}
            chart.add_series(
                {
                    "name": block.cells(-1, i)[:3],
                    "categories": block.cells(0, i),
                    "values": block.cells(1, i),
                    "marker": {"type": "circle", "size": int(size)} | fill,
                    "data_labels": {"series_name": True, "position": "above", "font": {"size": 8}},
                }
            )
        return chart


_EDGES = (" (low edge)", " (high edge)")


def _for_excel(plot: Plot) -> Plot:
    """The nearest that Excel can draw."""
    traces = [replace(t, colour=t.colour or colour(i)) for i, t in enumerate(plot.traces)]
    if plot.kind == "steps":
        heights = tuple(traces[1::2])
        return replace(plot, kind="bar", traces=heights, x_label="")
    if plot.kind == "tornado":
        traces = [replace(trace, values=trace.values - plot.centre) for trace in traces]
        if plot.centre:
            plot = replace(plot, y_label=f"{plot.y_label}, less the central {plot.centre:.4g}")
    if plot.kind == "line":
        traces += [
            Trace(trace.name + ending, edge, trace.colour)
            for trace in traces
            for ending, edge in zip(_EDGES, trace.band or (), strict=False)
        ]
    return replace(plot, traces=tuple(traces))


def _height(plot: Plot) -> int:
    return max(HEIGHT, 120 + 20 * len(plot.x)) if plot.kind == "bar" and plot.x_is_text else HEIGHT


def _series(block: _Block, trace: int) -> dict[str, object]:
    return {"name": block.name(trace), "categories": block.cells(-1), "values": block.cells(trace)}


def _literal(text: str) -> str:
    """xlsxwriter takes a title such as Sheet!A1 for a reference; this mark looks the same."""
    return printable(text).replace("!", "\N{LATIN LETTER RETROFLEX CLICK}")


def _axis(label: str, log: bool) -> dict[str, object]:
    axis: dict[str, object] = {
        "name": _literal(label),
        "name_font": {"bold": False, "size": 9},
        "label_position": "low",
        "line": {"color": GREY},
        "major_gridlines": {"visible": True, "line": {"color": RULE}},
    }
    return axis | {"log_base": 10} if log else axis
