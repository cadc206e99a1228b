"""How a shock, a target, a choice or a limit is put into words.

Each has a label, in its workbook's own names and figures, by which scripts find its row in
run.json and the tables; so labels must not change. Each also has a sentence, for a reader who has
not seen the workbook. A new kind of change or measure needs one entry here.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from cgemig.core.words import capitalised, joined

if TYPE_CHECKING:
    from cgemig.core.scenario import Choice, Limit, Row, Shock, Target

MOST_FIGURES = 8  # of a series, in a sentence


@dataclass(frozen=True)
class Wording:
    """`series` takes the place of `sentence` where a row has a figure for each year."""

    label: str
    sentence: str
    series: str = ""


SHOCKS = {
    "set": Wording("is set to {typed}", "set to {size}", "the value{unit}"),
    "add": Wording("has {typed} added", "{raised} by {step}", "an addition{unit}"),
    "multiply": Wording("is multiplied by {plain:g}", "multiplied by {plain:g}", "a factor"),
    "percent": Wording("changes by {value:+g}%", "{raised} by {gap:g}%", "a change in per cent"),
    "grow": Wording(
        "grows by a further {value:g}% a year",
        "growth of {value:g}% a year is added",
        "further growth in per cent",
    ),
}
TARGETS = {
    "level": Wording("is {value:,.10g}", "brought to {size}", "the level{unit}"),
    "growth": Wording(
        "grows by {value:g}% over the year before",
        "growth of {value:g}% over the year before",
        "growth in per cent",
    ),
    "average_growth": Wording(
        "grows by {value:g}% a year", "growth of {value:g}% a year", "growth in per cent"
    ),
    "difference_from_baseline": Wording(
        "differs from the baseline by {value:+,.10g}",
        "{step} {above} the baseline",
        "the gap to the baseline{unit}",
    ),
    "ratio_to_baseline": Wording(
        "is {plain:g} times the baseline's",
        "{plain:g} times the baseline's",
        "the ratio to the baseline",
    ),
    "percent_from_baseline": Wording(
        "differs from the baseline by {value:+g}%",
        "{gap:g}% {above} the baseline",
        "the gap to the baseline in per cent",
    ),
    "growth_over_baseline": Wording(
        "grows {value:+g} points a year against the baseline",
        "yearly growth {points} {above} the baseline",
        "points of growth over the baseline",
    ),
}
LIMITS = {
    "level": Wording("{value:,.10g}", "{size}"),
    "difference_from_baseline": Wording(
        "{value:+,.10g} from the baseline", "{step} {above} the baseline"
    ),
    "ratio_to_baseline": Wording(
        "{plain:g} times the baseline's", "{plain:g} times the baseline's"
    ),
    "percent_from_baseline": Wording(
        "{value:+g}% from the baseline", "{gap:g}% {above} the baseline"
    ),
}
HELD = Wording("stays on its baseline path", "held on its baseline path")


@dataclass(frozen=True)
class Terms:
    """A sentence calls a row's subject `what`, and writes its figures in `unit` with `sized`."""

    what: str
    unit: str
    sized: Callable[[float], str]


def shock_label(shock: Shock) -> str:
    what, when = _coded(shock.parameter, shock.where), _when(shock, "to")
    if shock.series:
        return f"{what}, {shock.change} year by year{when}: {_figures(shock)}"
    action = _filled(SHOCKS[shock.change].label, shock) if shock.change in SHOCKS else shock.change
    return f"{what} {action}{when}"


def shock_sentence(shock: Shock, terms: Terms, is_stock: bool) -> str:
    is_once = is_stock and shock.change != "grow" and shock.start
    how = _how(shock, SHOCKS[shock.change], terms, ", once and for good," if is_once else "")
    return f"{capitalised(terms.what)}: {how}."


def target_label(target: Target) -> str:
    what, when = _coded(target.outcome, target.where), _when(target, "to")
    means = _coded(target.instrument, target.instrument_where)
    means += f", paid by {target.paid_by}" if target.paid_by else ""
    if target.series:
        return f"{what}, {target.measure} year by year{when}, through {means}: {_figures(target)}"
    is_held = target.measure == "difference_from_baseline" and not target.value
    wording = HELD if is_held else TARGETS.get(target.measure)
    goal = _filled(wording.label, target) if wording else target.measure
    return f"{what} {goal}{when}, through {means}"


def target_sentence(target: Target, terms: Terms, means: str) -> str:
    unmoved = 1 if target.measure == "ratio_to_baseline" else 0
    is_held = "baseline" in target.measure and target.plain_value == unmoved and not target.series
    how = _how(target, HELD if is_held else TARGETS[target.measure], terms)
    return f"{capitalised(terms.what)}: {how}, through {means}."


def choice_label(choice: Choice) -> str:
    by = f" by {' and '.join(choice.by)}" if choice.by else ""
    bounds = _bounds(choice, "{:,.10g}".format)
    return f"{_coded(choice.instrument, choice.where)}{by}{_when(choice, 'to')}{bounds}"


def choice_sentence(choice: Choice, terms: Terms) -> str:
    which = f"an addition for each {joined(choice.by)}" if choice.by else "an addition"
    bounds = _bounds(choice, terms.sized)
    return f"{capitalised(terms.what)}: {which} is chosen{_when(choice, 'until')}{bounds}."


def limit_label(limit: Limit) -> str:
    bound = _filled(LIMITS.get(limit.measure, LIMITS["level"]).label, limit)
    side = "at least" if limit.side == "low" else "at most"
    return f"{_coded(limit.outcome, limit.where)} is {side} {bound}{_when(limit, 'to')}"


def limit_sentence(limit: Limit, terms: Terms) -> str:
    """A limit of at most -2 from the baseline reads 'at least 2 below the baseline'."""
    wording = LIMITS[limit.measure]
    is_reversed = "{above}" in wording.sentence and limit.value < 0
    side = "at least" if (limit.side == "low") != is_reversed else "at most"
    return f"{capitalised(terms.what)}: must be {side} {_how(limit, wording, terms)}."


def in_points(size: float) -> str:
    return f"{size:g} point{'' if size == 1 else 's'}"


def _coded(name: str, where: str) -> str:
    return f"{name} ({where})" if where else name


def _bounds(choice: Choice, sized: Callable[[float], str]) -> str:
    ends = {"each at least": choice.low, "each at most": choice.high, "in all": choice.value}
    return "".join(f", {words} {sized(end)}" for words, end in ends.items() if math.isfinite(end))


def _when(row: Row, until: str) -> str:
    """`until` is the word before a last year that has no first."""
    if row.start and row.start == row.end:
        return f" in {row.start}"
    start = f" from {row.start}" if row.start else ""
    return start + (f" {'to' if row.start else until} {row.end}" if row.end else "")


def _filled(template: str, row: Row, **more: object) -> str:
    typed = f"{row.value:,.10g}{'%' if row.is_percent else ''}"
    return template.format(value=row.value, plain=row.plain_value, typed=typed, **more)


def _how(row: Row, wording: Wording, terms: Terms, aside: str = "") -> str:
    """A series takes one line, however many years it has. A step on a rate is in points."""
    is_rate, when = terms.unit == "%", _when(row, "until")
    if row.series:
        unit = terms.unit
        if is_rate:
            unit = "per cent" if "{size}" in wording.sentence else "points"
        what = wording.series.format(unit=unit and f" in {unit}")
        return f"{what}, year by year{when} ({_figures(row)})"
    gap, is_up = abs(row.value), row.value >= 0
    words = {
        "size": terms.sized(row.value if is_rate else row.plain_value),
        "step": in_points(gap) if is_rate else terms.sized(abs(row.plain_value)),
        "points": in_points(gap),
        "raised": "raised" if is_up else "cut",
        "above": "above" if is_up else "below",
    }
    return _filled(wording.sentence, row, gap=gap, **words) + aside + when


def _figures(row: Row) -> str:
    """A long series is given by its ends and its range."""
    values = [point.value for point in row.series]
    shown = [f"{point.value:,.6g}{'%' if point.is_percent else ''}" for point in row.series]
    if len(values) <= MOST_FIGURES:
        return ", ".join(shown)
    ends = f"{shown[0]} at first and {shown[-1]} at last"
    low, high = (shown[values.index(pick(values))] for pick in (min, max))
    return ends if {low, high} == {shown[0], shown[-1]} else f"{ends}, between {low} and {high}"
