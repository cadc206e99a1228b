"""What a peer is given, and how it is timed. A peer's process does not import cgemig."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.measure import timed

ELASTICITIES = {"value_added": 0.8, "armington": 2.0, "cet": 2.0}
Answer = dict[str, pd.Series]  # output, price and wage; prices are in foreign currency


@dataclass(frozen=True)
class Year:
    """By account. All but the tariff rate are 1 in the base year. `answer` is cgemig's."""

    labour: pd.Series
    capital: pd.Series
    world_import_price: pd.Series
    tariff: pd.Series
    answer: Answer


@dataclass(frozen=True)
class Problem:
    sam: pd.DataFrame
    activities: list[str]
    commodities: list[str]
    households: list[str]
    labour: dict[str, str]  # each account's skill
    years: list[Year]


def next_start(past: Sequence[np.ndarray]) -> np.ndarray | None:
    """Extrapolated from up to three years, as cgemig's own start is."""
    weights = {1: (1,), 2: (-1, 2), 3: (1, -3, 3)}
    return np.array(weights[len(past[-3:])]) @ np.array(past[-3:]) if past else None


def measured(
    file: str,
    build: Callable[[Problem], Any],
    solve: Callable[[Any, Sequence[Year]], Iterator[Answer]],
) -> dict[str, Any]:
    """`gap` is the largest relative difference from cgemig, in any answer and year."""
    problem = pd.read_pickle(file)
    model, building = timed(lambda: build(problem))
    answers, path = timed(lambda: list(solve(model, problem.years)))
    gaps = [
        (answer[name] / ours - 1).to_numpy()
        for answer, year in zip(answers, problem.years, strict=True)
        for name, ours in year.answer.items()
    ]
    return {"build": building, "path": path, "gap": float(np.abs(np.concatenate(gaps)).max())}
