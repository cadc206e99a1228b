"""A study's workbooks, each checked against the model. Every fault is raised at once."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import chain

from cgemig.core.errors import Problems
from cgemig.core.scenario import Scenario
from cgemig.study import cautions
from cgemig.study.plan import Plan
from cgemig.study.rows import Context
from cgemig.study.shocks import Change, changes_of, shocked
from cgemig.study.study import Study
from cgemig.study.targets import Aim, aims_of
from cgemig.study.world import World


@dataclass(frozen=True, eq=False)
class Script:
    """`length` is the years to solve, which a target in a later year makes more than are shown."""

    changes: Mapping[Scenario, list[Change]]
    aims: Mapping[Scenario, list[Aim]]
    length: int
    warnings: tuple[str, ...]


def script_of(study: Study, world: World) -> Script:
    problems, warnings = Problems(), list[str]()
    problems.found += study.problems
    contexts = [Context(study, world, s, problems, warnings) for s in study.scenario.family()]
    changes = {context.scenario: changes_of(context) for context in contexts}
    aims = {context.scenario: aims_of(context) for context in contexts}
    searched = [aim.first for listed in aims.values() for aim in listed if aim.method == "search"]
    length = 1 + max([study.last_year - world.economy.base_year, *searched])
    length += _looks_past(length, changes, aims)
    own = [context.scenario for context in contexts if not context.is_backdrop]

    # A rehearsal with no targets solved finds the shocks that give impossible values.
    plans: dict[Scenario | None, Plan] = {None: Plan(length)}
    for scenario in changes:
        earlier = list(scenario.lineage())[:-1]
        unsolved = frozenset(aim.target.instrument for s in earlier for aim in aims[s])
        plans[scenario] = shocked(plans[scenario.parent], changes[scenario], problems, unsolved)
        inherited = [change for s in earlier for change in changes[s]]
        warnings += cautions.unit_slips(changes[scenario], aims[scenario], world)
        warnings += cautions.compounded(changes[scenario], inherited)
        warnings += cautions.cancelled(changes[scenario], aims[scenario])
        warnings += cautions.too_late(study, aims[scenario]) if scenario in own else []
    if study.is_static:
        warnings += cautions.stacked([change for scenario in own for change in changes[scenario]])
    warnings += cautions.unrelated(study)
    problems.raise_if_any()
    return Script(changes, aims, length, tuple(dict.fromkeys(warnings)))


def _looks_past(
    length: int, changes: Mapping[Scenario, list[Change]], aims: Mapping[Scenario, list[Aim]]
) -> bool:
    """Whether the last year's instruments aim at stocks that are shocked in the year after it."""
    return any(
        aim.method == "step" and aim.first <= length <= aim.last for aim in chain(*aims.values())
    ) and any(
        change.parameter.declared.timing == "stock"
        and change.first <= length < (change.stop or math.inf)
        for change in chain(*changes.values())
    )
