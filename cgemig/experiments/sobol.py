"""Sobol's indices, through SALib: how much of a result's variance each parameter explains."""

import importlib.util
from collections.abc import Sequence

import numpy as np
import pandas as pd

from cgemig.core.arrays import Floats
from cgemig.core.errors import InputError, Place

SEED = 1  # fixed, so that a larger sample starts with a smaller one's draws
FEWEST_SAMPLES = 4
NOISE = 1e-7  # a result that varies by less than this share of itself does not vary
COLUMNS = {"S1": "alone", "S1_conf": "alone, +/-", "ST": "in all", "ST_conf": "in all, +/-"}


def sobol_design(groups: Sequence[str], samples: int) -> Floats:
    """Each draw has a row, which says what share of its draws each parameter lies above.

    `groups` names each parameter's group, whose members get one index together. A sample is two
    more rows than there are groups.
    """
    if not samples:
        return np.zeros((0, len(groups)))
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

    problem = _problem(len(groups)) | {"groups": list(groups)}
    return np.asarray(sample(problem, samples, calc_second_order=False, seed=SEED))


def sobol_indices(parameters: int, results: Floats) -> pd.DataFrame:
    """Each parameter, or group of them, gets a row of indices, from a result for each draw.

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
