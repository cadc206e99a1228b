"""A study's distribution, and the indicators that it adds to a run."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from cgemig.analysis.distribution.persons import Persons
from cgemig.analysis.distribution.population import VENTILES, Measured, Population
from cgemig.analysis.poverty import GINI_OF_AREAS, LINES, VENTILE_WELFARE
from cgemig.core.arrays import Floats
from cgemig.core.distribution import DECILES
from cgemig.core.economy import ALL
from cgemig.core.errors import Place, Problem
from cgemig.core.runs import Run, Series
from cgemig.model.framework.calibrated import Calibrated
from cgemig.model.framework.declared import Indicator
from cgemig.study.distribution.growth import GrowthOfAccounts
from cgemig.study.results.series import unit_of
from cgemig.study.study import Study
from cgemig.workbooks.scenario.words import DECILE_WELFARE, GINI, POVERTY_GAP, POVERTY_HEADCOUNT

Year = tuple[Floats, Floats, Floats, Floats, Floats]  # people, headcount, gap, Gini, ventiles


@dataclass(frozen=True, eq=False)
class Distribution:
    """The list of persons is made when it is first needed."""

    study: Study
    calibrated: Calibrated

    @property
    def key(self) -> tuple[float, float]:
        """All that the list depends on, besides the economy."""
        return self.study.settings.poverty_line, self.study.settings.poverty_overlap

    @cached_property
    def growth(self) -> GrowthOfAccounts:
        return GrowthOfAccounts(self.calibrated)

    @cached_property
    def population(self) -> Population:
        study = self.study
        return Population.of(study.economy, self.growth.households, study.survey, *self.key)

    @cached_property
    def smoothed(self) -> Persons:
        return self.population.persons.smoothed()

    @cached_property
    def as_formulas(self) -> tuple[Any, Any]:
        """The weight and the spending of each person of the smoothed list."""
        growth = self.growth.as_formulas
        return self.smoothed.weights(growth), self.smoothed.spending(growth)

    def problems(self) -> list[Problem]:
        """What the data give, but cannot be used without more."""
        economy, found = self.study.economy, []
        if not economy.persons and (economy.survey or economy.percentiles or economy.poverty_lines):
            fault = "poverty needs the number of persons in each household account. Give them."
            found.append(Problem(Place(economy.file, "Population"), fault))
        for line in economy.poverty_lines if not economy.has_spread else ():
            if line.headcount:
                fault = "a headcount can be met only with a Survey, Percentiles or Bands. Add one."
                found.append(Problem(line.place, fault))
        return found

    def added_to(self, runs: Sequence[Run], paths: Sequence[Sequence[Floats]]) -> list[Run]:
        """The runs gain the distribution's indicators. The first is the baseline, which ranks
        persons for them all; `paths` are the values of their years."""
        if not self.study.economy.persons:
            return list(runs)
        years = [self._year([path[step] for path in paths]) for step in range(len(runs[0].years))]
        return [
            replace(run, series={**run.series, **self._series(own, run)})
            for run, own in zip(runs, zip(*years, strict=True), strict=True)
        ]

    def _year(self, values: Sequence[Floats]) -> list[Year]:
        """Only the totals are kept, since a survey's persons would fill the memory."""
        runs: list[Measured] = [self.population.measured(self.growth.at(v)) for v in values]
        ranking = runs[0].ranking
        return [(m.people, m.headcount, m.gap, m.gini, ranking.means(m.spending)) for m in runs]

    def _series(self, years: Sequence[Year], run: Run) -> dict[str, Series]:
        """A user's own indicator of the same name stays in the run."""
        population, count = self.population, len(years)
        people, headcount, gap, gini, ventiles = map(np.array, zip(*years, strict=True))
        regions, lines = (ALL, *population.regions), population.lines
        by_line = regions * len(lines), tuple(name for name in lines for _ in regions)
        weights = np.tile(people, len(lines))

        def series(
            declared: Indicator,
            columns: tuple[tuple[str, ...], tuple[str, ...]],
            values: Floats,
            weights: Floats | None = None,
        ) -> Series:
            unit, values = unit_of(declared, self.study.economy), values.reshape(count, -1)
            has_totals = (ALL, ALL) in zip(*columns, strict=True)
            return Series(unit, declared.meaning, *columns, values, weights, has_totals=has_totals)

        def of_nation(items: tuple[str, ...]) -> tuple[tuple[str, ...], tuple[str, ...]]:
            return (ALL,) * len(items), items

        def of_places(places: tuple[str, ...]) -> tuple[tuple[str, ...], tuple[str, ...]]:
            return places, (ALL,) * len(places)

        deciles = ventiles.reshape(count, len(DECILES), -1).mean(axis=2)
        numbers = tuple(str(number) for number in range(1, VENTILES + 1))
        amounts = np.tile(list(lines.values()), (count, 1))
        listed = {
            POVERTY_HEADCOUNT.name: series(POVERTY_HEADCOUNT, by_line, headcount, weights),
            POVERTY_GAP.name: series(POVERTY_GAP, by_line, gap, weights),
            GINI.name: series(GINI, of_places(regions), gini[:, : len(regions)], people),
            DECILE_WELFARE.name: series(
                DECILE_WELFARE, of_nation(DECILES), deciles, np.ones_like(deciles)
            ),
        }
        for_reports = {
            LINES: series(DECILE_WELFARE, of_nation(tuple(lines)), amounts),
            VENTILE_WELFARE: series(
                DECILE_WELFARE, of_nation(numbers), ventiles, np.ones_like(ventiles)
            ),
            GINI_OF_AREAS: series(
                GINI, of_places(tuple(population.areas)), gini[:, len(regions) :]
            ),
        }
        listed = {name: each for name, each in listed.items() if name not in run.series}
        return listed | {n: replace(s, meaning="", listed=False) for n, s in for_reports.items()}
