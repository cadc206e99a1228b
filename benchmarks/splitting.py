"""The same economy with more regions, for checks that its size changes nothing but the time."""

from dataclasses import replace

import numpy as np

from cgemig.core.economy import Economy
from cgemig.sam.regionalise import Part, Plan, Row, regionalise


def split(economy: Economy, count: int) -> Economy:
    """Each region becomes a group of `count` identical parts, named north_1, north_2, ..."""
    parts = tuple(
        Part(replace(region, name=f"{region.name}_{n}", public_capital_share=None), region.name)
        for region in economy.regions
        for n in range(1, count + 1)
    )
    return regionalise(economy, Plan(parts, (Row("activity", np.ones(len(parts))),)))
