"""The informal-sector paper's experiments: many seeds of the model, summarised."""

from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from cgemig.agents.informal.model import Parameters, simulate

# Table 2's ranges; `side` is the square root of N_T.
GRID = {
    "side": (50, 75, 100),
    "alpha_m": (0.2, 0.3, 0.4),
    "lambda1": (10, 15, 20),
    "lambda2": (0.2, 0.3, 0.4),
    "beta_m": (0.5, 1, 2),
    "gamma_m": (0.05, 0.1, 0.3),
}
RUNS_AT_EACH_POINT = 10
Z_99 = 2.576  # the paper's bands are 99% confidence intervals of the mean


@dataclass(frozen=True, eq=False)
class Experiment:
    runs: pd.DataFrame  # rows by run and step
    parameters: Parameters
    clustering: float  # over the second half

    @property
    def path(self) -> pd.DataFrame:
        return self.runs.groupby("step").mean()

    @property
    def margin(self) -> pd.DataFrame:
        return Z_99 * self.runs.groupby("step").sem()

    @property
    def settled(self) -> pd.Series:
        """The means are over the runs and their last steps."""
        return self.last(self.parameters.averaged_steps).mean()

    @property
    def second_half(self) -> pd.DataFrame:
        return self.last(self.parameters.steps // 2)

    def last(self, steps: int) -> pd.DataFrame:
        return self.runs[self.runs.index.get_level_values("step") > self.parameters.steps - steps]


def experiment(seeds: int, steps: int, window: int, **changes: Any) -> Experiment:
    parameters = Parameters(steps=steps, window=window, **changes)
    pictured = np.linspace(steps // 2, steps, 5).astype(int).tolist()
    histories = [
        simulate(parameters.model_copy(update={"seed": seed}), pictured) for seed in range(seeds)
    ]
    runs = pd.concat([history.series for history in histories], keys=range(seeds), names=["run"])
    clustering = np.mean([list(history.clustering.values()) for history in histories])
    return Experiment(runs, parameters, float(clustering))


def grid_runs() -> pd.DataFrame:
    """Table 3 rests on 7,290 runs, each with its own seed and its mean informal share."""
    rows: list[dict[str, float]] = []
    for values in product(*GRID.values()):
        point: dict[str, Any] = dict(zip(GRID, values, strict=True))
        changes = {name: value for name, value in point.items() if name != "side"}
        for _ in range(RUNS_AT_EACH_POINT):
            parameters = Parameters(N_T=point["side"] ** 2, seed=len(rows), **changes)
            share = simulate(parameters).series["informal_share"].to_numpy()
            rows.append(point | {"informal_share": share[-parameters.averaged_steps :].mean()})
    return pd.DataFrame(rows)


@dataclass(frozen=True, eq=False)
class Regression:
    coefficients: pd.Series
    errors: pd.Series
    r_squared: float
    f_statistic: float


def regress(outcome: pd.Series, causes: pd.DataFrame) -> Regression:
    """This is least squares with a constant. Errors and F allow for heteroscedasticity (HC1)."""
    terms = causes.assign(constant=1.0)
    x, y = terms.to_numpy(float), outcome.to_numpy(float)
    projection = np.linalg.pinv(x)
    coefficients = projection @ y
    residuals = y - x @ coefficients
    covariance = (projection * residuals**2) @ projection.T * len(y) / (len(y) - x.shape[1])
    slopes = coefficients[:-1]
    return Regression(
        pd.Series(coefficients, terms.columns),
        pd.Series(np.sqrt(np.diag(covariance)), terms.columns),
        float(1 - residuals.var() / y.var()),
        float(slopes @ np.linalg.solve(covariance[:-1, :-1], slopes) / slopes.size),
    )
