"""Sobol's indices, through SALib: how much of a result's variance each parameter explains."""

import importlib.util

import numpy as np
import pandas as pd

from cgemig.core.arrays import Floats
from cgemig.core.errors import InputError, Place

SEED = 1  # fixed, so that a larger sample starts with a smaller one's draws
FEWEST_SAMPLES = 4
NOISE = 1e-7  # a result that varies by less than this share of itself does not vary
COLUMNS = {"S1": "alone", "S1_conf": "alone, +/-", "ST": "in all", "ST_conf": "in all, +/-"}


def sobol_design(parameters: int, samples: int) -> Floats:
    """Each draw has a row, which says how far along its range each parameter lies, from 0 to 1.

    A sample is parameters + 2 rows that belong together.
    """
    if not samples:
        return np.zeros((0, parameters))
    if samples < FEWEST_SAMPLES or samples & (samples - 1):
        raise InputError.at(
            Place(f"--samples {samples}"),
            "Sobol's sequence needs a power of two: give 4, 8, 16, 32 and so on, or 0 for none.",
        )
    if not importlib.util.find_spec("SALib"):
        raise InputError.at(
            Place(),
            "Sobol indices need SALib. Install it with `pip install SALib`, or give --samples 0 "
            "for the tornado chart alone.",
        )
    from SALib.sample.sobol import sample

    return np.asarray(sample(_problem(parameters), samples, calc_second_order=False, seed=SEED))


def sobol_indices(parameters: int, results: Floats) -> pd.DataFrame:
    """Each parameter gets a row of indices, from a result for each draw.

    A sample that has a missing result is left out whole. With too few left, or nothing that
    varies, the indices are missing too.
    """
    from SALib.analyze.sobol import analyze

    samples = results.reshape(-1, parameters + 2)
    whole = samples[np.isfinite(samples).all(axis=1)]
    if len(whole) < FEWEST_SAMPLES or np.ptp(whole) <= NOISE * max(1, np.abs(whole).max()):
        return pd.DataFrame(np.nan, range(parameters), list(COLUMNS.values()))
    found = analyze(_problem(parameters), whole.ravel(), calc_second_order=False, seed=SEED)
    return pd.DataFrame({heading: found[name] for name, heading in COLUMNS.items()})


def _problem(parameters: int) -> dict[str, object]:
    names = [str(number) for number in range(parameters)]
    return {"num_vars": parameters, "names": names, "bounds": [[0.0, 1.0]] * parameters}
