"""Growth accounting: GDP growth split into the factors, the spillovers and the trend.

In each year a factor adds its growth times its share of income (Tornqvist), and a part of
productivity adds its own growth. What is left is reallocation: the gain from moving the same
factors to sectors where they make more. Regions are added up with logarithmic means of their
GDP, which leaves nothing over (Ang, Energy Policy 33, 2005).
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from cgemig.analysis.series import columns
from cgemig.core.arrays import Floats, ratio
from cgemig.core.runs import Run

FACTORS = ("labour", "capital", "land")
PRODUCTIVITY = {
    "agglomeration": "agglomeration",
    "congestion": "congestion",
    "trend": "productivity_trend",
}
SOURCES = (*FACTORS, *PRODUCTIVITY, "reallocation")


@dataclass(frozen=True, eq=False)
class GrowthSources:
    """`gdp` is years x regions, and `gains` is sources x steps x regions, in GDP's own unit."""

    regions: tuple[str, ...]
    gdp: Floats
    gains: Floats
    years: int

    def of(self, regions: Iterable[str] | None = None) -> dict[str, float]:
        """The sources are in points a year, and add up to the growth rate under `total`."""
        wanted = set(self.regions if regions is None else regions)
        chosen = [region in wanted for region in self.regions]
        gdp = self.gdp[:, chosen].sum(axis=1)
        logs = ratio(self.gains[:, :, chosen].sum(axis=2), _log_mean(gdp)).sum(axis=1) / self.years
        yearly = np.log(gdp[-1] / gdp[0]) / self.years
        compounding = np.expm1(yearly) / yearly if yearly else 1.0
        points = dict(zip(SOURCES, (100 * compounding * logs).tolist(), strict=True))
        return points | {"total": float(100 * np.expm1(yearly))}


def growth_sources(run: Run, start: Run) -> GrowthSources:
    """Growth runs from the first year of `start`, the baseline, through the years of `run`."""
    regions = tuple(dict.fromkeys(run.series["gdp"].regions))

    def path(indicator: str, weights: bool = False) -> Floats:
        first, later = start.series[indicator], run.series[indicator]
        if weights and first.weights is not None and later.weights is not None:
            return np.vstack([first.weights[:1], later.weights])
        values = np.vstack([first.values[:1], later.values])
        return np.ones_like(values) if weights else values

    def by_region(indicator: str, values: Floats, item: str | None = None) -> Floats:
        series = run.series[indicator]
        return np.column_stack([values[:, columns(series, r, item)].sum(axis=1) for r in regions])

    gdp, incomes = by_region("gdp", path("gdp")), path("factor_income")
    logs = []
    for factor in FACTORS:
        share = ratio(
            by_region("factor_income", incomes, factor), by_region("factor_income", incomes)
        )
        logs.append(
            _midway(share) * _log_change(by_region("factor_use", path("factor_use"), factor))
        )
    for indicator in PRODUCTIVITY.values():
        weights = _midway(path(indicator, weights=True))
        weighted = by_region(indicator, weights * _log_change(path(indicator)))
        logs.append(ratio(weighted, by_region(indicator, weights)))
    logs.append(_log_change(gdp) - sum(logs))
    return GrowthSources(regions, gdp, np.array(logs) * _log_mean(gdp), max(len(run.years) - 1, 1))


def _midway(path: Floats) -> Floats:
    return (path[:-1] + path[1:]) / 2


def _log_change(path: Floats) -> Floats:
    change = ratio(path[1:], path[:-1], 1.0)
    return np.log(np.where(change > 0, change, 1.0))


def _log_mean(path: Floats) -> Floats:
    """This level turns each year's change in logarithms into its change in money."""
    change = _log_change(path)
    return path[:-1] * ratio(np.expm1(change), change, 1.0)
