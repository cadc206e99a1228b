"""Optima that no slope leads to, in made-up scores whose best values are known."""

import pytest

from cgemig import Exogenous, Indicator, Unit
from cgemig.solver.algebra import maximum
from tests.small import BASE_YEAR

DIAL = Exogenous("dial", Unit.INDEX, "household", "It moves the scores alone.")
HOUSEHOLDS = ("poor-town", "rich-town", "poor-land", "rich-land")


def scored(small, **scores):
    """Each score is a function of what is added to the four dials."""

    def block(m):
        dial = m.given(DIAL, dict.fromkeys(HOUSEHOLDS, 1.0))
        for name, score in scores.items():
            value = score(*(dial[h] - 1 for h in HOUSEHOLDS))
            m.report(Indicator(name, "number", "A score."), {HOUSEHOLDS[0]: value})

    return small.with_block(block).set({"last_year": BASE_YEAR, "objective.starts": 1})


def test_a_narrow_hill_at_the_end_of_a_plain_is_found(small):
    def gain(x, *_):
        beyond = maximum(x - 0.6, 0.0)
        return beyond * (0.02 - beyond)

    asked = scored(small, gain=gain).set(objective="gain")
    chosen = asked.choose("dial", where="poor-town", low=0, high=1).run().tables["choices"]
    assert chosen.value.item() == pytest.approx(0.61, abs=1e-4)


def test_an_amount_that_is_cheapest_only_when_large_is_found(small):
    """Each of the first three reaches 2 at a cost of 2 or more, and the last at 1.6."""
    scores = {
        "cost": lambda *amounts: sum(amounts),
        "reach": lambda a, b, c, d: a + b / 2 + c / 3 + 2 * (d / 1.6) ** 8,
    }
    asked = scored(small, **scores).set({"objective": "cost", "objective.sense": "min"})
    report = asked.choose("dial", "household", low=0).limit("reach", "level", low=2).run()
    assert report.tables["choices"].value.sum() == pytest.approx(1.6, rel=1e-4)


def test_a_strong_amount_at_its_bound_does_not_blunt_the_search_in_a_weak_one(small):
    asked = scored(small, gain=lambda a, b, *_: -1e6 * a + b - 2 * b**4).set(objective="gain")
    report = asked.choose("dial", "household", "region=town", low=0, high=0.9).run()
    assert report.tables["best_split"].Chosen.iloc[-1] == pytest.approx(0.375, rel=1e-4)
