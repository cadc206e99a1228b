"""A scenario as its workbook states it: settings, shocks and targets, and what it builds on."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import Self

from cgemig.core import wording
from cgemig.core.errors import Place
from cgemig.core.options import Given
from cgemig.core.wording import Terms, Wording, as_typed
from cgemig.core.words import joined

BASELINE = "baseline"
MOST_FIGURES = 8  # of a series, in a sentence

CHANGES = {
    "set": "Sets the value. Money or people over several accounts is their total.",
    "add": "Adds to it; points on a rate. Money or people is shared in proportion to size.",
    "multiply": "Multiplies each year's inherited value.",
    "percent": "Changes each year's inherited value by so many per cent.",
    "grow": "Per cent a year, on top of any growth that it inherits. The level reached is kept.",
}
MEASURES = {
    "level": "The outcome itself, in the unit of results.csv.",
    "growth": "Per cent over the year before, in each year.",
    "average_growth": "Per cent a year between from and to, met as steady growth.",
    "difference_from_baseline": "The outcome less the baseline's; points for a share or a rate.",
    "ratio_to_baseline": "The outcome over the baseline's.",
    "percent_from_baseline": "The same, as a change in per cent.",
    "growth_over_baseline": "Points a year of growth more than the baseline's.",
}
LIMIT_MEASURES = ("level", "difference_from_baseline", "ratio_to_baseline", "percent_from_baseline")


@dataclass(frozen=True)
class Point:
    """This is one year's figure in a row that holds a series."""

    year: int
    value: float
    is_percent: bool = False
    place: Place = field(default=Place(), compare=False, repr=False)


@dataclass(frozen=True, kw_only=True)
class Row:
    """`value` is the figure as shown: 10 for a cell that shows 10%, which `is_percent` marks.

    A row with a `series` has a figure for each of some years. Its `value` is then the largest.
    """

    value: float
    where: str = ""
    is_percent: bool = False
    start: int | None = None
    end: int | None = None
    name: str = ""
    places: Mapping[str, Place] = field(default_factory=dict, compare=False, repr=False)
    series: tuple[Point, ...] = ()

    def with_series(self, points: Iterable[Point]) -> Self:
        series = tuple(sorted(points, key=lambda point: point.year))
        largest = max(series, key=lambda point: abs(point.value))
        cells = {"value": largest.place, "from": series[0].place, "to": series[-1].place}
        return replace(
            self,
            value=largest.value,
            is_percent=largest.is_percent,
            start=series[0].year,
            end=series[-1].year,
            places={**self.places, **cells},
            series=series,
        )

    def in_year(self, year: int) -> Self:
        """A series gives the plain row for one of its years, and any other row gives itself."""
        points = [point for point in self.series if point.year == year]
        return replace(self.with_series(points), series=()) if points else self

    def each_year(self) -> list[Self]:
        return [self.in_year(point.year) for point in self.series] or [self]

    def unbroken(self) -> list[Self]:
        """A series is cut where it leaves years out."""
        runs = groupby(enumerate(self.series), lambda each: each[1].year - each[0])
        return [self.with_series(point for _, point in run) for _, run in runs] or [self]

    @property
    def plain_value(self) -> float:
        return self.value / 100 if self.is_percent else self.value

    def place(self, column: str) -> Place:
        return self.places.get(column, self.places.get("", Place()))

    def _how(self, phrase: Wording, terms: Terms, aside: str = "") -> str:
        """A series takes one line, however many years it has. A step on a rate is in points."""
        is_rate, when = terms.unit == "%", wording.years(self.start, self.end)
        if self.series:
            unit = terms.unit
            if is_rate:
                unit = "per cent" if "{size}" in phrase.sentence else "points"
            what = phrase.series.format(unit=unit and f" in {unit}")
            return f"{what}, year by year{when} ({self._figures()})"
        gap, is_up = abs(self.value), self.value >= 0
        how = phrase.sentence.format(
            value=self.value,
            plain=self.plain_value,
            gap=gap,
            size=terms.sized(self.value if is_rate else self.plain_value),
            step=wording.in_points(gap) if is_rate else terms.sized(abs(self.plain_value)),
            points=wording.in_points(gap),
            raised="raised" if is_up else "cut",
            above="above" if is_up else "below",
        )
        return how + aside + when

    def _figures(self) -> str:
        """A long series is given by its ends and its range."""
        values = [point.value for point in self.series]
        shown = [f"{point.value:,.6g}{'%' if point.is_percent else ''}" for point in self.series]
        if len(values) <= MOST_FIGURES:
            return ", ".join(shown)
        ends = f"{shown[0]} at first and {shown[-1]} at last"
        low, high = (shown[values.index(pick(values))] for pick in (min, max))
        return ends if {low, high} == {shown[0], shown[-1]} else f"{ends}, between {low} and {high}"


@dataclass(frozen=True, kw_only=True)
class Shock(Row):
    parameter: str
    change: str

    @property
    def moves(self) -> str:
        """A shock, a target and a choice each move one parameter."""
        return self.parameter

    def in_words(self, terms: Terms, is_stock: bool = False) -> str:
        is_once = is_stock and self.change != "grow" and self.start
        phrase = wording.SHOCKS.get(self.change, wording.UNKNOWN)
        how = self._how(phrase, terms, ", once and for good," if is_once else "")
        return f"{terms.what}: {how}"

    def __str__(self) -> str:
        return self.in_words(as_typed(self.parameter, self.where, self.is_percent))


@dataclass(frozen=True, kw_only=True)
class Target(Row):
    outcome: str
    measure: str
    instrument: str
    instrument_where: str = ""
    paid_by: str = ""

    @property
    def moves(self) -> str:
        return self.instrument

    @property
    def holds_the_baseline(self) -> bool:
        """This is true where it asks for just what the baseline has."""
        same = 1 if self.measure == "ratio_to_baseline" else 0
        return self.measure.endswith("baseline") and self.plain_value == same

    def in_words(self, terms: Terms, means: str) -> str:
        phrase = wording.TARGETS.get(self.measure, wording.UNKNOWN)
        if self.holds_the_baseline and not self.series:
            phrase = wording.HELD
        return f"{terms.what}: {self._how(phrase, terms)}, through {means}"

    def __str__(self) -> str:
        means = as_typed(self.instrument, self.instrument_where).what
        means += f", paid for by {self.paid_by}" if self.paid_by else ""
        return self.in_words(as_typed(self.outcome, self.where, self.is_percent), means)


@dataclass(frozen=True, kw_only=True)
class Choice(Row):
    """A choice leaves open an amount for each member of `by`. Its `value` is their total."""

    instrument: str
    by: tuple[str, ...] = ()
    low: float = -math.inf
    high: float = math.inf
    value: float = math.nan

    @property
    def moves(self) -> str:
        return self.instrument

    @property
    def total(self) -> float | None:
        return None if math.isnan(self.value) else self.value

    def in_words(self, terms: Terms) -> str:
        which = f"an addition for each {joined(self.by)}" if self.by else "an addition"
        ends = {"each at least": self.low, "each at most": self.high, "in all": self.value}
        bounds = [f"{side} {terms.sized(end)}" for side, end in ends.items() if math.isfinite(end)]
        when = wording.years(self.start, self.end)
        return ", ".join([f"{terms.what}: {which} is chosen{when}", *bounds])

    def __str__(self) -> str:
        return self.in_words(as_typed(self.instrument, self.where))


@dataclass(frozen=True, kw_only=True)
class Limit(Row):
    """A limit keeps an outcome at or above its `value` if its `side` is low, and else below."""

    outcome: str
    measure: str
    side: str

    @property
    def is_relative(self) -> bool:
        return self.measure in ("ratio_to_baseline", "percent_from_baseline")

    def in_words(self, terms: Terms) -> str:
        """A limit of at most -2 from the baseline reads 'at least 2 below the baseline'."""
        phrase = wording.LIMITS.get(self.measure, wording.UNKNOWN)
        is_reversed = "{above}" in phrase.sentence and self.value < 0
        side = "at least" if (self.side == "low") != is_reversed else "at most"
        return f"{terms.what}: must be {side} {self._how(phrase, terms)}"

    def __str__(self) -> str:
        return self.in_words(as_typed(self.outcome, self.where, self.is_percent))


@dataclass(frozen=True, eq=False)
class Scenario:
    """`settings` are its own; it extends `parent`, and is compared with `baseline`."""

    name: str
    settings: Given = field(default_factory=dict)
    shocks: tuple[Shock, ...] = ()
    targets: tuple[Target, ...] = ()
    parent: "Scenario | None" = None
    baseline: "Scenario | None" = None
    description: str = ""
    file: str = ""
    is_baseline: bool = False  # whether those that extend it are compared with it
    warnings: tuple[str, ...] = ()  # about how its workbook was read
    choices: tuple[Choice, ...] = ()
    limits: tuple[Limit, ...] = ()

    @property
    def rows(self) -> tuple[Shock | Target | Choice | Limit, ...]:
        return *self.shocks, *self.targets, *self.choices, *self.limits

    @property
    def reference(self) -> "Scenario":
        """A report measures effects from this. A baseline is its own, whatever it builds on."""
        return self if self.is_baseline else self.baseline or self

    def lineage(self) -> Iterator["Scenario"]:
        """What it extends comes first, from the earliest, and it comes last itself."""
        if self.parent:
            yield from self.parent.lineage()
        yield self

    def family(self) -> list["Scenario"]:
        """A run of this scenario needs all these, and each comes after those that it needs."""
        found: dict[Scenario, None] = {}

        def add(scenario: Scenario | None) -> None:
            if scenario and scenario not in found:
                add(scenario.baseline)
                add(scenario.parent)
                found[scenario] = None

        add(self)
        return list(found)

    def inherited_settings(self) -> Given:
        return {name: given for s in self.lineage() for name, given in s.settings.items()}
