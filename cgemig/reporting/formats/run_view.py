"""The page replays a run from its pictures, which are packed small, and its time series."""

import base64
import math
import zlib

import numpy as np
from numpy.typing import NDArray

from cgemig.core.exhibit import Chart, Playback, Trace
from cgemig.reporting.colours import INK, colour
from cgemig.reporting.formats.figures import Json, figure

WIDEST_LATTICE = 500  # sites; a larger one is sampled, as a screen would show no more
MOST_SERIES = 4
MOST_ROUTES = 12  # in a picture; the moves on any others are given as one sum


def run_view(playback: Playback) -> Json:
    pictures, series = playback.pictures, playback.series.select_dtypes("number")
    places = playback.places or playback.states
    view: Json = {
        "steps": [int(step) for step in playback.steps],
        "states": list(playback.states),
        "colours": [colour(places.index(place)) for place in places],
        "places": list(places),
        "moves": [_busiest(moves) for moves in playback.moves],
        "series": [],
        "title": playback.title,
        "note": playback.note,
        "stepName": playback.step_name,
    }
    steps = tuple(float(step) for step in series.index)
    for name in list(series.columns)[:MOST_SERIES]:
        trace = Trace(str(name), series[name].to_numpy(float), INK)
        chart = Chart("", "", "line", steps, (trace,), playback.step_name, "")
        view["series"].append({"caption": str(name), "figure": figure(chart)})
    if pictures.ndim == 2:
        return view | {"counts": pictures.tolist()}
    counts = [np.bincount(p.ravel(), minlength=len(playback.states)).tolist() for p in pictures]
    stride = math.ceil(max(pictures.shape[1:]) / WIDEST_LATTICE)
    sites = pictures[:, ::stride, ::stride].astype(np.uint8)
    packed = base64.b64encode(zlib.compress(sites.tobytes(), 1)).decode()
    return view | {"counts": counts, "sites": packed, "shape": sites.shape[1:]}


def _busiest(moves: NDArray[np.integer]) -> Json:
    ranked = moves[np.argsort(-moves[:, 2], kind="stable")]
    return {"routes": ranked[:MOST_ROUTES].tolist(), "others": int(ranked[MOST_ROUTES:, 2].sum())}
