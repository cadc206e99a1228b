"""Maps on plain axes, since Plotly's own maps fetch their outlines from the network."""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from cgemig.core.arrays import Floats
from cgemig.core.decimals import decimals_for
from cgemig.core.exhibit import Chart, Ground, Mark
from cgemig.reporting.colours import DIVERGING, GREY, INK, LESS, MORE, faint
from cgemig.reporting.formats.crowded_dots import moved_apart
from cgemig.reporting.text import number, plotly_text

Json = dict[str, Any]
LAND = "#F3F4F6"
HEIGHT = 440
SPAN = 400  # pixels, about, that a map's longer side takes on the page
ALONG = (0.2, 0.35, 0.5, 0.65, 0.8)  # of an arrow's length, where hovering names it


def shaded(chart: Chart) -> tuple[list[Json], Json]:
    """One trace is drawn on a scale of colour around zero, and several each in their own."""
    ground, values = _ground(chart), chart.traces[0].values
    if chart.traces[0].colour:
        own = [chart.traces[i] for i in np.nan_to_num([t.values for t in chart.traces]).argmax(0)]
        inks, texts = [trace.colour for trace in own], [plotly_text(x) for x in map(str, chart.x)]
        keys = [_key(trace.name, {"marker": {"color": trace.colour}}) for trace in chart.traces]
    else:
        reach = float(np.nan_to_num(np.abs(values)).max()) or 1.0
        inks, decimals = [_ink(value / reach) for value in values], decimals_for(values)
        texts = [
            plotly_text(f"{x}: {number(value, decimals, True)}")
            for x, value in zip(chart.x, values, strict=True)
        ]
        keys = [_colour_bar(chart.y_label, reach)]
    places = sorted(ground.places, key=lambda place: -place[3])  # small dots lie on large ones
    at, sizes = _dots(ground)
    dots = {
        "x": at[:, 0].tolist(),
        "y": at[:, 1].tolist(),
        "text": [f"{plotly_text(p[4])}<br>{texts[p[0]]}".removeprefix("<br>") for p in places],
        "marker": {
            "color": [inks[place[0]] for place in places],
            "size": sizes.tolist(),
            "opacity": 1,
            "line": {"color": GREY, "width": 0.5},
        },
    }
    moved = {place[1:3]: own for place, own in zip(places, at.tolist(), strict=True)}
    names = [_names(chart.marks, moved)] if chart.marks else []
    return [*_areas(ground, inks, texts), _marks(dots), *names, *keys], _layout(ground)


@lru_cache(maxsize=1)  # a report's maps share their ground
def _dots(ground: Ground) -> tuple[Floats, Floats]:
    """The dots, from the largest, have these positions in degrees and diameters in pixels."""
    places = sorted(ground.places, key=lambda place: -place[3])
    if not places:
        return np.empty((0, 2)), np.empty(0)
    largest = 12 + 26 / len(places) ** 0.25
    if any(area.owner is not None for area in ground.areas):  # dots stand for tiny regions
        largest = 9
    at, weights = np.array([p[1:3] for p in places]), np.array([p[3] for p in places])
    sizes = np.maximum(6, largest * np.sqrt(weights / weights[0])).round(1)
    low, high, stretch = _frame(ground)
    pixels = np.array([1, stretch])  # to a degree, across and up
    pixels *= SPAN / ((high - low) * pixels).max()
    return (moved_apart(at * pixels, sizes) / pixels).round(4), sizes


def _names(marks: Sequence[Mark], moved: Mapping[Any, list[float]]) -> Json:
    """Each name stands at a small point on its place, where labels.js finds it a free side."""
    x, y = zip(*(moved.get((mark.x, mark.y), (mark.x, mark.y)) for mark in marks), strict=True)
    words = {"text": [plotly_text(mark.label) for mark in marks], "textposition": "top center"}
    look = {"textfont": {"size": 11, "weight": 600}, "marker": {"color": INK, "size": 4}}
    passive = {"mode": "markers+text", "hoverinfo": "skip", "cliponaxis": False}
    return _marks({"x": x, "y": y} | words | look | passive)


def arrows(chart: Chart) -> tuple[list[Json], Json]:
    ground, flows = _ground(chart), np.array([trace.values for trace in chart.traces]).T
    at, names = np.array([place[1:3] for place in ground.places]), [*map(str, chart.x)]
    reach, decimals = np.abs(flows).max(), decimals_for(flows.ravel())
    drawn, along, texts = [], [], []
    for o, d in sorted(np.argwhere(flows).tolist(), key=lambda route: -abs(flows[*route])):
        way = at[d] - at[o]
        aside = 0.03 * np.array([way[1], -way[0]])  # flows both ways lie side by side
        tail, head = at[o] + aside + 0.06 * way, at[d] + aside - 0.06 * way
        drawn.append(_arrow(tail, head, float(flows[o, d] / reach)))
        along += [(tail + part * (head - tail)).round(4).tolist() for part in ALONG]
        text = plotly_text(f"{names[o]} to {names[d]}: {number(flows[o, d], decimals)}")
        texts += [text] * len(ALONG)
    x, y = zip(*along, strict=True)
    ends = {"x": at[:, 0].tolist(), "y": at[:, 1].tolist(), "text": [*map(plotly_text, names)]}
    ends |= {"mode": "markers+text", "textposition": "top center", "textfont": {"size": 10}}
    widest = f"Widest: {number(reach, decimals)} {chart.y_label}"
    keys = [_key(widest, {"marker": {"color": "white"}})]
    if (flows < 0).any():
        keys += [
            _key(name, {"marker": {"color": c}}) for name, c in (("More", MORE), ("Less", LESS))
        ]
    data = [
        *_areas(ground, [], []),
        *drawn,
        _marks({"x": x, "y": y, "text": texts, "marker": {"opacity": 0, "size": 10}}),
        _marks(ends | {"marker": {"color": INK, "size": 5}}),
    ]
    return [*data, *keys], _layout(ground)


def _arrow(tail: Floats, head: Floats, share: float) -> Json:
    """An arrow is a trace, since Plotly's own arrows would cover the names of places."""
    ink, width = faint(MORE if share > 0 else LESS, 0.65), 1 + 6 * abs(share)
    tip = {"symbol": "arrow", "angleref": "previous", "size": 6 + 2 * width, "color": ink}
    line = {"color": ink, "width": width, "backoff": 5 + 2 * width}
    x, y = np.c_[tail, head].tolist()
    own = {"mode": "lines+markers", "hoverinfo": "skip", "line": line, "marker": tip}
    return _marks({"x": x, "y": y} | own)


def _ground(chart: Chart) -> Ground:
    return chart.ground or Ground((), ())


def _ink(position: float) -> str:
    """The position is from -1 to 1."""
    if math.isnan(position):
        return GREY
    stops = np.array([list(bytes.fromhex(stop[1:])) for stop in DIVERGING])
    return "#" + bytes(round(np.interp(position, (-1, 0, 1), own)) for own in stops.T).hex()


def _marks(own: Json) -> Json:
    return {"type": "scatter", "mode": "markers", "hoverinfo": "text", "showlegend": False} | own


def _key(name: str, own: Json) -> Json:
    return _marks({"x": [None], "y": [None], "name": plotly_text(name), "showlegend": True} | own)


def _colour_bar(unit: str, reach: float) -> Json:
    bar = {"title": {"text": plotly_text(unit, 48), "side": "right"}, "thickness": 12, "len": 0.8}
    scale = {"colorscale": [[i / 2, stop] for i, stop in enumerate(DIVERGING)], "showscale": True}
    marker = scale | {"color": [0], "cmin": -reach, "cmax": reach, "colorbar": bar}
    return _key("", {"marker": marker, "showlegend": False})


def _areas(ground: Ground, inks: list[str], texts: list[str]) -> list[Json]:
    drawn = []
    for area in ground.areas:
        own: Json = {"fillcolor": "white" if area.is_hole else LAND, "hoverinfo": "skip"}
        if area.is_hole:  # or hovering would name the region around it
            own |= {"hoverinfo": "none", "hoveron": "fills"}
        if area.owner is not None:
            own = {"fillcolor": inks[area.owner], "text": texts[area.owner], "hoveron": "fills"}
        points = {"x": area.ring[:, 0].tolist(), "y": area.ring[:, 1].tolist()}
        outline = {"mode": "lines", "fill": "toself", "line": {"color": GREY, "width": 0.5}}
        drawn.append(_marks(points | outline | own))
    return drawn


def _frame(ground: Ground) -> tuple[Floats, Floats, float]:
    """The map has these two corners, and a degree of latitude is this much longer than one of
    longitude in its middle."""
    points: Floats = np.vstack([*(a.ring for a in ground.areas), *(p[1:3] for p in ground.places)])
    low, high = points.min(axis=0), points.max(axis=0)
    room = (0.03 if ground.areas else 0.15) * max((high - low).max(), 0.1)
    stretch = 1 / max(math.cos(math.radians((low[1] + high[1]) / 2)), 0.1)
    return low - room, high + room, stretch


def _layout(ground: Ground) -> Json:
    low, high, stretch = _frame(ground)
    across, up = ({"visible": False, "range": ends} for ends in np.c_[low, high].tolist())
    return {
        "xaxis": across,
        "yaxis": up | {"scaleanchor": "x", "scaleratio": stretch},
        "height": HEIGHT,
        "showlegend": True,
        "hovermode": "closest",
        "hoverdistance": 1,  # pixels; by default a dot is named from 20 away, over another place
        "legend": {"itemclick": False, "itemdoubleclick": False},
        "margin": {"l": 4, "r": 4, "b": 4},
    }
