import pytest

from cgemig import load_data
from tests.model.books import BASE_YEAR
from tests.model.economies import random_economy


def test_ipopt_alone_gives_the_same_scenario(tmp_path):
    """With a wage floor that goes slack, migration, and a target."""
    scenario = (
        load_data(random_economy(1).write(tmp_path / "data.xlsx"))
        .set(last_year=BASE_YEAR + 6, labour_market="harris_todaro")
        .shock("productivity", "grow", 5)
        .target("budget_balance", "difference_from_baseline", 0, "consumption_tax")
    )
    on, off = (scenario.set(predictor=choice).run() for choice in ("on", "off"))
    assert off.indicator("unemployment").min(axis=None) == 0
    assert off.frame["value"].to_numpy() == pytest.approx(on.frame["value"], rel=1e-7, abs=1e-7)
