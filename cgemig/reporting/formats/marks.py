"""A chart's labelled points, lines and spans are drawn by Plotly, and become series in Excel."""

from dataclasses import replace
from typing import Any

import numpy as np

from cgemig.core.arrays import Floats
from cgemig.core.exhibit import Chart, Mark, Trace
from cgemig.reporting.colours import INK, faint
from cgemig.reporting.text import plotly_text

Json = dict[str, Any]
LABEL_WIDTH = 32  # characters; a longer label is wrapped, so that it fits on a phone
RADIUS = 4.5  # pixels


def with_marks(chart: Chart, layout: Json) -> Json:
    """The layout keeps whatever shapes and annotations it has. A map draws its own marks."""
    if not chart.marks or chart.ground:
        return layout
    across = [x for x in chart.x if not isinstance(x, str)]
    labels = (_label(mark, min(across), max(across)) for mark in chart.marks)
    return layout | {
        "shapes": [*layout.get("shapes", ()), *map(_shape, chart.marks)],
        "annotations": [*layout.get("annotations", ()), *labels],
    }


def marks_as_traces(chart: Chart) -> Chart:
    """Each mark becomes a trace with rows of its own, below those of the chart."""
    if not chart.marks or chart.ground:
        return chart
    across = [x for x in chart.x if not isinstance(x, str)]
    heights = np.concatenate([trace.values for trace in chart.traces])
    box = (min(across), max(across), np.nanmin(heights), np.nanmax(heights))
    corners = [_corners(mark, *box) for mark in chart.marks]
    x = (*chart.x, *(x for own in corners for x, _ in own))

    def placed(values: list[float], start: int) -> Floats:
        column = np.full(len(x), np.nan)
        column[start : start + len(values)] = values
        return column

    traces = [replace(trace, values=placed(list(trace.values), 0)) for trace in chart.traces]
    start = len(chart.x)
    for mark, own in zip(chart.marks, corners, strict=True):
        traces.append(Trace(mark.label, placed([y for _, y in own], start), dashed=True))
        start += len(own)
    return replace(chart, x=x, traces=tuple(traces), marks=())


def _corners(
    mark: Mark, first: float, last: float, low: float, high: float
) -> list[tuple[float, float]]:
    if mark.y is not None:
        return [(first, mark.y), (last, mark.y)] if mark.x is None else [(mark.x, mark.y)]
    assert mark.x is not None
    far_side = [] if mark.to_x is None else [(mark.to_x, high), (mark.to_x, low)]
    return [(mark.x, low), (mark.x, high), *far_side]


def _shape(mark: Mark) -> Json:
    if mark.x is not None and mark.y is not None and mark.to_x is None:
        centre = {"xanchor": mark.x, "yanchor": mark.y, "xsizemode": "pixel", "ysizemode": "pixel"}
        box = {"x0": -RADIUS, "x1": RADIUS, "y0": -RADIUS, "y1": RADIUS}
        return {"type": "circle", "fillcolor": INK, "line": {"color": "white"}} | centre | box
    across: Json = {"x0": mark.x, "x1": mark.x if mark.to_x is None else mark.to_x}
    if mark.x is None:
        across = {"xref": "paper", "x0": 0, "x1": 1}
    up = {"yref": "paper", "y0": 0, "y1": 1} if mark.y is None else {"y0": mark.y, "y1": mark.y}
    if mark.to_x is None:
        return {"type": "line", "line": {"color": INK, "width": 1, "dash": "dot"}} | across | up
    shaded = {"fillcolor": faint(INK, 0.09), "line": {"width": 0}, "layer": "below"}
    return {"type": "rect"} | shaded | across | up


def _label(mark: Mark, first: float, last: float) -> Json:
    label: Json = {
        "text": plotly_text(mark.label, LABEL_WIDTH),
        "showarrow": False,
        "font": {"size": 11},
        "bgcolor": "rgba(255,255,255,0.85)",
    }
    label |= _across(mark, first, last)
    if mark.y is None:
        edge = {"y": 0, "yanchor": "bottom"} if mark.below else {"y": 1, "yanchor": "top"}
        return label | {"yref": "paper"} | edge
    side = {"yanchor": "top", "yshift": -4} if mark.below else {"yanchor": "bottom", "yshift": 4}
    return label | {"y": mark.y} | side


def _across(mark: Mark, first: float, last: float) -> Json:
    """A label near the edge runs towards the middle of the chart, so that it is not cut."""
    if mark.x is None:
        end = {"x": 0, "xanchor": "left"} if mark.left else {"x": 1, "xanchor": "right"}
        return {"xref": "paper"} | end
    to_x = mark.x if mark.to_x is None else mark.to_x
    off_centre = (mark.x + to_x - first - last) / 2
    if mark.y is not None and abs(off_centre) < 0.3 * (last - first):
        return {"x": mark.x, "xanchor": "center"}
    if off_centre > 0:
        return {"x": to_x, "xanchor": "right", "xshift": -3}
    return {"x": mark.x, "xanchor": "left", "xshift": 3}
