"""What shocks and targets share: the years and the cells that a row refers to."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cgemig.core.arrays import Flags
from cgemig.core.errors import Problems, unknown
from cgemig.core.scenario import Row, Scenario
from cgemig.core.where import BadWhere, Cells, select
from cgemig.model.framework.calibrated import Calibrated
from cgemig.model.framework.declared import Parameter
from cgemig.study.distribution.indicators import Distribution
from cgemig.study.rows.price_year import repricing, settings_of
from cgemig.study.study import RowType, Study


@dataclass(frozen=True, eq=False)
class Context:
    """This is one workbook of a study. Faults go to `problems`, and cautions to `warnings`."""

    study: Study
    calibrated: Calibrated
    scenario: Scenario
    problems: Problems
    warnings: list[str]
    distribution: Distribution

    @property
    def base_year(self) -> int:
        return self.calibrated.economy.base_year

    @property
    def written_last_year(self) -> int:
        """The workbook was written to run up to this year. A shorter run only cuts its paths."""
        stated = (s.settings.get("last_year", (0, None))[0] for s in self.scenario.lineage())
        return int(max(self.base_year, *(y for y in stated if isinstance(y, int | float))))

    @property
    def is_backdrop(self) -> bool:
        """Whether the workbook is the baseline, or one that the baseline builds on."""
        return self.scenario in self.study.scenario.reference.family()

    @property
    def is_built_on(self) -> bool:
        """Such a workbook keeps its own price_year and present_year, whatever the run's are."""
        is_top = self.scenario is self.study.scenario
        return not is_top or self.is_backdrop

    @cached_property
    def present_year(self) -> int:
        settings = settings_of(self.scenario) if self.is_built_on else self.study.settings
        return settings.present_year or self.base_year

    @cached_property
    def repricing(self) -> float:
        if not self.is_built_on:
            return 1.0
        return repricing(self.scenario, self.study.settings, self.base_year)

    def comes_later(self, row: Row) -> bool:
        """A run of one year leaves out what its baseline plans for later years."""
        return self.is_backdrop and (row.start or self.base_year) > self.base_year

    def from_base_year(self, row: RowType, is_growth: bool) -> RowType:
        """A series of growth may be pasted in with its base year, which is data."""
        if not (is_growth and row.series[1:] and row.start == self.base_year):
            return row
        self.warnings.append(
            f"{row.place('from')}: growth in the base year, {self.base_year}, is not used."
        )
        return row.with_series(row.series[1:])

    def years_are_valid(self, row: Row) -> bool:
        first, last = self.base_year, max(self.written_last_year, self.study.last_year)
        faults = len(self.problems.found)
        ends = {"from": row.start, "to": None if len(row.series) == 1 else row.end}
        for column, year in ends.items():
            if year is not None and not first <= year <= last:
                remedy = "Change it, or raise last_year." if year > last else "Change it."
                self.problems.add(
                    row.place(column), f"{year} is outside the years {first} to {last}. {remedy}"
                )
        if row.start and row.end and row.start > row.end and len(self.problems.found) == faults:
            self.problems.add(row.place("to"), f"{row.end} is before {row.start}. Swap the years.")
        return len(self.problems.found) == faults

    def cells(self, row: Row, column: str, where: str, cells: Cells, of: str) -> Flags | None:
        try:
            chosen = select(where, cells, self.calibrated.economy)
        except BadWhere as fault:
            self.problems.add(row.place(column), str(fault).replace("this has", f"{of} has", 1))
            return None
        if chosen.any():
            return chosen
        if "," in where:
            hint = "Terms between commas must all hold; for either of two, write A+B."
        elif cells.destinations:
            hint = "For a move, region is the origin; or write destination=."
        else:
            hint = f"Its cells are such as {'; '.join(map(cells.name, range(min(len(cells), 3))))}."
        self.problems.add(row.place(column), f'"{where}" matches no cell of {of}. {hint}')
        return None

    def parameter(self, row: Row, column: str, name: str) -> Parameter | None:
        if name not in self.calibrated.parameters:
            self.problems.add(
                row.place(column), unknown("parameter", name, self.calibrated.parameters)
            )
            return None
        return self.calibrated.parameters[name]

    def can_move(self, row: Row, column: str, parameter: Parameter, chosen: Flags | None) -> bool:
        """This refuses a value that these settings leave out or solve for.

        A baseline's row is only set aside, so that a scenario can try another closure on it.
        """
        declared = parameter.declared
        if not len(parameter.cells):
            fault = f"this economy has no {declared.name} under these settings."
            remedy = declared.remedy if not declared.undone_by else ""
        elif chosen is not None and self._is_free(parameter, chosen):
            fault = f"{declared.name} is solved for under this closure, so it cannot be given."
            remedy = declared.remedy or "Remove the equation that determines it."
        else:
            return chosen is not None
        if self.is_backdrop and self.scenario.file and not self._chose_closure():
            self.warnings.append(f"{row.place(column)} is set aside: {fault}")
        else:
            self.problems.add(row.place(column), f"{fault} {remedy}".strip())
        return False

    def _chose_closure(self) -> bool:
        """This is true where the workbook's own settings are the ones in force."""
        own = {place for _, place in self.scenario.inherited_settings().values()}
        deciding = ("closure", "labour_market", "data")
        return all(p in own for name, p in self.study.places.items() if name.startswith(deciding))

    def _is_free(self, parameter: Parameter, chosen: Flags) -> bool:
        calibrated = self.calibrated
        free = calibrated.closure.free
        adjusts = any(
            calibrated.blocks[name].leaf() in free for name in parameter.declared.undone_by
        )
        if parameter.adjusted is None:
            covers_all = bool(chosen[parameter.base != 0].all())
        else:
            covers_all = np.array_equal(chosen, parameter.adjusted)
        return bool(np.isin(parameter.leaves[chosen], free).any()) or (adjusts and covers_all)
