"""An agent chooses how hard to work, and in which firm. Members share the output equally.

Axtell's model as set out in chapter 3 of Oehlinger (2008), An n-Sector Migration Simulation.
`theta` is an agent's taste for income over leisure. Agents decide one after another, so their
loop is compiled, and the formulas that it calls stay in this file for Numba's cache to watch.
"""

from collections.abc import Callable
from math import sqrt
from typing import Any, NamedTuple, TypeVar, cast

from numba import njit
from numba.extending import register_jitable

from cgemig.core.arrays import Floats, Ints

Amount = TypeVar("Amount", float, Floats)
Function = TypeVar("Function", bound=Callable[..., Any])
HALVINGS = 40


def compiled(function: Function) -> Function:
    try:
        return cast(Function, njit(cache=True)(function))
    except RuntimeError:  # Numba has nowhere to write its cache, so each run compiles afresh
        return cast(Function, njit(function))


def compilable(function: Function) -> Function:
    """The function stays plain Python, which compiled code may also call."""
    return cast(Function, register_jitable(function))


class Technology(NamedTuple):
    a: float = 1.0
    b: float = 1.0
    beta: float = 2.0


class Books(NamedTuple):
    """The books hold each agent's firm and effort, and each firm's size and total effort."""

    firm: Ints
    effort: Floats
    size: Ints
    total: Floats


@compilable
def output(total: Amount, technology: Technology) -> Amount:
    """Output depends on the sum of a firm's efforts (eq. 10)."""
    made: Amount = technology.a * total + technology.b * total**technology.beta
    return made


@compilable
def utility(theta: Amount, effort: Amount, income: Amount) -> Amount:
    """Utility is Cobb-Douglas in income and leisure (eq. 11)."""
    enjoyed: Amount = income**theta * (1 - effort) ** (1 - theta)
    return enjoyed


@compilable
def best_effort(theta: float, others: float, technology: Technology) -> float:
    """An agent picks the effort with the most utility, given the others' total (eq. 12)."""
    a, b, beta = technology
    if beta == 2 and b > 1e-6 * a:  # the first-order condition is then a quadratic
        root = sqrt(a**2 + 4 * b * theta**2 * (1 + others) * (a + b * (1 + others)))
        return min(max((root - a - 2 * b * (others - theta)) / (2 * b * (1 + theta)), 0.0), 1.0)
    # Up to beta = 4 utility has a single peak, so halving the interval finds it.
    effort, step = 0.0, 1.0
    for _ in range(HALVINGS):
        step /= 2
        total = effort + step + others
        marginal = a + b * beta * total ** (beta - 1)
        if theta * marginal * (1 - effort - step) > (1 - theta) * output(total, technology):
            effort += step
    return effort


@compiled
def choose_firms(
    drawn: Ints,
    theta: Floats,
    friends: Ints,
    vacant: Ints,
    now: Books,
    seen: Books,
    technology: Technology,
) -> None:
    """Each agent drawn takes the best of its own firm, its friends' firms and a vacant one.

    It knows where its friends are `now`, judges firms by the books `seen`, and stays in a tie.
    """
    for turn in range(drawn.size):
        agent = drawn[turn]
        home = now.firm[agent]
        chosen, chosen_effort, most = home, 0.0, -1.0
        for option in range(friends.shape[1] + 2):
            firm = home if option == 0 else vacant[turn]
            if 0 < option <= friends.shape[1]:
                firm = now.firm[friends[agent, option - 1]]
            counted = firm == seen.firm[agent]
            size = seen.size[firm] + (0 if counted else 1)
            others = seen.total[firm] - (seen.effort[agent] if counted else 0.0)
            others = max(others, 0.0) if size > 1 else 0.0  # rounding must not break a tie
            effort = best_effort(theta[agent], others, technology)
            worth = utility(theta[agent], effort, output(effort + others, technology) / size)
            if worth > most:
                chosen, chosen_effort, most = firm, effort, worth
        now.size[home] -= 1
        now.total[home] -= now.effort[agent]
        now.size[chosen] += 1
        now.total[chosen] += chosen_effort
        now.firm[agent], now.effort[agent] = chosen, chosen_effort
