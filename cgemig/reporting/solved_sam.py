"""A year of a run is written as a data workbook, from which another study can start."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from cgemig.analysis.poverty import LINES
from cgemig.analysis.results import Results
from cgemig.analysis.series import total
from cgemig.core.distribution import PovertyLine
from cgemig.core.economy import ALL, Economy, JobCount, Workforce
from cgemig.core.runs import Run, Series
from cgemig.core.sam import Sam
from cgemig.reporting.text import overrides_line
from cgemig.workbooks.economy.notes import solved_note
from cgemig.workbooks.economy.writer import write_economy

NOISE = 1e-10  # of all payments


def write_solved_sam(results: Results, year: int, sam: Sam, folder: Path) -> None:
    economy, run = results.economy, results.scenario
    row = run.years.index(year)

    def people(name: str, base: Workforce) -> Workforce:
        account = economy.sam.account(name)
        where = economy.region_of(account), account.kind
        workers, rate = (total(run.series[n], *where)[row] for n in ("employment", "unemployment"))
        return replace(base, workers=float(workers), unemployment=float(max(rate, 0) / 100))

    persons = {}
    if economy.persons:
        population = run.series["population"]
        persons = dict(zip(population.items, population.values[row].tolist(), strict=True))
    solved = replace(
        economy,
        sam=_without_noise(sam),
        base_year=year,
        persons=persons,
        workforce={name: people(name, base) for name, base in economy.workforce.items()},
        jobs=_jobs(run.series["jobs"], row) if economy.jobs else (),
        notes=(
            f"{solved_note(run.name, year)} {overrides_line(results.overrides)}".strip(),
            *economy.notes,
        ),
    )
    solved = _with_distribution(solved, run, row)
    stem = f"sam_{year}"
    if run.name.casefold() == stem:  # Excel could not open it beside the scenario's workbook
        stem += "_solved"
    write_economy(solved, folder / f"{stem}.xlsx")


def _jobs(jobs: Series, row: int) -> tuple[JobCount, ...]:
    cells = zip(jobs.items, jobs.regions, jobs.values[row].tolist(), strict=True)
    return tuple(
        JobCount(sector, "" if region == ALL else region, "", workers)
        for sector, region, workers in cells
        if workers > 0
    )


def _with_distribution(solved: Economy, run: Run, row: int) -> Economy:
    """Poverty lines and percentiles become that year's. A survey is private, so it is left out,
    with the lines that were set against its level."""
    if solved.survey or not solved.persons:
        note = ("The survey and its poverty lines are left out.",) if solved.survey else ()
        return replace(solved, survey=None, poverty_lines=(), notes=(*solved.notes, *note))
    prices, welfare = (total(run.series[name]) for name in ("consumer_prices", "welfare"))
    level = float(prices[row] / prices[0])

    def now(line: PovertyLine) -> PovertyLine:
        headcount = float(total(run.series["poverty_headcount"], None, line.name)[row] / 100)
        is_met = line.headcount and NOISE < headcount < 1 - NOISE
        amount = level * float(total(run.series[LINES], None, line.name)[row])
        return PovertyLine(line.name, amount, headcount if is_met else None)

    growth = level * float(welfare[row] / welfare[0])
    percentiles = tuple(table.times(growth) for table in solved.percentiles)
    return replace(
        solved, poverty_lines=tuple(map(now, solved.poverty_lines)), percentiles=percentiles
    )


def _without_noise(sam: Sam) -> Sam:
    """An account that the data lack, such as savings, is left with only the solver's rounding.
    That would be read back as an account that does not balance."""
    sizes = abs(sam.matrix)
    is_used = sizes.sum(axis=0) + sizes.sum(axis=1) > NOISE * sizes.sum()
    cells = sam.matrix.tocoo()
    values = np.where(is_used[cells.row] & is_used[cells.col], cells.data, 0.0)
    return Sam.from_positions(sam.accounts, cells.row, cells.col, values)
