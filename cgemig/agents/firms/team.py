"""One of Axtell's teams is solved for its equilibrium, and for what its members would get alone."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cgemig.agents.firms.choice import Technology, best_effort, output, utility
from cgemig.core.arrays import Floats
from cgemig.core.errors import NoSolution

MOST_ROUNDS = 10_000


@dataclass(frozen=True, eq=False)
class Outcome:
    """Each array has a value for each member."""

    efforts: Floats
    incomes: Floats
    utilities: Floats

    @property
    def output(self) -> float:
        return float(self.incomes.sum())


def team_equilibrium(theta: Sequence[float], technology: Technology) -> Outcome:
    """In equilibrium no member would choose another effort (Nash).

    Members answer each other in turn. All at once, a large team would overshoot for ever.
    """
    efforts = np.zeros(len(theta))
    for _ in range(MOST_ROUNDS):
        before = efforts.copy()
        for member, taste in enumerate(theta):
            efforts[member] = best_effort(taste, efforts.sum() - efforts[member], technology)
        if np.abs(efforts - before).max() < 1e-11:
            incomes = np.full(len(theta), output(efforts.sum(), technology) / len(theta))
            return Outcome(efforts, incomes, utility(np.array(theta), efforts, incomes))
    raise NoSolution(f"The efforts of the team did not settle in {MOST_ROUNDS} rounds.")


def working_alone(theta: Sequence[float], technology: Technology) -> Outcome:
    efforts = np.array([best_effort(taste, 0.0, technology) for taste in theta])
    incomes = output(efforts, technology)
    return Outcome(efforts, incomes, utility(np.array(theta), efforts, incomes))
