"""`model` solves one of the small models of migration."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from cgemig.cli.progress import progress_bar
from cgemig.cli.sam.options import located
from cgemig.cli.standalone import Model, verb_for

if TYPE_CHECKING:
    from cgemig.analysis.results import Results
    from cgemig.two_sector.town_and_country import TownAndCountry


def read_town_and_country(file: str) -> "TownAndCountry":
    from cgemig.two_sector.town_and_country import collapse
    from cgemig.workbooks.data import load_economy

    return collapse(load_economy(located(Path(file))))


def run_scenario(name_or_file: str) -> "Results":
    from cgemig.study.runner import Runner
    from cgemig.study.study import open_study

    with progress_bar() as progress:
        results = Runner(progress).run(open_study(name_or_file))
    # The solved SAMs hold the whole model, which is too much to send to other cores.
    scenario, baseline = (
        replace(run, solved_sam=None) for run in (results.scenario, results.baseline)
    )
    return replace(results, scenario=scenario, baseline=baseline, draws=())


FROM_SAM = {"--sam": f"{__name__}:read_town_and_country"}
MODELS = (
    Model(
        "harris-todaro",
        "cgemig.two_sector.harris_todaro",
        "Migration to a town with a minimum wage and unemployment.",
        "--set subsidy=0.05 --vary w_m=0.8,1.0,1.3",
        FROM_SAM,
    ),
    Model(
        "efficiency-wage",
        "cgemig.two_sector.efficiency_wage",
        "Migration to a town whose firms pay a premium for effort.",
        "--vary eta=0.05,0.1,0.2",
        FROM_SAM,
    ),
    Model(
        "sjaastad",
        "cgemig.two_sector.sjaastad",
        "The present value of a move, by age and horizon.",
        "--set w_A=30000 --set w_B=45000 --set cost=20000",
        FROM_SAM | {"--scenario": f"{__name__}:run_scenario"},
    ),
    Model(
        "bruecker",
        "cgemig.two_sector.bruecker",
        "The stock of migrants as incomes converge and free movement is delayed.",
        "--set b1=0.3 --vary delay=0,2,5,7",
        FROM_SAM,
    ),
)

app = verb_for("model", "Solve one of the small models of migration.", MODELS)
