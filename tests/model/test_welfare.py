"""Equivalent and compensating variation, against the least spending that gives a utility."""

import numpy as np
import pytest
from scipy.optimize import minimize

from tests.model.books import by_item, square
from tests.model.economies import random_economy

GOODS = ["cfood", "ccloth", "ctrade"]


@pytest.mark.parametrize("household", ["rich-town", "rich-land"])
def test_variations_are_differences_in_least_spending(small, household):
    scenario = small.set({"elasticity.frisch": -2.5, "numeraire": "exchange_rate"})
    report = scenario.shock("productivity", "percent", 30, "food").run()
    prices = [by_item(report, "price", baseline)[GOODS].to_numpy() for baseline in (True, False)]
    sams = [square(report, baseline)[household] for baseline in (True, False)]
    with_tax = 1 + sams[0].get("ctax", 0) / sams[0][GOODS].sum()
    baskets = [with_tax * sam[GOODS].to_numpy() / p for sam, p in zip(sams, prices, strict=True)]

    given = {f"c{s}": v for n, s, v in random_economy(1).elasticities if n == "income"}
    beta = baskets[0] * [given[c] for c in GOODS]
    beta /= beta.sum()
    subsistence = baskets[0] - beta * baskets[0].sum() / 2.5

    def least_spending(price, basket):
        utility = beta @ np.log(basket - subsistence)
        return minimize(
            lambda logs: price @ (subsistence + np.exp(logs)),
            np.log(basket - subsistence),
            constraints={"type": "eq", "fun": lambda logs: beta @ logs - utility},
            tol=1e-13,
        ).fun

    for name, price in zip(("equivalent", "compensating"), prices, strict=True):
        gain = least_spending(price, baskets[1]) - least_spending(price, baskets[0])
        assert by_item(report, f"{name}_variation")[household] == pytest.approx(gain, rel=1e-7)
