"""Ways to print a row of figures, and to ask what shape it has."""

from collections.abc import Iterable

import numpy as np


def listed(values: Iterable[float], decimals: int = 3) -> str:
    return ", ".join(f"{value:z.{decimals}f}" for value in values)


def rises(values: Iterable[float], by: float = 0.0) -> bool:
    """Each value is above the last, by more than `by`."""
    return bool((np.diff(list(values)) > by).all())


def falls(values: Iterable[float]) -> bool:
    return rises(-value for value in values)


def spread(values: Iterable[float]) -> float:
    return float(np.ptp(list(values)))


def near(values: Iterable[float], target: float, tolerance: float) -> bool:
    return all(abs(value - target) <= tolerance for value in values)
