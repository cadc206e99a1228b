"""Charts as Plotly's JSON. Plain dictionaries: its Python classes take a second to load."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from cgemig.core.exhibit import Cell, Chart, Trace
from cgemig.reporting.colours import GREY, INK, RULE, colour, faint
from cgemig.reporting.formats.bubble_labels import WIDE, free_sides
from cgemig.reporting.formats.heat_map import heat_map
from cgemig.reporting.formats.map_figures import arrows, shaded
from cgemig.reporting.formats.marks import with_marks
from cgemig.reporting.text import plotly_text

Json = dict[str, Any]
Drawing = tuple[list[Json], Json]  # the traces, and what they add to the layout

SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x", "triangle-down", "star", "cross")
MOST_MARKED_POINTS = 40
HEIGHT = 380
YEARS = ("year", "last year", "year added")  # an axis of these has no commas and no halves


def figure(chart: Chart) -> Json:
    data, own = _DRAW[chart.kind](chart)
    layout: Json = {
        "template": {},
        "height": HEIGHT,
        "font": {"family": "system-ui, Segoe UI, Arial, sans-serif", "size": 12, "color": INK},
        "margin": {"l": 60, "r": 16, "t": 30, "b": 50},
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "maxheight": 1},
        "showlegend": len(chart.traces) > 1,
        "hoverlabel": {"namelength": -1},
        "xaxis": _axis(chart.x_label, chart.log_x),
        "yaxis": _axis(chart.y_label, chart.log_y),
    }
    for key, value in own.items():
        layout[key] = layout[key] | value if isinstance(layout.get(key), dict) else value
    layout["height"] = chart.height or layout["height"]
    return {"data": data, "layout": with_marks(chart, layout)}


def _values(cells: Iterable[Cell]) -> list[Cell | None]:
    return [
        plotly_text(c) if isinstance(c, str) else float(c) if math.isfinite(c) else None
        for c in cells
    ]


def _labels(chart: Chart, width: int = 200) -> list[str]:
    return [plotly_text(x if isinstance(x, str) else f"{x:g}", width) for x in chart.x]


def _axis(label: str, log: bool) -> Json:
    axis = {
        "title": {"text": plotly_text(label, 48), "standoff": 8},
        "automargin": True,
        "gridcolor": RULE,
        "zerolinecolor": GREY,
        "exponentformat": "power",
        "minexponent": 9,
    }
    logarithmic = {"type": "log", "dtick": "D2", "tickformat": ",~r"}
    return axis | logarithmic if log else axis


def _coloured(chart: Chart) -> list[tuple[Trace, str]]:
    return [(trace, trace.colour or colour(i)) for i, trace in enumerate(chart.traces)]


def _lines(chart: Chart) -> Drawing:
    x, data = _values(chart.x), []
    marked = len(x) == 1 or (len(chart.traces) > 2 and len(x) <= MOST_MARKED_POINTS)
    mode = "markers" if chart.kind == "scatter" else "lines+markers" if marked else "lines"
    for i, (trace, ink) in enumerate(_coloured(chart)):
        shared = {"type": "scatter", "x": x, "legendgroup": str(i)}
        for edge, fill in zip(trace.band or (), ("none", "tonexty"), strict=False):
            hidden = {"mode": "lines", "line": {"width": 0}, "showlegend": False, "hoverinfo": "y"}
            data.append(
                shared | hidden | {"y": _values(edge), "fill": fill, "fillcolor": faint(ink, 0.2)}
            )
        data.append(
            shared
            | {
                "name": plotly_text(trace.name),
                "y": _values(trace.values),
                "mode": mode,
                "line": {"color": ink, "width": 2, "dash": "dash" if trace.dashed else "solid"},
                "marker": {"color": ink, "size": 6, "symbol": SYMBOLS[i % len(SYMBOLS)]},
                "connectgaps": True,
            }
        )
    across: Json = {"type": "category"} if chart.x_is_text else {}
    if chart.x_label.lower() in YEARS and not chart.x_is_text:
        across = {"tickformat": "d"} | ({"dtick": 1} if len(x) < 9 else {})
    return data, {"xaxis": across, "yaxis": {} if chart.log_y else _readable_numbers(chart)}


def _readable_numbers(chart: Chart) -> Json:
    largest = max((np.nan_to_num(np.abs(t.values)).max(initial=0) for t in chart.traces), default=0)
    return {"tickformat": ",~f"} if largest >= 1000 else {}


def _bars(chart: Chart) -> Drawing:
    """Named bars lie on their side, so that long names can be read."""
    lying = chart.x_is_text
    along, size = ("y", "x") if lying else ("x", "y")
    outline = 0.5 if chart.kind == "stacked" else 0  # it would hide a thin bar that stands alone
    data = []
    for trace, ink in _coloured(chart):
        inks = list(chart.x_colours) if chart.x_colours and len(chart.traces) == 1 else ink
        bar: Json = {
            "type": "bar",
            "name": plotly_text(trace.name),
            "orientation": "h" if lying else "v",
            along: _labels(chart, 36) if lying else _values(chart.x),
            size: _values(trace.values - chart.centre),
            "marker": {"color": inks, "line": {"color": "white", "width": outline}},
        }
        if chart.kind == "tornado":
            bar["base"] = chart.centre
        if trace.band:
            low, high = _values(trace.values - trace.band[0]), _values(trace.band[1] - trace.values)
            bar[f"error_{size}"] = {"array": high, "arrayminus": low, "color": GREY, "width": 3}
        data.append(bar)
    modes = {"stacked": "relative", "tornado": "overlay"}
    layout: Json = {"barmode": modes.get(chart.kind, "group"), "legend": {"traceorder": "normal"}}
    if lying:
        bars = len(chart.x) * (len(chart.traces) if chart.kind == "bar" else 1)
        layout["height"] = max(HEIGHT if bars > 3 else 260, 110 + 12 * bars + 10 * len(chart.x))
        layout["xaxis"] = _axis(chart.y_label, chart.log_y) | _readable_numbers(chart)
        names = {"type": "category", "autorange": "reversed", "ticklabelstandoff": 4, "dtick": 1}
        layout["yaxis"] = _axis(chart.x_label, False) | names
    return data, layout


def _flows(chart: Chart) -> Drawing:
    """Origins are on the left and destinations on the right, so flows both ways stay apart."""
    flows = np.array([trace.values for trace in chart.traces]).T
    origins, destinations = np.nonzero(flows > 0)
    inks = chart.x_colours
    sizes = (*flows.sum(axis=1), *flows.sum(axis=0))
    names = [f"{name}: {size:,.0f}" for name, size in zip(_labels(chart) * 2, sizes, strict=True)]
    diagram = {
        "type": "sankey",
        "valueformat": ",.0f",
        "arrangement": "fixed",
        "textfont": {"shadow": "none"},  # a shadow prints as copies of its label
        "node": {"label": names, "color": [*inks, *inks], "pad": 16, "line": {"width": 0}},
        "link": {
            "source": origins.tolist(),
            "target": (destinations + len(chart.x)).tolist(),
            "value": flows[origins, destinations].tolist(),
            "color": [faint(inks[origin], 0.35) for origin in origins],
        },
    }
    top = {"y": 1.02, "yanchor": "bottom", "xref": "paper", "yref": "paper", "showarrow": False}
    ends = [top | {"x": 0, "text": "From"}, top | {"x": 1, "text": "To"}]
    ends.append(top | {"x": 0.5, "text": plotly_text(chart.y_label)})
    room = {"margin": {"l": 16, "b": 20}, "height": max(HEIGHT, 34 * len(chart.x))}
    return [diagram], room | {"annotations": ends, "showlegend": False}


def _bubbles(chart: Chart) -> Drawing:
    across, up, area = (trace.values for trace in chart.traces)
    sizes = 50 * np.sqrt(area / area.max())
    bubbles = {
        "type": "scatter",
        "mode": "markers+text",
        "x": _values(across),
        "y": _values(up),
        "text": _labels(chart),
        "textposition": free_sides(across, np.log(np.maximum(up, 1e-9)), sizes, _labels(chart)),
        "textfont": {"size": 10},
        "cliponaxis": False,
        "marker": {
            "size": _values(sizes),
            "color": faint(GREY, 0.45),
            "line": {"color": INK, "width": 1},
        },
    }
    layout = {"showlegend": False, "margin": {"r": 40}, "height": WIDE[1] + 100}
    return [bubbles], layout | {"yaxis": {"tickformat": ",~r"}}


def _steps(chart: Chart) -> Drawing:
    """Each name is a step as wide as its share and as high as its level."""
    data = []
    for widths, heights in zip(chart.traces[::2], chart.traces[1::2], strict=True):
        edges = np.concatenate([[0], np.cumsum(widths.values)])
        line = {"color": heights.colour, "dash": "dash" if heights.dashed else "solid"}
        data.append(
            {
                "type": "scatter",
                "mode": "lines",
                "name": plotly_text(heights.name),
                "x": _values(np.repeat(edges, 2)[1:-1]),
                "y": _values(np.repeat(heights.values, 2)),
                "text": np.repeat(_labels(chart), 2).tolist(),
                "line": line,
            }
        )
    upright = {"textangle": -90, "yanchor": "top", "showarrow": False, "font": {"size": 10}}
    places = zip(_labels(chart), edges[1:] - widths.values / 2, widths.values, strict=True)
    names = [
        upright | {"text": name, "x": float(x), "y": 0.98, "yref": "paper"}
        for name, x, width in places
        if width > 2  # per cent; a narrower step has no room, and is named on hovering
    ]
    scale = {} if chart.log_y else {"rangemode": "tozero"}
    return data, {"annotations": names, "yaxis": scale | _readable_numbers(chart), "height": 460}


_DRAW: dict[str, Callable[[Chart], Drawing]] = {
    "line": _lines,
    "scatter": _lines,
    "bar": _bars,
    "stacked": _bars,
    "tornado": _bars,
    "heatmap": heat_map,
    "flows": _flows,
    "bubbles": _bubbles,
    "steps": _steps,
    "map": shaded,
    "arrows": arrows,
}
