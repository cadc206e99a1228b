"""The tests that a modeller makes of a model before trusting a run."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from cgemig.core.arrays import Floats
from cgemig.core.errors import InputError, Place, Problem
from cgemig.model.framework.calibrated import Calibrated
from cgemig.model.framework.declared import Unit
from cgemig.parallel.workers import undisturbed
from cgemig.solver import Solver
from cgemig.study.job import Job
from cgemig.study.kept.store import Store
from cgemig.study.study import Study
from cgemig.study.years.simulation import quietly

TOLERANCE = 1e-8
# In the base year these laws hold by calibration, so they are tested after a small, uneven change
# in every tax, index and count of people.
PROBE = 0.005


@dataclass(frozen=True)
class Check:
    """`fault` says what is wrong, and is empty where the check is passed."""

    name: str
    finding: str
    fault: str = ""


@dataclass(frozen=True)
class Checks:
    made: tuple[Check, ...]
    warnings: tuple[str, ...]

    @property
    def table(self) -> pd.DataFrame:
        rows = [("FAILED" if check.fault else "passed", check.finding) for check in self.made]
        names = pd.Index([check.name for check in self.made], name="check")
        return pd.DataFrame(rows, names, ["result", "finding"])


def check_study(study: Study) -> Checks:
    """Faults in the inputs, and a system that is not square, are raised: nothing can follow."""
    with undisturbed():
        job = Job(study, Store(), quietly)
    calibrated, solver = job.calibrated, Solver(study.settings)
    closure, start = calibrated.closure, calibrated.system.start
    base = solver.solve(closure, start).values
    probed = solver.solve(closure, _probed(calibrated), base).values
    doubled = probed.copy()
    doubled[calibrated.blocks["numeraire"].leaves] *= 2
    rows = sum(len(s.shocks) + len(s.targets) for s in study.scenario.family())
    made = (
        Check("inputs", f"{len(study.economy.sam.accounts)} accounts; {rows} shocks and targets"),
        Check("square system", f"{closure.equation_count} equations and {closure.size} unknowns"),
        _base_replication(calibrated, base),
        _walras(calibrated, probed),
        _homogeneity(calibrated, probed, solver.solve(closure, doubled, probed).values),
    )
    return Checks(made, job.timetable.warnings)


def require_passed(checks: Checks) -> pd.DataFrame:
    if failed := [check for check in checks.made if check.fault]:
        raise InputError(*(Problem(Place(f"The check of {c.name}"), c.fault) for c in failed))
    return checks.table


def _probed(calibrated: Calibrated) -> Floats:
    given, generator = calibrated.system.start.copy(), np.random.default_rng(0)
    for parameter in calibrated.parameters.values():
        if parameter.revenue or parameter.declared.unit in (Unit.INDEX, Unit.PERSONS):
            size = np.maximum(given[parameter.leaves], 1.0)
            given[parameter.leaves] += size * generator.uniform(0, PROBE, len(size))
    return given


def _judged(name: str, gaps: Floats, finding: str, fault: str) -> Check:
    """`finding` takes the largest gap. NaN fails."""
    worst = float(gaps.max())
    return Check(name, finding.format(f"{worst:.1e}"), "" if worst < TOLERANCE else fault)


def _base_replication(calibrated: Calibrated, values: Floats) -> Check:
    solved = {(row, column): v for row, column, v in calibrated.solved_sam(values).cells()}
    data = {(row, column): v for row, column, v in calibrated.economy.sam.cells()}
    cells = list(data | solved)
    gaps = np.abs([solved.get(cell, 0.0) - data.get(cell, 0.0) for cell in cells])
    worst = cells[int(gaps.argmax())]
    return _judged(
        "base replication",
        gaps / calibrated.gdp,
        "with no shock, no cell of the SAM moves by more than {} of GDP",
        f"with no shock, {worst[1]} pays {worst[0]} {solved.get(worst, 0.0):,.8g}, and in the data "
        f"{data.get(worst, 0.0):,.8g}.",
    )


def _walras(calibrated: Calibrated, values: Floats) -> Check:
    sam = calibrated.solved_sam(values)
    gaps = np.abs(sam.receipts - sam.payments) / calibrated.gdp
    names = [sam.names[i] for i in np.argsort(-gaps)[:4] if not gaps[i] < TOLERANCE]
    return _judged(
        "Walras' law",
        np.append(gaps, abs(values[calibrated.blocks["walras"].leaf()])),
        "after a small shock, savings meet investment and all accounts balance to {} of GDP",
        f"after a small shock these accounts do not balance: {', '.join(names)}. Some payment has "
        "no counterpart.",
    )


def _homogeneity(calibrated: Calibrated, values: Floats, doubled: Floats) -> Check:
    before, after = calibrated.reports.evaluate(values), calibrated.reports.evaluate(doubled)
    gaps = {}
    for name, outcome in calibrated.outcomes.items():
        first = calibrated.spans[name].start
        cells, factor = slice(first, first + len(outcome.cells)), 1 + outcome.declared.nominal
        least = calibrated.gdp if outcome.declared.is_money else 1.0
        size = np.maximum(np.abs(before[cells]), least)
        gaps[name] = (np.abs(after[cells] / factor - before[cells]) / size).max(initial=0.0)
    before, after = calibrated.next_year(values), calibrated.next_year(doubled)
    for name in calibrated.stocks:
        cells = calibrated.blocks[name].leaves
        size = np.maximum(np.abs(before[cells]), 1.0)
        gap = (np.abs(after[cells] - before[cells]) / size).max(initial=0.0)
        gaps[f"next year's {name}"] = gap
    return _judged(
        "homogeneity",
        np.array(list(gaps.values())),
        "a doubled numeraire doubles every price and moves no quantity, to {}",
        f"a doubled numeraire has real effects, most of all on {max(gaps, key=gaps.__getitem__)}. "
        "Some equation uses a price or an amount of money that is not divided by another price.",
    )
