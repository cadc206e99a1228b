"""Small runs written out by hand, whose decompositions can be worked out on paper."""

import numpy as np
import pytest

from cgemig.core.runs import Run, Series


@pytest.fixture
def make_run():
    """make_run(gdp={("north", "farm"): [1, 2]}); a value may be a pair (values, weights)."""

    def series(columns):
        regions, items = zip(*columns, strict=True)
        cells = list(columns.values())
        if isinstance(cells[0], tuple):
            values, weights = np.array(cells, float).transpose(1, 2, 0)
            return Series("", "", regions, items, values, weights)
        return Series("", "", regions, items, np.array(cells, float).T)

    def make(**indicators):
        made = {name: series(columns) for name, columns in indicators.items()}
        if "welfare" in made:  # here every member of a household is like any other
            made["stayers_welfare"] = made["welfare"]
        years = len(next(iter(made.values())).values)
        return Run("run", tuple(range(2020, 2020 + years)), made)

    return make
