"""Figures as a sentence carries them."""

import re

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


def amount(value: float, unit: str, economy: Economy) -> str:
    """16,794 of 'R million at base prices' reads 'R 16.8 billion'."""
    currency = economy.currency
    if currency and unit.startswith(economy.unit):
        value *= economy.unit_size
    elif not (currency and unit.startswith(f"{currency} ")):
        return f"{figure(value)} {re.sub(r' at (base|[0-9]+) prices$', '', unit)}"
    size, word = next((scale for scale in SCALES if abs(value) >= scale[0]), (1, ""))
    digits = f"{float(f'{value / size:.3g}'):,g} {word}" if word else figure(value)
    return f"{currency} {digits}"
