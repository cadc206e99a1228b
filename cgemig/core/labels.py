"""People read words and units, where scripts know the same figures by code names."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from cgemig.core.exhibit import Chart, ChartKind, Mark

if TYPE_CHECKING:
    import pandas as pd

YES_OR_NO = "1 for yes, 0 for no"
SMALLEST = 1e-9  # anything less is rounding error, and shows as 0


@dataclass(frozen=True)
class Label:
    """A unit that starts with % shows a fraction in per cent.

    With no `decimals`, they suit the figure. A figure that `leads` is among those that sum up
    many runs. In a sentence, the `currency` with which a unit starts goes before the figure.
    """

    words: str
    unit: str = ""
    decimals: int | None = None
    leads: bool = False
    currency: str = ""

    @property
    def scale(self) -> int:
        return 100 if self.unit.startswith("%") else 1

    @property
    def heading(self) -> str:
        is_plain = self.unit == YES_OR_NO or self.unit.casefold() in self.words.casefold()
        return self.words if is_plain else f"{self.words} ({self.unit})"

    def decimals_for(self, size: float) -> int:
        if self.decimals is not None:
            return self.decimals
        return 1 if self.scale == 100 else suited_decimals(size)

    def digits(self, value: float) -> str:
        digits = f"{value * self.scale:z,.{self.decimals_for(value)}f}"
        return f"{digits}%" if self.scale == 100 else f"{self.currency} {digits}".strip()

    def written(self, value: float) -> str:
        """The value is written with its unit, as a sentence needs it."""
        if self.unit == YES_OR_NO:
            return "yes" if value else "no"
        rest = self.unit.removeprefix(self.currency or "%").strip()
        return f"{self.digits(value)} {rest}".strip()


class Labels(dict[str, Label]):
    """Each code name has a label. A name with none, such as a user's own, stands for itself."""

    def __missing__(self, name: str) -> Label:
        return Label(name)

    def frame(self, frame: pd.DataFrame) -> pd.DataFrame:
        """Each column is put in its unit, under its heading."""
        scaled = frame * [self[name].scale for name in frame]
        return scaled.rename(columns=lambda name: self[name].heading)

    def chart(
        self,
        title: str,
        frame: pd.DataFrame,
        marks: Sequence[Mark] = (),
        kind: ChartKind = "line",
        y: str = "",
        **more: Any,
    ) -> Chart:
        """The axes are those of the index's name, and of `y` or else the first column.

        The marks are given in the same terms as the frame.
        """
        across, up = self[str(frame.index.name)], self[y or frame.columns[0]]
        shown = frame * up.scale
        if not y:
            shown = shown.rename(columns=lambda name: self[name].words)
        if across.scale != 1:
            shown.index = shown.index * across.scale
        scaled = tuple(
            replace(
                mark,
                x=mark.x and mark.x * across.scale,
                to_x=mark.to_x and mark.to_x * across.scale,
                y=mark.y and mark.y * up.scale,
            )
            for mark in marks
        )
        return Chart.of(
            title, shown, across.heading, up.unit or up.words, kind, marks=scaled, **more
        )


def suited_decimals(size: float) -> int:
    """A figure of 1 or more shows four digits, and a smaller one three."""
    if abs(size) < SMALLEST or not math.isfinite(size):
        return 0
    digits = 4 if abs(size) >= 1 else 3
    return max(digits - 1 - math.floor(math.log10(abs(size))), 0)


def amount(value: float) -> str:
    return Label("").written(value)


def per_cent(fraction: float) -> str:
    """A small share gets a second decimal, so that it does not read as none."""
    return Label("", "%", 2 if SMALLEST < abs(fraction) < 0.001 else 1).written(fraction)


def counted(count: float, noun: str) -> str:
    return f"{count:,.0f} {noun}" if round(count) == 1 else f"{count:,.0f} {noun}s"
