"""A scenario as its workbook states it: settings, shocks and targets, and what it builds on."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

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
    "average_growth": "Per cent a year between from and to, met as steady growth.",
    "difference_from_baseline": "The outcome less the baseline's; points for a share or a rate.",
    "ratio_to_baseline": "The outcome over the baseline's.",
    "percent_from_baseline": "The same, as a change in per cent.",
    "growth_over_baseline": "Points a year of growth more than the baseline's.",
}


@dataclass(frozen=True, kw_only=True)
class Row:
    """`value` is the figure as shown: 10 for a cell that shows 10%, which `is_percent` marks."""

    value: float
    where: str = ""
    is_percent: bool = False
    start: int | None = None
    end: int | None = None
    name: str = ""
    places: Mapping[str, Place] = field(default_factory=dict, compare=False, repr=False)

    @property
    def plain_value(self) -> float:
        return self.value / 100 if self.is_percent else self.value

    def place(self, column: str) -> Place:
        return self.places.get(column, self.places.get("", Place()))

    def _where_and_when(self) -> tuple[str, str]:
        if self.start and self.start == self.end:
            when = f" in {self.start}"
        else:
            when = (f" from {self.start}" if self.start else "") + (
                f" to {self.end}" if self.end else ""
            )
        return f" ({self.where})" if self.where else "", when


@dataclass(frozen=True, kw_only=True)
class Shock(Row):
    parameter: str
    change: str

    def __str__(self) -> str:
        where, when = self._where_and_when()
        shown = f"{self.value:,.10g}{'%' if self.is_percent else ''}"
        action = {
            "set": f"is set to {shown}",
            "add": f"has {shown} added",
            "multiply": f"is multiplied by {self.plain_value:g}",
            "percent": f"changes by {self.value:+g}%",
            "grow": f"grows by a further {self.value:g}% a year",
        }
        return f"{self.parameter}{where} {action.get(self.change, self.change)}{when}"


@dataclass(frozen=True, kw_only=True)
class Target(Row):
    outcome: str
    measure: str
    instrument: str
    instrument_where: str = ""
    paid_by: str = ""

    def __str__(self) -> str:
        where, when = self._where_and_when()
        goal = {
            "level": f"is {self.value:,.10g}",
            "average_growth": f"grows by {self.value:g}% a year",
            "difference_from_baseline": f"differs from the baseline by {self.value:+,.10g}"
            if self.value
            else "stays on its baseline path",
            "ratio_to_baseline": f"is {self.plain_value:g} times the baseline's",
            "percent_from_baseline": f"differs from the baseline by {self.value:+g}%",
            "growth_over_baseline": f"grows {self.value:+g} points a year against the baseline",
        }
        means = self.instrument + (f" ({self.instrument_where})" if self.instrument_where else "")
        payers = f", paid by {self.paid_by}" if self.paid_by else ""
        return f"{self.outcome}{where} {goal.get(self.measure)}{when}, through {means}{payers}"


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

    def lineage(self) -> Iterator["Scenario"]:
        """What it extends comes first, from the earliest, and it comes last itself."""
        if self.parent:
            yield from self.parent.lineage()
        yield self

    def family(self) -> list["Scenario"]:
        """A run of this scenario needs all these, and each comes after those that it needs."""
        needed = [s for link in (self.baseline, self.parent) if link for s in link.family()]
        return list(dict.fromkeys([*needed, self]))

    def inherited_settings(self) -> Given:
        return {name: given for s in self.lineage() for name, given in s.settings.items()}
