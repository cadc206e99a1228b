"""A year of a run is written as a data workbook, from which another study can start."""

from dataclasses import replace
from pathlib import Path

from cgemig.analysis.series import total
from cgemig.core.economy import Workforce
from cgemig.core.results import Results
from cgemig.core.sam import Sam
from cgemig.workbooks.economy.writer import write_economy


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
    source = f"The solution of {run.name} for {year}, at that year's prices. It is not data."
    solved = replace(
        economy,
        sam=sam,
        base_year=year,
        persons=persons,
        workforce={name: people(name, base) for name, base in economy.workforce.items()},
        notes=(source, *economy.notes),
    )
    stem = f"sam_{year}"
    if run.name.casefold() == stem:  # the report's own workbook has that name
        stem += "_solved"
    write_economy(solved, folder / f"{stem}.xlsx")
