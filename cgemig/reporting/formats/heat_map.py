"""A grid of shaded cells. One with named columns is read like a table, from the top."""

from typing import Any

import numpy as np

from cgemig.core.arrays import Floats
from cgemig.core.exhibit import Chart, decimals_for, label_of
from cgemig.reporting.colours import DIVERGING
from cgemig.reporting.text import number, plotly_text

Json = dict[str, Any]
MOST_COLUMNS = 24  # with more, the longer list of names runs down the page
MOST_WRITTEN = 2000  # cells; a larger grid shows its figures on hovering
ON_THE_SCALE = 0.95  # of the cells; the few beyond would leave all the others pale


def heat_map(chart: Chart) -> tuple[list[Json], Json]:
    values = np.array([trace.values for trace in chart.traces], float)
    values[~np.isfinite(values)] = np.nan
    across = ([plotly_text(label_of(x)) for x in chart.x], chart.x_label)
    down = ([plotly_text(trace.name) for trace in chart.traces], chart.y_label)
    if chart.x_is_text and len(chart.x) > max(MOST_COLUMNS, len(chart.traces)):
        across, down, values = down, across, values.T
    scale: Json = _about_zero(values) if chart.signed else {"colorscale": "Cividis"}
    bar: Json = {"title": {"text": plotly_text(chart.cell_unit, 40)}, "thickness": 12}
    bar |= scale.pop("colorbar", {})
    cells = {"type": "heatmap", "x": across[0], "y": down[0], "colorbar": bar} | scale
    cells |= {"z": np.where(np.isnan(values), np.array(None), values).tolist()}
    xaxis, yaxis = (
        {"type": "category", "showgrid": False, "title": {"text": label, "standoff": 8}}
        for label in (plotly_text(across[1], 48), plotly_text(down[1], 48))
    )
    layout: Json = {"xaxis": xaxis, "yaxis": yaxis, "showlegend": False}
    if not chart.x_is_text:
        bar["title"]["side"] = "right"
        return [cells], layout

    largest = np.nanmax(np.abs(values), initial=0)
    figure = f"%{{z:{'+' if chart.signed else ''},.{_decimals(largest, chart.signed)}f}}"
    cells |= {"xgap": 1, "ygap": 1, "hoverongaps": False}
    cells["hovertemplate"] = f"%{{y}}<br>%{{x}}<br>{figure}<extra></extra>"
    if values.size <= MOST_WRITTEN:
        cells |= {"texttemplate": figure, "textfont": {"size": 11}}
    bar["title"]["side"] = "top"
    bar |= {"orientation": "h", "lenmode": "pixels", "len": 280, "thickness": 10}
    bar |= {"xref": "container", "yref": "container", "x": 0.5, "y": 1, "yanchor": "top"}
    xaxis |= {"side": "top", "dtick": 1}
    yaxis |= {"autorange": "reversed", "dtick": 1, "ticklabelstandoff": 4}
    row = 32 if len(values) <= 12 else 19 if len(values) <= 60 else 15
    return [cells], layout | {"height": 140 + row * len(values), "margin": {"t": 10, "b": 10}}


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
        f"{low} or less" if (values < -reach).any() else low,
        f"{high} or more" if (values > reach).any() else high,
    ]
    return {
        "colorscale": [[i / 2, stop] for i, stop in enumerate(DIVERGING)],
        "zmin": -reach,
        "zmax": reach,
        "colorbar": {"tickvals": [-reach, 0, reach], "ticktext": [ends[0], "0", ends[1]]},
    }
