"""results.csv and runs.csv: every listed indicator, a row for each figure, with its totals."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

import numpy as np
from scipy import sparse

from cgemig.core.arrays import Floats, Sparse, ratio
from cgemig.core.economy import ALL
from cgemig.core.results import Results, Run, Series
from cgemig.reporting.formats.csv_files import NUMBER, csv_cell, encoding_for

HEADER = ("scenario", "year", "indicator", "region", "item", "value", "unit")
MOST_ROWS = 1_048_575  # in runs.csv, if leaving out detail can do it: as many as Excel opens
DETAIL = (math.inf, 40, 12, 0)  # the most parts that an indicator keeps, from all to none
BUFFER = 2**20  # bytes


@dataclass(frozen=True, eq=False)
class _Layout:
    """Each row has a (region, item), and the matrix adds a series' columns up to them."""

    keys: list[tuple[str, str]]
    adder: Sparse

    def values(self, series: Series) -> Floats:
        """Values are years x keys. An average of things with no weight is their plain mean."""
        if series.weights is None:
            return self._added(series.values) + 0.0  # adding zero turns -0 into 0
        weight = self._added(series.weights)
        weighted = ratio(self._added(series.values * series.weights), weight)
        plain = ratio(self._added(series.values), self.sizes)
        return np.asarray(np.where((weight == 0) | (self.sizes == 1), plain, weighted) + 0.0)

    def _added(self, values: Floats) -> Floats:
        return np.asarray(self.adder @ values.T).T

    @cached_property
    def sizes(self) -> Floats:
        return np.asarray(self.adder.sum(axis=1))

    @cached_property
    def cells(self) -> list[bytes]:
        safe = {name: _literal(name) for name in {name for key in self.keys for name in key}}
        return [f"{safe[region]},{safe[item]}".encode() for region, item in self.keys]


@lru_cache(maxsize=128)
def _layout(regions: tuple[str, ...], items: tuple[str, ...], detail: bool) -> _Layout:
    everything = (ALL,) * len(regions)
    levels = [(everything, everything), (regions, everything)]
    levels += [(everything, items), (regions, items)] if detail else []
    row: dict[tuple[str, str], int] = {}
    keys = [row.setdefault(key, len(row)) for level in levels for key in zip(*level, strict=True)]
    cells = (keys, np.tile(np.arange(len(regions)), len(levels)))
    adder = sparse.csr_array((np.ones(len(keys)), cells), shape=(len(row), len(regions)))
    adder.data[:] = 1  # where a region or item is already `all`, two levels are one
    return _Layout(list(row), adder)


def runs_of(scenario: Run, baseline: Run) -> tuple[Run, ...]:
    return (scenario,) if scenario is baseline else (scenario, baseline)


def with_totals(series: Series, detail: bool = True) -> tuple[list[tuple[str, str]], Floats]:
    """Each (region, item) comes with its value in each year, and the totals come first."""
    layout = _layout(series.regions, series.items, detail)
    return layout.keys, layout.values(series)


def listed(run: Run) -> dict[str, Series]:
    return {name: series for name, series in run.series.items() if series.listed and series.items}


def write_long_form(results: Results, folder: Path) -> None:
    runs = runs_of(results.scenario, results.baseline)
    names = [run.name for run in runs]
    for series in listed(results.scenario).values():
        names += [series.unit, *{*series.regions, *series.items}]
    encoding = encoding_for(names)
    _write(folder / "results.csv", HEADER, (text for r in runs for text in _rows(r)), encoding)
    if results.draws:
        most = most_parts_in_runs(results)
        rows = (
            text
            for number, draw in enumerate(results.draws, 1)
            for run in draw[: len(runs)]
            for text in _rows(run, f",{number}", most)
        )
        _write(folder / "runs.csv", (*HEADER, "run"), rows, encoding)


def most_parts_in_runs(results: Results) -> float:
    run = results.scenario
    copies = len(run.years) * len(runs_of(run, results.baseline)) * len(results.draws)

    def rows(most: float) -> int:
        layouts = (_layout(s.regions, s.items, len(s.items) <= most) for s in listed(run).values())
        return copies * sum(len(layout.keys) for layout in layouts)

    return next((most for most in DETAIL if rows(most) <= MOST_ROWS), 0)


def _write(path: Path, header: tuple[str, ...], rows: Iterable[bytes], encoding: str) -> None:
    with path.open("wb", BUFFER) as file:
        file.write((",".join(header) + "\n").encode(encoding))
        file.writelines(rows)


def _rows(run: Run, ending: str = "", most_parts: float = math.inf) -> Iterator[bytes]:
    """One format string writes a year of a series, which is far quicker than row by row."""
    for indicator, series in listed(run).items():
        layout = _layout(series.regions, series.items, len(series.items) <= most_parts)
        rest = f",{NUMBER},{_literal(series.unit)}{ending}\n".encode()
        name, indicator = _literal(run.name), _literal(indicator)
        for year, values in zip(run.years, layout.values(series).tolist(), strict=True):
            opening = f"{name},{year},{indicator},".encode()
            yield (opening + (rest + opening).join(layout.cells) + rest) % tuple(values)


def _literal(text: str) -> str:
    return csv_cell(text).replace("%", "%%")
