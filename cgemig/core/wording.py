"""The phrases from which a shock, a target, a choice or a limit makes its sentence.

A new kind of change or measure needs one entry here.
"""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Wording:
    """`series` takes the place of `sentence` where a row has a figure for each year."""

    sentence: str
    series: str = ""


SHOCKS = {
    "set": Wording("set to {size}", "the value{unit}"),
    "add": Wording("{raised} by {step}", "an addition{unit}"),
    "multiply": Wording("multiplied by {plain:g}", "a factor"),
    "percent": Wording("{raised} by {gap:g}%", "a change in per cent"),
    "grow": Wording("growth of {value:g}% a year is added", "further growth in per cent"),
}
AT_BASE_RATES = "base_rates"  # the measure of a target that a baseline has without a row
TARGETS = {
    AT_BASE_RATES: Wording("held at its base rate in each market"),
    "level": Wording("brought to {size}", "the level{unit}"),
    "growth": Wording("growth of {value:g}% over the year before", "growth in per cent"),
    "average_growth": Wording("growth of {value:g}% a year", "growth in per cent"),
    "difference_from_baseline": Wording(
        "{step} {above} the baseline", "the gap to the baseline{unit}"
    ),
    "ratio_to_baseline": Wording("{plain:g} times the baseline's", "the ratio to the baseline"),
    "percent_from_baseline": Wording(
        "{gap:g}% {above} the baseline", "the gap to the baseline in per cent"
    ),
    "growth_over_baseline": Wording(
        "yearly growth {points} {above} the baseline", "points of growth over the baseline"
    ),
}
LIMITS = TARGETS | {"level": Wording("{size}")}
HELD = Wording("held on its baseline path")
UNKNOWN = Wording("{size}", "figures")  # for a row whose change or measure is mistyped


@dataclass(frozen=True)
class Terms:
    """A sentence calls a row's subject `what`, and writes its figures in `unit` with `sized`."""

    what: str
    unit: str
    sized: Callable[[float], str]


def as_typed(name: str, where: str, is_percent: bool = False) -> Terms:
    """These are a workbook's own names and figures, for whoever must find the row there."""
    unit = "%" if is_percent else ""
    return Terms(f"{name} ({where})" if where else name, unit, lambda size: f"{size:,.10g}{unit}")


def in_points(size: float) -> str:
    return f"{size:g} point{'' if size == 1 else 's'}"


def years(start: int | None, end: int | None) -> str:
    if start and start == end:
        return f" in {start}"
    since = f" from {start}" if start else ""
    return since + (f" {'to' if start else 'until'} {end}" if end else "")
