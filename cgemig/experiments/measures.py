"""Charts and sentences say what a result measures, and what a varied name stands for."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from cgemig.core import wording
from cgemig.core.exhibit import Chart
from cgemig.core.labels import amount
from cgemig.core.scenario import Shock, Target
from cgemig.experiments.points import GAIN_OF_THE_POOR, NET_BENEFIT, OBJECTIVE
from cgemig.study.study import Study


@dataclass(frozen=True)
class Measure:
    """A table heads an effect as 'Real GDP, %'. Any other `heading` is that of a level."""

    heading: str
    year: str = ""

    @property
    def unit(self) -> str:
        """Only an effect has one."""
        units = {", %": "%", ", points": " points"}
        return next((unit for end, unit in units.items() if self.heading.endswith(end)), "")

    @property
    def what(self) -> str:
        what = self.heading.rpartition(", ")[0] if self.unit else self.heading
        if not self.year or what.startswith((NET_BENEFIT, GAIN_OF_THE_POOR, OBJECTIVE)):
            return what
        return f"{what}{'' if self.unit else ','} in {self.year}"

    def written(self, value: float) -> str:
        if not self.unit:
            return amount(value)
        rounded = float(f"{value:z.6f}")
        digits = np.format_float_positional(
            rounded, 2 if abs(value) < 10 else 3, fractional=False, trim="-", sign=bool(rounded)
        )
        return digits + self.unit

    def range_of(self, values: pd.Series, word: str) -> str:
        """The index names each run, and `word` goes before that name."""
        low, high = self.written(values.min()), self.written(values.max())
        if low == high:
            return f"{low} in every run"
        return f"from {low} ({word} {values.idxmin()}) to {high} ({word} {values.idxmax()})"

    @property
    def subject(self) -> str:
        return f"{self.what}, against the baseline" if self.unit else self.what

    def labelled(self, chart: Chart) -> Chart:
        """The chart keeps its name, by which scripts know it."""
        axis = f"{self.unit.strip()} from the baseline" if self.unit else self.heading
        chart = replace(chart, title=chart.title.replace(self.heading, self.what, 1))
        if chart.kind == "heatmap":
            return replace(chart, cell_unit=axis, signed=bool(self.unit))
        return replace(chart, y_label=axis)


def named_rows(study: Study) -> dict[str, str]:
    """Each row's name has what its value is: 'import tariff, a change in per cent'."""
    found = {}
    for row in (row for scenario in study.scenario.family() for row in scenario.rows):
        if isinstance(row, Shock):
            what, how = row.parameter, wording.SHOCKS[row.change]
        elif isinstance(row, Target):
            what, how = row.outcome, wording.TARGETS[row.measure]
        else:
            continue
        where = f" ({row.where})" if row.where else ""
        found[row.name] = f"{what.replace('_', ' ')}{where}, {how.series.format(unit='')}"
    return found
