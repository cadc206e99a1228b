"""The charts are Excel's own, drawn from one sheet, so that they can be restyled and pasted."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from xlsxwriter import Workbook

from cgemig.core.exhibit import Chart, Trace
from cgemig.reporting.colours import DIVERGING, GREY, INK, RULE, colour
from cgemig.reporting.formats.marks import marks_as_traces
from cgemig.reporting.text import printable

CHART_DATA = "Chart data"
MOST_SERIES = 255  # Excel's limit
WIDTH, HEIGHT = 640, 380  # pixels
MARKERS = ("circle", "square", "diamond", "triangle", "x", "star", "plus")


@dataclass(frozen=True)
class _Block:
    """A chart's cells are its title, a row of names, then x and a column for each trace."""

    chart: Chart
    top: int

    def name(self, trace: int) -> list[object]:
        return [CHART_DATA, self.top + 1, trace + 1]

    def cells(self, trace: int, point: int | None = None) -> list[object]:
        """Trace -1 is x."""
        first, last = (0, len(self.chart.x) - 1) if point is None else (point, point)
        return [CHART_DATA, self.top + 2 + first, trace + 1, self.top + 2 + last, trace + 1]


class Charts:
    def __init__(self, book: Workbook, bold: Any) -> None:
        self.book, self.bold = book, bold
        self.blocks: list[_Block] = []
        self.next_row = 0
        self.filled: dict[str, int] = {}  # pixels of charts, down each sheet

    def place(self, charts: Iterable[Chart], sheet: Any, column: int) -> None:
        for chart in (chart for chart in charts if not chart.ground):  # maps are for the page
            block = _Block(_for_excel(marks_as_traces(chart)), self.next_row)
            self.blocks.append(block)
            self.next_row += len(block.chart.x) + 3
            if chart.kind != "heatmap" and chart.x and chart.traces:
                top = self.filled.get(sheet.name, 0)
                self.filled[sheet.name] = top + _height(block.chart) + 20
                at = {"y_offset": top, "object_position": 2}
                sheet.insert_chart(2, column, self.draw(block), at)

    def write_data(self) -> None:
        if not self.blocks:
            return
        sheet = self.book.add_worksheet(CHART_DATA)
        sheet.set_column(0, MOST_SERIES, 22)
        for block in self.blocks:
            chart, top = block.chart, block.top
            unit = chart.cell_unit or chart.y_label
            sheet.write_string(top, 0, printable(f"{chart.title}: {unit}"), self.bold)
            columns = [
                (chart.x_label, chart.x),
                *((t.name, t.values.tolist()) for t in chart.traces),
            ]
            for j, (name, cells) in enumerate(columns):
                sheet.write_string(top + 1, j, printable(name), self.bold)
                for i, cell in enumerate(cells, top + 2):
                    if isinstance(cell, str):
                        sheet.write_string(i, j, printable(cell))
                    elif math.isfinite(cell):
                        sheet.write_number(i, j, cell)
            if chart.kind == "heatmap":  # Excel has no such chart, so the cells are shaded
                corners = (top + 2, 1, top + 1 + len(chart.x), len(chart.traces))
                sheet.conditional_format(*corners, _shading(chart))

    def draw(self, block: _Block) -> Any:
        chart = block.chart
        across, up = _axis(chart.x_label, chart.log_x), _axis(chart.y_label, chart.log_y)
        if any((np.abs(trace.values) >= 1000).any() for trace in chart.traces):
            up["num_format"] = "#,##0"
        if chart.kind == "bubbles":
            drawn = self.bubbles(block)
        elif chart.kind in ("line", "scatter"):
            drawn = self.lines(block)
            if chart.x_label == "Year" and not chart.x_is_text:
                across |= {"min": min(chart.x), "max": max(chart.x), "num_format": "0"}
        else:
            drawn = self.bars(block)
            across["major_gridlines"] = {"visible": False}
            if chart.x_is_text:  # lying bars, the first on top
                up["label_position"] = "high"  # which the reversed names put at the foot
                across, up = up, across | {"reverse": True, "crossing": "max", "interval_unit": 1}
        drawn.set_title({"name": _literal(chart.title), "name_font": {"size": 12, "color": INK}})
        drawn.set_x_axis(across)
        drawn.set_y_axis(up)
        has_legend = len(chart.traces) > 1 and chart.kind != "bubbles"
        edges = [j for j, trace in enumerate(chart.traces) if trace.name.endswith(_EDGES)]
        drawn.set_legend({"position": "bottom", "none": not has_legend, "delete_series": edges})
        drawn.set_size({"width": WIDTH, "height": _height(chart)})
        drawn.show_blanks_as("span")
        return drawn

    def lines(self, block: _Block) -> Any:
        chart = block.chart
        drawn = self.book.add_chart({"type": "line" if chart.x_is_text else "scatter"})
        for j, trace in enumerate(chart.traces[:MOST_SERIES]):
            ink, is_edge = trace.colour, trace.name.endswith(_EDGES)
            dashes = "round_dot" if is_edge else "dash" if trace.dashed else "solid"
            line = {"color": ink, "width": 0.75 if is_edge else 2, "dash_type": dashes}
            dots = {"type": MARKERS[j % len(MARKERS)], "size": 5, "fill": {"color": ink}}
            dotted = chart.kind == "scatter" or np.isfinite(trace.values).sum() == 1
            look = {
                "line": {"none": True} if dotted else line,
                "marker": dots | {"border": {"color": ink}} if dotted else {"type": "none"},
            }
            drawn.add_series(_series(block, j) | look)
        return drawn

    def bars(self, block: _Block) -> Any:
        chart = block.chart
        kind = {"type": "bar" if chart.x_is_text else "column"}
        stacked = chart.kind in ("stacked", "flows")
        drawn = self.book.add_chart(kind | {"subtype": "stacked"} if stacked else kind)
        for j, trace in enumerate(chart.traces[:MOST_SERIES]):
            look: dict[str, object] = {"fill": {"color": trace.colour}, "gap": 50}
            if chart.kind == "tornado":
                look["overlap"] = 100
            if chart.x_colours and len(chart.traces) == 1:
                look["points"] = [{"fill": {"color": ink}} for ink in chart.x_colours]
            if trace.band:
                below, above = np.nan_to_num(np.abs(np.array(trace.band) - trace.values)).tolist()
                bars = {"type": "custom", "minus_values": below, "plus_values": above}
                look["x_error_bars" if chart.x_is_text else "y_error_bars"] = bars
            drawn.add_series(_series(block, j) | look)
        return drawn

    def bubbles(self, block: _Block) -> Any:
        """Each bubble is a series of a scatter, whose marker has the bubble's size."""
        drawn = self.book.add_chart({"type": "scatter"})
        area = block.chart.traces[2].values
        for i, size in enumerate(2 + 38 * np.sqrt(area / area.max())):
            fill = {"fill": {"color": GREY, "transparency": 50}, "border": {"color": INK}}
            drawn.add_series(
                {
                    "name": block.cells(-1, i)[:3],
                    "categories": block.cells(0, i),
                    "values": block.cells(1, i),
                    "marker": {"type": "circle", "size": int(size)} | fill,
                    "data_labels": {"series_name": True, "position": "above", "font": {"size": 8}},
                }
            )
        return drawn


_EDGES = (" (low edge)", " (high edge)")


def _for_excel(chart: Chart) -> Chart:
    """A chart becomes the nearest that Excel can draw."""
    traces = [replace(t, colour=t.colour or colour(i)) for i, t in enumerate(chart.traces)]
    if chart.kind == "steps":
        heights = tuple(traces[1::2])
        return replace(chart, kind="bar", traces=heights, x_label="")
    if chart.kind == "tornado":
        traces = [replace(trace, values=trace.values - chart.centre) for trace in traces]
        if chart.centre:
            chart = replace(chart, y_label=f"{chart.y_label}, less the central {chart.centre:.4g}")
    if chart.kind == "line":
        traces += [
            Trace(trace.name + ending, edge, trace.colour)
            for trace in traces
            for ending, edge in zip(_EDGES, trace.band or (), strict=False)
        ]
    return replace(chart, traces=tuple(traces))


def _shading(chart: Chart) -> dict[str, object]:
    """Gains and losses are shaded either way from zero, as on the page."""
    if not chart.signed:
        return {"type": "2_color_scale", "min_color": "white", "max_color": colour(4)}
    sizes = np.abs([trace.values for trace in chart.traces])
    reach = float(np.max(sizes[np.isfinite(sizes)], initial=0)) or 1.0
    scale: dict[str, object] = {"type": "3_color_scale"}
    for end, value, ink in zip(("min", "mid", "max"), (-reach, 0, reach), DIVERGING, strict=True):
        scale |= {f"{end}_type": "num", f"{end}_value": value, f"{end}_color": ink}
    return scale


def _height(chart: Chart) -> int:
    return (
        max(HEIGHT, 120 + 20 * len(chart.x)) if chart.kind == "bar" and chart.x_is_text else HEIGHT
    )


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
