"""All that one workbook asks of the optimiser."""

from collections.abc import Sequence
from dataclasses import dataclass

from cgemig.core.scenario import Limit
from cgemig.study.choices.aims import Aim, Watched, aim_of, limits_of
from cgemig.study.choices.amounts import Unknown, unknowns_of
from cgemig.study.rows.context import Context
from cgemig.study.targets.goals import Goal


@dataclass(frozen=True, eq=False)
class Question:
    """A workbook asks for the `unknowns` that do best by its `aim`, within its `limits`."""

    unknowns: Sequence[Unknown]
    aim: Aim
    limits: Sequence[tuple[Limit, Watched]]

    @property
    def key(self) -> tuple[object, ...]:
        amounts = [(u.row, u.unit_change.shock, u.unit_change.amount) for u in self.unknowns]
        aim = self.aim.outcome.name, self.aim.outcome.where, self.aim.step, self.aim.is_minimised
        return amounts, aim, [(limit, outcome.repricing) for limit, outcome in self.limits]


def question_of(context: Context, goals: Sequence[Goal]) -> Question | None:
    limits = limits_of(context)
    if not context.scenario.choices:
        return None
    unknowns, aim = unknowns_of(context, goals), aim_of(context)
    return Question(unknowns, aim, limits) if aim and unknowns else None
