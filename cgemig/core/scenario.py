"""A scenario as its workbook states it: settings, shocks and targets, and what it builds on."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import Self

from cgemig.core import wording
from cgemig.core.errors import Place
from cgemig.core.options import Given

BASELINE = "baseline"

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


@dataclass(frozen=True, kw_only=True)
class Shock(Row):
    parameter: str
    change: str

    @property
    def moves(self) -> str:
        """A shock, a target and a choice each move one parameter."""
        return self.parameter

    def __str__(self) -> str:
        return wording.shock_label(self)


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

    def __str__(self) -> str:
        return wording.target_label(self)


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

    def __str__(self) -> str:
        return wording.choice_label(self)


@dataclass(frozen=True, kw_only=True)
class Limit(Row):
    """A limit keeps an outcome at or above its `value` if its `side` is low, and else below."""

    outcome: str
    measure: str
    side: str

    @property
    def is_relative(self) -> bool:
        return self.measure in ("ratio_to_baseline", "percent_from_baseline")

    def __str__(self) -> str:
        return wording.limit_label(self)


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
