"""Workers sit on a square torus, one to a site, and all decide at once.

A site is a place among acquaintances, not on a map: a worker changes sector but never site. The
lattice is an array of flags, true for urban, so a step is a few passes over one byte a worker.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import Field

from cgemig.core.arrays import Flags, Floats
from cgemig.core.options import Fraction, Options, Seed
from cgemig.two_sector.markets import Market

Steps = Annotated[int, Field(ge=1, le=100_000, description="steps to run")]
Tail = Annotated[
    float,
    Field(
        gt=0, le=1, description="the part of the run that the figures average; it is the last part"
    ),
]
Lots = NDArray[np.uint32]

OFFSETS = ((0, 1), (1, 0), (0, -1), (-1, 0), (1, 1), (1, -1), (-1, 1), (-1, -1))
PICTURE_SIDE = 128  # the replay shows a corner of a larger lattice, to keep the page small
MOST_PICTURES = 150


class Lattice(Options):
    L: int = Field(
        default=500, ge=3, le=20_000, description="the side of the lattice; L x L workers"
    )
    a: Fraction = Field(default=0.1, description="the chance that a worker reviews in a step")
    initial_urban_share: Fraction = Field(
        default=0.2, description="the share of workers who start in town, at random sites"
    )
    neighbours: Literal["4", "8"] = Field(
        default="4", description="each worker's neighbours; the nearest, or the diagonals too"
    )
    steps: Steps = 100
    tail: Tail = 0.3
    seed: Seed = 1

    def around(self, values: NDArray[Any]) -> list[NDArray[Any]]:
        return around(values, int(self.neighbours))

    def draw_lots(self, random: np.random.Generator) -> Lots:
        """Each worker gets 32 random bits, which come several times faster than floats."""
        bits = np.asarray(random.bit_generator.random_raw((self.L**2 + 1) // 2))
        return bits.view(np.uint32)[: self.L**2].reshape(self.L, self.L)


def around(values: NDArray[Any], neighbours: int) -> list[NDArray[Any]]:
    """Each direction gives an array of the value at every site's neighbour."""
    side = len(values)
    wrapped = np.empty((side + 2, side + 2), values.dtype)
    wrapped[1:-1, 1:-1] = values
    wrapped[0, 1:-1], wrapped[-1, 1:-1] = values[-1], values[0]
    wrapped[:, 0], wrapped[:, -1] = wrapped[:, -2], wrapped[:, 1]
    return [
        wrapped[1 + down : 1 + down + side, 1 + right : 1 + right + side]
        for down, right in OFFSETS[:neighbours]
    ]


def wins(lots: Lots, chance: float | Floats) -> Flags:
    """A lot wins with the given chance."""
    bar = chance * 2**32
    return lots < (round(bar) if isinstance(bar, float) else bar)


@dataclass(frozen=True, eq=False)
class History:
    """`series` has a row for the start and for each step; `first` and `last` flag urban sites."""

    series: pd.DataFrame
    first: Flags
    last: Flags
    pictures: dict[int, Flags]
    tail_steps: int

    @property
    def tail(self) -> pd.DataFrame:
        return self.series.iloc[-self.tail_steps :]


def pictured_steps(steps: int) -> set[int]:
    """A short run is pictured at every step, and a long one at even spaces from end to end."""
    return set(np.linspace(0, steps, MOST_PICTURES + 1).round().astype(int).tolist())


def evolve(
    lattice: Lattice,
    market_for: Callable[[int, int], Market],
    movers: Callable[[Flags, Market, np.random.Generator], Flags],
) -> History:
    """`market_for` takes the urban and rural head counts; `movers` flags who changes sector."""
    random = np.random.Generator(np.random.SFC64(lattice.seed))
    workers = lattice.L**2
    in_town = round(lattice.initial_urban_share * workers)
    sites = np.zeros(workers, dtype=np.bool_)
    sites[:in_town] = True
    random.shuffle(sites)
    urban = first = sites.reshape(lattice.L, lattice.L)

    pictured = pictured_steps(lattice.steps)
    rows, pictures, arrived, left = [], {}, 0, 0
    for step in range(lattice.steps + 1):
        # An empty sector would pay an infinite wage, so wages count one worker in it.
        market = market_for(max(in_town, 1), max(workers - in_town, 1))
        flows = {"to_town": arrived / workers, "to_country": left / workers}
        rows.append(market.figures() | {"urban_share": in_town / workers} | flows)
        if step in pictured:
            pictures[step] = urban[:PICTURE_SIDE, :PICTURE_SIDE].copy()
        if step < lattice.steps:
            moving = movers(urban, market, random)
            left = int(np.count_nonzero(moving & urban))
            arrived = int(np.count_nonzero(moving)) - left
            urban = urban ^ moving
            in_town += arrived - left
    series = pd.DataFrame(rows).rename_axis("step")
    return History(series, first, urban, pictures, max(1, round(lattice.tail * lattice.steps)))
