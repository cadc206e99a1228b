"""Figures as a sentence carries them."""

import re

import numpy as np

from cgemig.core.arrays import Floats
from cgemig.core.economy import Economy
from cgemig.reporting.text import number

UNSEEN = 0.0005  # per cent or points; a smaller effect would be printed as zero
SCALES = ((1e12, "trillion"), (1e9, "billion"), (1e6, "million"))


def figure(value: float) -> str:
    """Two digits, or three, are what a sentence can carry."""
    size = abs(value)
    is_tiny = UNSEEN <= size < 0.01
    return number(value, 0 if size >= 100 else 1 if size >= 1 else 3 if is_tiny else 2)


def moved(effect: float, unit: str = "%") -> str:
    if not abs(effect) >= UNSEEN:
        return "unchanged"
    return f"{figure(abs(effect))}{unit} {'higher' if effect > 0 else 'lower'}"


def signed(effect: float, unit: str = "%") -> str:
    if not abs(effect) >= UNSEEN:
        return f"0{unit}"
    return f"{'+' if effect > 0 else '-'}{figure(abs(effect))}{unit}"


def told_apart(one: float, other: float) -> tuple[str, str]:
    """Two rates get a second decimal where they are close."""
    decimals = 1 if abs(one - other) >= 0.3 else 2
    return number(one, decimals), number(other, decimals)


def widest(effect: Floats) -> int | None:
    """The last year can hide a policy that has ended by then. This is the year that shows it."""
    size = np.abs(np.nan_to_num(effect))
    return int(size.argmax()) if size.max() >= max(1.5 * size[-1], 0.01) else None


def three_digits(value: float) -> float:
    return float(f"{value:.3g}")


def count(value: float) -> str:
    """3,874,912 reads '3.87 million'."""
    size, word = next((scale for scale in SCALES if abs(value) >= scale[0]), (1, ""))
    return f"{three_digits(value / size):,g} {word}".strip()


def span(first: int, last: int) -> str:
    return str(first) if first == last else f"{first}-{last}"


def period(first: int, last: int) -> str:
    return f"{'in' if first == last else 'over'} {span(first, last)}"


def amount(value: float, unit: str, economy: Economy) -> str:
    """16,794 of 'R million at base prices' reads 'R 16.8 billion'."""
    currency = economy.currency
    if currency and unit.startswith(economy.unit):
        value *= economy.unit_size
    elif not (currency and unit.startswith(f"{currency} ")):
        return f"{figure(value)} {re.sub(r' at (base|[0-9]+) prices$', '', unit)}"
    return f"{currency} {count(value) if abs(value) >= SCALES[-1][0] else figure(value)}"
