"""Chapter 6 of Oehlinger's thesis: workers and firms in the EU-15, the CEEC and Turkey."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from cgemig.agents.n_sector.exhibit import savings_by_strategy, sector_paths
from cgemig.agents.n_sector.map import EUROPE, FIRMS, WORKERS
from cgemig.agents.n_sector.model import (
    DO_NOTHING,
    FORECASTS,
    HIGHEST,
    LOWEST,
    RANDOM_WALK,
    History,
    Parameters,
    simulate,
)
from cgemig.core.arrays import Floats
from cgemig.core.exhibit import Chart
from cgemig.replication.claims import Found
from cgemig.replication.figures import falls, listed
from cgemig.replication.judging import compared, judged

EU, CEEC, TURKEY = range(3)
FRIENDS = (0, 1, 2, 3, 4, 5, 10)


@dataclass(frozen=True, eq=False)
class Ensemble:
    runs: tuple[History, ...]

    @classmethod
    def of(cls, seeds: int, steps: int, **changes: Any) -> "Ensemble":
        return cls(
            tuple(simulate(Parameters(seed=s, steps=steps, **changes)) for s in range(seeds))
        )

    def mean(self, measure: Callable[[History], ArrayLike]) -> Floats:
        return np.asarray(np.mean([np.asarray(measure(run)) for run in self.runs], axis=0))

    @property
    def wages(self) -> Floats:
        return self.mean(lambda run: run.wages)

    @property
    def profits(self) -> Floats:
        return self.mean(lambda run: run.profits)

    @property
    def last_move(self) -> float:
        return float(self.mean(lambda run: run.last_move))

    def first_period(self, condition: Callable[[History], ArrayLike]) -> float:
        return float(self.mean(lambda run: np.flatnonzero(condition(run))[0]))

    def charts(self, title: str) -> Iterator[Chart]:
        paths = sector_paths(self.runs[0], EUROPE)
        for name in ("wage", "profit"):
            yield Chart.of(f"{title}: the {name} in one run", paths[name], "period", name)


def with_costs(seeds: int) -> Found:
    runs, slow = Ensemble.of(seeds, 30), Ensemble.of(seeds, 30, activation=0.005)
    wages, profits = runs.wages, runs.profits
    published = [0.25, 0.13, 0.10, 0.36, 1.01, 1.30]
    remark = "The table cuts 0.256 to 0.25."
    start = [*wages[0], *profits[0]]
    yield compared("Table 3", "Wages, then profits", published, start, 0.01, 4, remark=remark)

    dates, moved = runs.mean(lambda run: run.first_moves), runs.mean(lambda run: run.flows)
    what = "First period in which workers leave the CEEC for the EU-15"
    remark = f"{moved[WORKERS, CEEC, EU]:.0f} go, and {moved[WORKERS, TURKEY, EU]:.0f} from Turkey."
    yield compared("Fig. 15", what, 8, dates[WORKERS, CEEC, EU], 0, 1, "fitted", remark)
    what = "First period in which firms go to Turkey"
    remark = f"{moved[FIRMS, EU, TURKEY]:.0f} go, and {moved[FIRMS, EU, CEEC]:.0f} go to the CEEC."
    yield compared("Fig. 15", what, 11, dates[FIRMS, EU, TURKEY], 0, 1, "fitted", remark)

    level, level_slowly = (
        each.first_period(lambda run: run.wages[:, CEEC] - run.wages[:, TURKEY] < 0.005)
        for each in (runs, slow)
    )
    for what, date, ours, slowly in (
        ("Period in which Turkey's wage is within 0.005 of the CEEC's", 18, level, level_slowly),
        ("Last period with a move", 22, runs.last_move, slow.last_move),
    ):
        remark = f"It is {slowly:.1f} at activation = 0.005, which misses Fig. 17."
        yield compared("Fig. 15", what, date, ours, 2, 1, remark=remark)

    change = wages[-1] - wages[0]
    holds = change[EU] < 0 < change[[CEEC, TURKEY]].min() and wages[-1].argmax() == EU
    words = "the EU-15's wage falls but stays highest; the others rise"
    final = [*wages[-1], *profits[-1]]
    yield judged("Fig. 15", "Final wages, then profits", words, final, "order", holds)

    p = Parameters()
    gaps = p.horizon * np.ptp([wages[-1], profits[-1]], axis=1)
    costs = [p.worker_cost, p.firm_cost]
    what, words = "Final lifetime gaps in wages and profits", f"equal the costs, {listed(costs, 1)}"
    within = (gaps <= costs).all()
    yield judged("Fig. 15", what, words, gaps, "at most the costs", within, 2, sign_only=True)

    fall, rise = 100 * change[EU] / wages[0, EU], 100 * (profits[-1, EU] / profits[0, EU] - 1)
    what = "Per cent change in the EU-15's wage and profit"
    remark = "The rise in profit equals the fall in the logarithm of the wage."
    equal = abs(fall + rise) <= 3
    words = "equal and opposite"
    yield judged("Fig. 15", what, words, [fall, rise], "3 points", equal, 1, remark=remark)
    yield from runs.charts("Fig. 15, with costs")

    free = Ensemble.of(seeds, 100, worker_cost=0, firm_cost=0)
    close = [each.first_period(lambda run: np.ptp(run.wages, 1) < 0.09) for each in (free, runs)]
    what = "Period in which wages are within 0.09, without costs and with them"
    yield judged("Fig. 16", what, "sooner without", close, "order", close[0] < close[1], 1)
    means = np.array([free.wages[51:].mean(axis=0), free.profits[51:].mean(axis=0)])
    equal = np.ptp(means, axis=1).max() <= 0.02
    what = "Wages, then profits, over periods 51 to 100"
    yield judged("Fig. 16", what, "equal in all sectors", means, "0.02 apart", equal)
    yield from free.charts("Fig. 16, without costs")


def with_friends(seeds: int) -> Found:
    runs = {number: Ensemble.of(seeds, 65, friends=number) for number in FRIENDS}
    dates = pd.Series({number: each.last_move for number, each in runs.items()})
    yield compared(
        "Fig. 17", "Moves with no friends", 0, runs[0].mean(lambda r: r.flows.sum()), 0, 0
    )
    final = np.array([runs[number].wages[-1] for number in (1, 2, 3)])
    same = np.abs(final - Ensemble.of(seeds, 30).wages[-1]).max() <= 0.015
    what, words = "Final wages with 1, 2 and 3 friends", "as with full information"
    yield judged("Fig. 17", what, words, final, "0.015", same)
    for number, date, tolerance in ((1, 46, 3), (2, 31, 2), (3, 25, 2)):
        what = f"Last period with a move, at friends = {number}"
        remark = f"Ours differs by {dates[number] / date - 1:+.0%}."
        yield compared("Fig. 17", what, date, dates[number], tolerance, 1, "fitted", remark)
    later = dates[[4, 5, 10]]
    yield judged(
        "Fig. 17",
        "Last period with a move, with 4, 5 and 10 friends",
        "falls like exp(-x)",
        later,
        "order",
        falls(dates.iloc[1:]),
        1,
        remark="It levels off at the date for full information.",
        sign_only=True,
    )
    frame = dates.iloc[1:].to_frame("last move")
    yield Chart.of("Fig. 17: time to equilibrium", frame, "friends", "periods")


def with_strategies(seeds: int) -> Found:
    walk = Ensemble.of(seeds, 1000, strategy="random_walk")
    wages = walk.wages[[200, 1000]]
    what, equal = "Random walk: wages in periods 200 and 1000", np.ptp(wages[1]) <= 0.015
    yield judged("Fig. 18", what, "tend to be equal", wages, "0.015 apart at the end", equal)
    yield from walk.charts("Fig. 18, random walk")

    lowest = Ensemble.of(seeds, 200, strategy="lowest_income")
    wages, profits = lowest.wages, lowest.profits
    apart = np.ptp(wages[-1]) > np.ptp(wages[0]) and wages[-1].argmax() != profits[-1].argmax()
    what = "Lowest income: wages, then profits, in period 200"
    words = "one sector has the wages, another the profits"
    yield judged("Fig. 19", what, words, [wages[-1], profits[-1]], "order", apart)
    yield from lowest.charts("Fig. 19, lowest income")

    moves = Ensemble.of(1, 50, strategy="do_nothing").mean(lambda run: run.flows.sum())
    yield compared("6.3.3", "Do nothing: moves", 0, moves, 0, 0)

    mixed = Ensemble.of(seeds, 200, strategy="mixed")
    # Runs end in one of two states, and a mean would be neither.
    wages = np.median([run.wages[[0, 50, 200]] for run in mixed.runs], axis=0)
    closer = falls(np.ptp(wages, axis=1))
    what, words = "The four mixed: median wages in periods 50 and 200", "converge, more slowly"
    overtaken = mixed.mean(lambda run: run.wages[-1, TURKEY] > run.wages[-1, CEEC])
    remark = (
        f"The EU-15's wage hardly falls. In {overtaken:.0%} of runs Turkey's passes the CEEC's."
    )
    yield judged("6.3.3", what, words, wages[1:], "sign", closer, remark=remark, sign_only=True)

    savings = mixed.mean(lambda run: run.savings)
    ranked = savings[100, [HIGHEST, DO_NOTHING, RANDOM_WALK, LOWEST]]
    holds = falls(ranked) and ranked[2] < 0
    what = "Savings over the mean in period 100: highest, nothing, random, lowest"
    words = "highest first, random a little under the mean, lowest last"
    yield judged("Fig. 20", what, words, ranked, "order", holds, 2)
    overtakes = np.flatnonzero(savings[:, HIGHEST] <= savings[:, DO_NOTHING])[-1] + 1
    yield judged(
        "Fig. 20",
        "Period from which highest income has saved more than do nothing",
        "45",
        overtakes,
        "only after moves begin",
        overtakes > mixed.first_period(lambda run: run.movers.sum(axis=1)),
        0,
        remark="The early lead of do nothing is smaller than the noise.",
        sign_only=True,
    )
    frame = savings_by_strategy(mixed.runs[0]).loc[:100]
    frame = frame.rename(columns=lambda strategy: strategy.replace("_", " "))
    yield Chart.of(
        "Fig. 20: savings by strategy in one run, less the mean", frame, "period", "savings"
    )


def with_forecasts(seeds: int) -> Found:
    for forecast in FORECASTS:
        runs = Ensemble.of(seeds, 40, forecast=forecast)
        rule = forecast.replace("_", " ")
        what = f"Forecast by {rule}: last move in 40 periods, and the final spread of wages"
        ours = f"{runs.last_move:.1f}, {np.ptp(runs.wages[-1]):.3f}"
        yield judged("6.2.3", what, "no results", ours, "none", holds=None)
