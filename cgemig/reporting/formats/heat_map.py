"""A grid of shaded cells. One with named columns is read like a table, from the top."""

from typing import Any

import numpy as np

from cgemig.core.arrays import Floats
from cgemig.core.decimals import decimals_for
from cgemig.core.exhibit import Chart, label_of
from cgemig.reporting.colours import DIVERGING, faint
from cgemig.reporting.text import number, plotly_text

Json = dict[str, Any]
MOST_COLUMNS = 24  # with more, the longer list of names runs down the page
MOST_WRITTEN = 2000  # cells; a larger grid shows its figures on hovering
ON_THE_SCALE = 0.95  # of the cells; the few beyond would leave all the others pale


def heat_map(chart: Chart) -> tuple[list[Json], Json]:
    values = np.array([trace.values for trace in chart.traces], float)
    values[~np.isfinite(values)] = np.nan
    columns = [plotly_text(label_of(x)) for x in chart.x]
    rows = [plotly_text(trace.name) for trace in chart.traces]
    across, down = chart.x_label, chart.y_label
    if chart.x_is_text and len(columns) > max(MOST_COLUMNS, len(rows)):
        columns, rows, across, down, values = rows, columns, down, across, values.T
    across = ". Colours: ".join(filter(None, (across, chart.cell_unit)))
    cells: Json = {"type": "heatmap", "x": columns, "y": rows}
    cells["z"] = np.where(np.isnan(values), np.array(None), values).tolist()
    cells |= _about_zero(values) if chart.signed else {"colorscale": "Cividis", "colorbar": {}}
    xaxis, yaxis = _axis(across), _axis(down)
    layout: Json = {"xaxis": xaxis, "yaxis": yaxis, "showlegend": False}
    if not chart.x_is_text:
        return [cells], layout

    decimals = _decimals(np.nanmax(np.abs(values), initial=0), chart.signed)
    figure = f"%{{z:,.{decimals}f}}"
    if values.size <= MOST_WRITTEN:
        cells["text"] = [
            [number(v, decimals, chart.signed) for v in row] for row in values.tolist()
        ]
        cells["texttemplate"] = figure = "%{text}"
    if chart.signed:
        cells["textfont"] = {"color": "black"}
    cells |= {"xgap": 1, "ygap": 1, "hoverongaps": False}
    cells["hovertemplate"] = f"%{{y}}<br>%{{x}}<br>{figure}<extra></extra>"
    cells["colorbar"] |= {"orientation": "h", "y": 0, "yanchor": "top", "len": 0.8, "thickness": 10}
    xaxis |= {"side": "top", "dtick": 1, "ticks": ""}
    yaxis |= {"autorange": "reversed", "dtick": 1, "ticks": "", "ticklabelstandoff": 4}
    row = 32 if len(rows) <= 12 else 19 if len(rows) <= 60 else 15  # pixels
    return [cells], layout | {"height": 120 + row * len(rows), "margin": {"t": 10, "b": 10, "r": 4}}


def _axis(label: str) -> Json:
    title = {"text": plotly_text(label, 48), "standoff": 8}
    return {"type": "category", "showgrid": False, "title": title}


def _decimals(largest: float, signed: bool) -> int:
    """Gains and losses are read at a glance, and do with fewer digits than a table has."""
    return min(1, decimals_for([largest])) if signed and largest >= 5 else decimals_for([largest])


def _about_zero(values: Floats) -> Json:
    """No change is white, and a gain is as dark as a loss of the same size."""
    sizes = np.abs(values[np.nan_to_num(values) != 0])
    largest = np.quantile(sizes, ON_THE_SCALE, method="higher") if sizes.size else 1.0
    steps = 10 ** np.floor(np.log10(largest)) * np.array([1, 1.5, 2, 3, 4, 5, 6, 8, 10])
    reach = float(f"{steps[np.argmax(steps >= largest * (1 - 1e-9))]:.2g}")
    decimals = len(f"{reach:.12f}".rstrip("0").partition(".")[2])
    low, high = (number(end, decimals, signed=True) for end in (-reach, reach))
    ends = [
        f"≤ {low}" if (values < -reach).any() else low,
        f"≥ {high}" if (values > reach).any() else high,
    ]
    return {
        "colorscale": [[i / 2, faint(stop, 0.8)] for i, stop in enumerate(DIVERGING)],
        "zmin": -reach,
        "zmax": reach,
        "colorbar": {"tickvals": [-reach, 0, reach], "ticktext": [ends[0], "0", ends[1]]},
    }
