"""The rise in GDP per worker, split into gains within sectors and gains from workers moving.

The method is McMillan, Rodrik and Verduzco-Gallo's (World Development 63, 2014): a sector's own
gain is weighted by its first share of jobs, and a change of shares by its last productivity.
"""

from dataclasses import dataclass

import numpy as np

from cgemig.core.arrays import Floats, ratio
from cgemig.core.runs import Run, Series


@dataclass(frozen=True, eq=False)
class Structure:
    """One year's GDP and jobs are laid out as regions x sectors."""

    gdp: Floats
    jobs: Floats

    @classmethod
    def of(cls, run: Run, year: int, regions: list[str], sectors: list[str]) -> "Structure":
        """`year` is a position among the run's years."""
        return cls(*(_spread(run.series[name], year, regions, sectors) for name in ("gdp", "jobs")))


def by_sector(first: Structure, last: Structure) -> dict[str, Floats]:
    """Each sector has parts in the change of national GDP per worker. Regions are set aside."""
    within, between = _split(
        first.gdp.sum(axis=0), first.jobs.sum(axis=0), last.gdp.sum(axis=0), last.jobs.sum(axis=0)
    )
    return {"within sectors": within, "between sectors": between}


def by_region(first: Structure, last: Structure) -> dict[str, Floats]:
    """Each region has parts in the same change. Here a sector is a sector in one region."""
    own, between_regions = _split(
        first.gdp.sum(axis=1), first.jobs.sum(axis=1), last.gdp.sum(axis=1), last.jobs.sum(axis=1)
    )
    _, among_its_sectors = _split(first.gdp, first.jobs, last.gdp, last.jobs)
    between_sectors = among_its_sectors.sum(axis=1) * first.jobs.sum(axis=1) / first.jobs.sum()
    return {
        "within sectors": own - between_sectors,
        "between regions": between_regions,
        "between sectors": between_sectors,
    }


def _split(
    first_gdp: Floats, first_jobs: Floats, last_gdp: Floats, last_jobs: Floats
) -> tuple[Floats, Floats]:
    """The last axis is split. The growth of a sector that has no workers counts as within it."""
    first_all, last_all = (jobs.sum(axis=-1, keepdims=True) for jobs in (first_jobs, last_jobs))
    productivity = np.where(last_jobs > 0, ratio(last_gdp, last_jobs), ratio(first_gdp, first_jobs))
    between = productivity * (ratio(last_jobs, last_all) - ratio(first_jobs, first_all))
    return ratio(last_gdp, last_all) - ratio(first_gdp, first_all) - between, between


def _spread(series: Series, year: int, regions: list[str], sectors: list[str]) -> Floats:
    row, column = ({name: i for i, name in enumerate(names)} for names in (regions, sectors))
    cells = ([row[region] for region in series.regions], [column[item] for item in series.items])
    table = np.zeros((len(regions), len(sectors)))
    np.add.at(table, cells, series.values[year])
    return table
