"""Puts each bubble's name on a side where it covers no other name."""

import numpy as np

from cgemig.core.arrays import Floats, ratio

WIDE = (900, 420)  # pixels, roughly, that the bubbles span in a chart as wide as the page
LETTER, LINE = 6, 13  # pixels
SIDES = {
    "top center": (0, 1),
    "bottom center": (0, -1),
    "middle right": (1, 0),
    "middle left": (-1, 0),
    "top right": (1, 1),
    "top left": (-1, 1),
    "bottom right": (1, -1),
    "bottom left": (-1, -1),
}


def free_sides(across: Floats, up: Floats, diameters: Floats, names: list[str]) -> list[str]:
    """Each name takes the side, in Plotly's words, that overlaps least with all else."""
    points = np.column_stack([across, up])
    centres = ratio(points, np.ptp(points, axis=0)) * WIDE
    boxes = [
        (centre, np.full(2, size / 3)) for centre, size in zip(centres, diameters, strict=True)
    ]
    chosen = []
    for centre, diameter, name in zip(centres, diameters, names, strict=True):
        half = np.array([LETTER * len(name), LINE]) / 2
        places = centre + np.array(list(SIDES.values())) * (half + diameter / 2 + 1)
        overlap = sum(
            np.clip(half + extent - np.abs(places - other), 0, 2 * half).prod(axis=1)
            for other, extent in boxes
        )
        best = int(np.argmin(overlap))
        boxes.append((places[best], half))
        chosen.append(list(SIDES)[best])
    return chosen
