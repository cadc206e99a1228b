"""The best split of public investment, the returns to it, and the checks that both must pass."""

from dataclasses import replace
from itertools import permutations
from typing import Any

from benchmarks.measure import timed
from benchmarks.paths import simulated
from cgemig.analysis.appraisal import Appraisal
from cgemig.core.errors import Place
from cgemig.core.scenario import Choice, Shock, Target
from cgemig.solver import Solver
from cgemig.study.choices.returns import ReturnsTo
from cgemig.study.runner import Runner
from cgemig.study.study import open_study
from cgemig.workbooks.scenario.writer import write_scenario

INSTRUMENT = "public_investment"


def write_split(file: str, by_year: bool) -> None:
    """R100 billion is split by region from 2026 to 2035, or by region and year from 2016."""
    row = Choice(instrument=INSTRUMENT, by=("region",), start=2026, low=0, value=10_000)
    if by_year:
        row = replace(row, by=("region", "year"), start=2016, value=100_000)
    vat = Target(
        outcome="budget_balance",
        measure="difference_from_baseline",
        value=0,
        instrument="consumption_tax",
        start=row.start,
    )
    write_scenario(file, {"extends": "baseline"}, targets=[vat], choices=[row], overwrite=True)


def checks(name: str) -> dict[str, float]:
    """The solution is run as plain shocks: as it is, with money moved, and for ten years more."""
    runner, study = Runner(), open_study(name)
    found = runner.run(study)
    assert found.optimum and found.solution
    best, amounts, shocks = found.optimum.value, found.optimum.amounts, found.solution.shocks

    def replay(*more: Shock, later: int = 0) -> Any:
        scenario = replace(study.scenario, shocks=(*shocks, *more), choices=(), limits=())
        settings = study.settings.model_copy(update={"last_year": study.last_year + later})
        return runner.prepare(replace(study, scenario=scenario, settings=settings))

    def net_benefit(*more: Shock, later: int = 0) -> float:
        appraisal = Appraisal.of(runner.finish(replay(*more, later=later)))
        assert appraisal
        return appraisal.net_benefit

    step = sum(amount.value for amount in amounts) / 100
    moved = [
        net_benefit(replace(giver, value=-step), replace(taker, value=step))
        for giver, taker in permutations(shocks, 2)
        if giver.value >= step
    ]
    returns = ReturnsTo.checked(replay(), INSTRUMENT, Place()).solved()
    year, gaps = shocks[0].start or 0, []
    for column, shock in enumerate(shocks):
        up, down = (net_benefit(replace(shock, value=size, end=year)) for size in (50, -50))
        exact = returns.values[year - study.economy.base_year, column]
        gaps.append(abs((up - down) / 100 / exact - 1))
    return {
        "replay": abs(net_benefit() / best - 1),
        "transfers": len(moved),
        "best_transfer": max(moved) / best - 1,
        "returns": max(gaps),
        "ten_years_on": net_benefit(later=10) / best - 1,
    }


def returns(data: str) -> dict[str, Any]:
    study = open_study("baseline", {"data": (data, Place("data"))})
    job = Runner().prepare(study)
    job.paths.trajectory(study.scenario, "equation", 0)
    _, path = timed(lambda: simulated(job, Solver(study.settings)))
    found, added = timed(ReturnsTo.checked(job, INSTRUMENT, Place()).solved)
    return {"path": path, "returns": added, "shape": found.values.shape}
