"""What Excel's number format says that a number is."""

import re
from collections.abc import Callable

from cgemig.sheets.book import DATE, Percent, Value

Reading = Callable[[str | float], Value]

_BUILT_IN_PERCENTS = {9, 10}
_BUILT_IN_DATES = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|general|standard', re.IGNORECASE)


def reading_of(format_id: int, code: str | None) -> Reading:
    """A format says how to take a number. A built-in one has no code in the file."""
    symbols = _LITERALS.sub("", code or "").casefold()
    if "%" in symbols or (not code and format_id in _BUILT_IN_PERCENTS):
        return Percent
    if re.search("[dmyhs]", symbols) or (not code and format_id in _BUILT_IN_DATES):
        return lambda _: DATE
    return float
