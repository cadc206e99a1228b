"""A trajectory as results: each indicator by region and item."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import sparse

from cgemig.core.arrays import Floats, ratio
from cgemig.core.economy import ALL, Economy
from cgemig.core.errors import InputError, Place
from cgemig.core.results import Run, Series
from cgemig.core.sam import Sam
from cgemig.core.where import Cells
from cgemig.model.framework.declared import Indicator, Item, Parameter, Unit
from cgemig.study.walk import Trajectory
from cgemig.study.world import World

EQUIVALENT_VARIATION = Indicator(
    "equivalent_variation",
    "{money} at base prices",
    "The money that would do as much for a household, in the baseline, as the scenario does.",
)
COMPENSATING_VARIATION = Indicator(
    "compensating_variation",
    "{money} at base prices",
    "The money that a household could give up in the scenario, and be as well off as in the "
    "baseline.",
)


def unit_of(declared: Indicator, economy: Economy) -> str:
    return declared.unit.format(
        money=economy.unit,
        currency=economy.currency or economy.unit,
        persons="persons" if economy.workforce else f"{economy.unit} at base wages",
    )


def _items(declared: Indicator, cells: Cells) -> Sequence[str]:
    match declared.item:
        case "destination":
            return cells.destinations
        case "name":
            return ["|".join(key) if isinstance(key, tuple) else key or ALL for key in cells.keys]
        case "kind":
            return [cell[0].kind for cell in cells.accounts]
        case "sector":
            return [cell[-1].kind for cell in cells.accounts]
        case "role":
            return [cell[0].role.value for cell in cells.accounts]
    return [ALL] * len(cells)


class Filing:
    """Adds an indicator's cells up to one column for each region and item."""

    def __init__(self, declared: Indicator, cells: Cells, economy: Economy) -> None:
        self.declared, self.unit = declared, unit_of(declared, economy)
        columns: dict[tuple[str, str], int] = {}
        places = zip(cells.regions, _items(declared, cells), strict=True)
        column = [columns.setdefault(place, len(columns)) for place in places]
        self.regions = tuple(region for region, _ in columns)
        self.items = tuple(item for _, item in columns)
        entries = np.ones(len(cells)), (np.array(column, dtype=np.intp), np.arange(len(cells)))
        self._adding = sparse.csr_array(entries, shape=(len(columns), len(cells)))

    def series(self, values: Floats, weights: Floats | None = None) -> Series:
        """From a row for each year and a column for each cell."""
        if weights is None:
            filed = self._added(values)
        else:
            plain_mean = self._added(values) / self._added(np.ones_like(values))
            filed, weights = self._added(values * weights), self._added(weights)
            is_mean = (weights != 0) & (self._added(np.ones_like(values)) > 1)
            filed = np.where(is_mean, ratio(filed, weights), plain_mean)
        declared = self.declared
        return Series(
            self.unit, declared.meaning, self.regions, self.items, filed, weights, declared.listed
        )

    def _added(self, values: Floats) -> Floats:
        return np.asarray(self._adding @ values.T).T


class Registry:
    """Files the results of one world's runs."""

    def __init__(self, world: World) -> None:
        self.world = world
        self._filings = {
            name: Filing(gauge.declared, gauge.cells, world.economy)
            for name, gauge in world.gauges.items()
            if len(gauge.cells) or name in ("imports", "exports", "migration", "people_moving")
        }

    def run(
        self, name: str, trajectory: Trajectory, length: int, instruments: Sequence[Parameter]
    ) -> Run:
        world, years = self.world, trajectory.years[:length]
        series = {}
        for indicator, filing in self._filings.items():
            values, weights = zip(*map(world.gauges[indicator].of_year, years), strict=True)
            series[indicator] = filing.series(
                np.array(values), None if weights[0] is None else np.array(weights)
            )
        numeraire = self._path(world.parameters["numeraire"], trajectory, length)
        series["numeraire"] = replace(numeraire, listed=False)
        for parameter in instruments:
            series[f"instrument.{parameter.declared.name}"] = self._path(
                parameter, trajectory, length
            )
        first = world.economy.base_year
        solved = {first + step: year.equilibrium.values for step, year in enumerate(years)}
        return Run(
            name, tuple(solved), series, trajectory.effort, partial(_solved_sam, world, solved)
        )

    def _path(self, parameter: Parameter, trajectory: Trajectory, length: int) -> Series:
        declared, economy = parameter.declared, self.world.economy
        values = parameter.scale * np.array(
            [
                trajectory.plan.value(parameter, step, year.equilibrium.variable("people"))
                for step, year in enumerate(trajectory.years[:length])
            ]
        )
        is_money = declared.unit == Unit.MONEY
        unit = "{money} at base prices" if is_money else declared.unit.value
        item: Item = "destination" if parameter.cells.destinations else "none"
        filing = Filing(
            Indicator(declared.name, unit, declared.meaning, item), parameter.cells, economy
        )
        return filing.series(values, None if is_money else np.ones_like(values))


def _solved_sam(world: World, solved: Mapping[int, Floats], year: int) -> Sam:
    if year not in solved:
        raise InputError.at(Place(), f"{year} is outside the years {min(solved)} to {max(solved)}.")
    return world.calibrated.solved_sam(solved[year])


def with_variations(run: Run, baseline: Run, economy: Economy) -> Run:
    """Adds EV and CV: the gain in utility per head, valued at the baseline's prices or the
    scenario's, for the people who live in the household in the scenario. A shock to the level of
    the numeraire moves neither."""
    welfare, people = run.series["welfare"], run.series["population"].values
    gain = (welfare.values - baseline.series["welfare"].values) * people / economy.unit_size
    gain /= baseline.series["consumer_prices"].values / baseline.series["numeraire"].values

    def price_in(of: Run) -> Floats:
        return of.series["marginal_price"].values / of.series["numeraire"].values

    variations = {
        declared.name: replace(
            welfare,
            unit=unit_of(declared, economy),
            meaning=declared.meaning,
            values=gain * price_in(valued_in),
            weights=None,
        )
        for declared, valued_in in ((EQUIVALENT_VARIATION, baseline), (COMPENSATING_VARIATION, run))
    }
    return replace(run, series={**run.series, **variations})
