"""Many variants of a study are run, and only the headline figures of each are kept."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import pandas as pd

from cgemig.analysis.appraisal import Appraisal
from cgemig.analysis.headlines import headline_paths, headlines
from cgemig.analysis.outline import Outline
from cgemig.analysis.results import Results
from cgemig.core.arrays import Floats
from cgemig.core.errors import InputError, NoSolution
from cgemig.core.exhibit import Table
from cgemig.experiments.runner import Runner
from cgemig.parallel.workers import Workers
from cgemig.settings import AGENT_RULES
from cgemig.study.job import Job
from cgemig.study.packing import pack, unpack
from cgemig.study.store import Store, key_of, model_key
from cgemig.study.study import Study

Figures = Mapping[str, float]  # by headline, in the last year
NET_BENEFIT, GAIN_OF_THE_POOR = "Net benefit", "Gain of the poor"  # present values
OBJECTIVE = "Objective"


@dataclass(frozen=True, eq=False)
class Point:
    """`effects` are against the baseline; for a baseline alone they are its levels.

    `paths` has them for every year, and `spread` their standard deviation across several runs.
    """

    failure: str = ""
    effects: Figures = field(default_factory=dict)
    scenario: Figures = field(default_factory=dict)
    baseline: Figures = field(default_factory=dict)
    spread: Figures = field(default_factory=dict)
    migration: Figures = field(default_factory=dict)
    years: tuple[int, ...] = ()
    paths: Mapping[str, Floats] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    chosen: Figures = field(default_factory=dict)


def points_of(runner: Runner, name: str, studies: Sequence[Study]) -> list[Point]:
    """The workers share out the points; but where an ensemble has more runs, its runs."""
    keys = [_key(study) for study in studies]
    tasks = dict(zip(keys, studies, strict=True))
    large = [key for key, study in tasks.items() if _runs(study) > len(tasks)]
    found = {key: _point(runner, tasks.pop(key)) for key in large}
    # A store with no cache, or the disk would fill with paths that are never asked for again.
    for key, packed in runner.many(name, partial(_packed_point, Store()), tasks):
        found[key] = unpack(packed)
    return [found[key] for key in keys]


def failures_table(labels: Sequence[str], points: Sequence[Point]) -> list[Table]:
    reasons = {
        label: " ".join(point.failure.split())
        for label, point in zip(labels, points, strict=True)
        if point.failure
    }
    frame = pd.Series(reasons, name="reason").rename_axis("run").to_frame()
    return [Table.of("failures", "Runs with no solution", frame)] if reasons else []


def _runs(study: Study) -> int:
    return study.settings.runs if study.settings.migration in AGENT_RULES else 1


def _key(study: Study) -> str:
    family = study.scenario.family()
    workbooks = [
        (
            (s.name, s.rows, {name: given[0] for name, given in s.settings.items()}),
            [link and family.index(link) for link in (s.parent, s.baseline)],
        )
        for s in family
    ]
    settings = study.settings.model_dump(), "agents" in study.settings.model_fields_set
    return key_of("point", model_key(study), settings, workbooks)


def _packed_point(store: Store, study: Study) -> bytes:
    return pack(_point(Runner(workers=Workers(1), store=store), study))


def _point(runner: Runner, study: Study) -> Point:
    """Inputs were checked beforehand, so what is refused now is a corner that the model lacks."""
    try:
        job = runner.prepare(study)
        results = runner.finish(job)
    except (NoSolution, InputError) as error:
        return Point(error.for_a_report)
    found, effects = headline_paths(results, Outline(results.economy)), headlines(results)
    alone = results.scenario is results.baseline
    by_run = [headlines(replace(results, scenario=s, baseline=b)) for s, b in results.draws]
    return Point(
        effects={**effects, **_of_the_choice(results)},
        scenario={f"{h.label}, {h.unit}": h.paths.scenario[-1] for h in found},
        baseline={f"{h.label}, {h.unit}": h.paths.baseline[-1] for h in found},
        spread=pd.DataFrame(by_run).std().to_dict(),
        migration=_migration(job, results),
        years=results.scenario.years,
        paths={
            label: h.paths.baseline if alone else h.effect
            for label, h in zip(effects, found, strict=True)
        },
        warnings=results.warnings,
        chosen=_amounts(results),
    )


def _of_the_choice(results: Results) -> Figures:
    """The gains have no weights, so that runs with different aversions can be compared."""
    optimum, appraisal, found = results.optimum, Appraisal.of(results), {}
    if optimum and appraisal:
        found[f"{NET_BENEFIT}, {results.economy.unit}"] = appraisal.plain_net_benefit
        if poor := Outline(results.economy).poor:
            found[f"{GAIN_OF_THE_POOR}, {results.economy.unit}"] = appraisal.plain_gain_of(poor)
    if optimum and optimum.objective.name != "net_benefit":
        found[f"{OBJECTIVE}: {optimum.objective.label}"] = optimum.value
    return found


def _amounts(results: Results) -> Figures:
    if not (optimum := results.optimum):
        return {}
    return {label: a.value for label, a in zip(optimum.labels, optimum.amounts, strict=True)}


def _migration(job: Job, results: Results) -> Figures:
    """These figures tell rules of migration apart. The last year's movers arrive too late."""
    settings, routes = job.study.settings, job.calibrated.routes
    elasticity = 0.0 if settings.migration == "none" else settings.migration_elasticity
    if settings.migration in AGENT_RULES:
        from cgemig.agents.layer.migration import wage_elasticity

        elasticity = wage_elasticity(settings.migration, routes, settings)
    runs = {"migrants_baseline": results.baseline, "migrants_scenario": results.scenario}
    moved = {name: np.sum(run.series["migration"].values[:-1]) for name, run in runs.items()}
    return {"wage_elasticity": elasticity, **moved}
