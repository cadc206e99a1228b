"""How far figures are rounded: one rule for sentences, and one for tables."""

import math
from collections.abc import Iterable

UNSEEN = 0.0005  # per cent or points; a smaller effect would be printed as zero
SLIGHT = 0.005  # per cent or points; a smaller effect is no finding


def sentence_decimals(value: float) -> int:
    """A sentence carries two digits or three: 116, 16.8, 4.5, 0.26 and 0.004."""
    size = abs(value)
    if size >= 0.995:
        return 0 if size >= 99.95 else 1
    return 3 if UNSEEN <= size < 0.0095 else 2


def figure(value: float) -> str:
    """The value as a sentence gives it. A large one keeps its first three digits."""
    rounded = float(f"{value:.3g}") if abs(value) >= 1000 else value
    return f"{rounded:z,.{sentence_decimals(value)}f}"


def decimals_for(cells: Iterable[float | str]) -> int:
    """A table's column has enough decimals to read the largest of its figures."""
    sizes = [abs(cell) for cell in cells if not isinstance(cell, str) and math.isfinite(cell)]
    largest = max(sizes, default=0.0)
    for at_least, decimals in ((1000, 0), (100, 1), (0.1, 2), (0.01, 3), (5e-5, 4)):
        if largest >= at_least:
            return decimals
    return 2
