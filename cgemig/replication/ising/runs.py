"""The runs behind the Ising paper's figures. Several figures share a run, so each is kept."""

from collections.abc import Sequence
from functools import cache

import numpy as np
import pandas as pd

from cgemig.agents.lattice import ising

SIDES = (100, 200, 300, 400, 500)
TABLE_1 = pd.DataFrame(
    {"A": [1.064, 1.061, 1.061, 1.064, 1.066], "theta": [0.032, 0.031, 0.031, 0.032, 0.032]},
    index=[1.5, 2.0, 2.5, 3.0, 3.5],  # beta
)
AVERAGED_STEPS = 20
WELL_ON_THE_WAY = 0.65  # the urban share by which the transition is timed

PULL = "weight of neighbours over that of wages (J/k)"


def path(**changes: float) -> pd.DataFrame:
    return _path(ising.Parameters.model_validate(changes).model_dump_json())


@cache
def _path(parameters: str) -> pd.DataFrame:
    return ising.simulate(ising.Parameters.model_validate_json(parameters)).series


def settled(**changes: float) -> pd.Series:
    return path(**changes).iloc[-AVERAGED_STEPS:].mean()


def settled_by(key: str, values: Sequence[float], **fixed: float) -> pd.DataFrame:
    return pd.DataFrame([settled(**fixed, **{key: value}) for value in values], index=values)


def transition_steps(key: str, values: Sequence[float]) -> pd.Series:
    shares = [path(**{key: value})["urban_share"] for value in values]
    steps = [share.index[share >= WELL_ON_THE_WAY].min() for share in shares]
    return pd.Series(steps, index=values, dtype=float)


def power_law(beta: float) -> dict[str, float]:
    """Eq. 21, n_u = A (1/N)^theta, is fitted by least squares in logarithms."""
    shares = settled_by("L", SIDES[1:], beta=beta)["urban_share"]
    theta, log_a = np.polyfit(-2 * np.log(shares.index), np.log(shares), 1)
    return {"A": float(np.exp(log_a)), "theta": float(theta)}
