"""Cutting each region into identical parts changes no total, and no region's mean."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.splitting import split
from cgemig.study.runner import Runner
from cgemig.study.study import open_study
from tests.small import LAST_YEAR, write_scenario, write_study

PARTS = 3
SHOCKS = [
    ("productivity", "region=town", "grow", 3),
    ("migration_rate", "destination=town", "multiply", 4),
    ("public_investment", "region=land", "percent", 30),
]
TARGET = (
    "gdp",
    "region=land",
    "growth_over_baseline",
    1,
    None,
    None,
    "productivity",
    "region=land",
)
CASES = {
    "as given": {},
    "unemployment and remittances": {
        "labour_market": "wage_curve",
        "arrivals": "by_labour",
        "remittance_share": 0.2,
    },
}


@pytest.fixture(scope="module", params=CASES)
def whole_and_parts(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("regions")
    write_study(folder)
    study = open_study(write_scenario(folder, "boom", SHOCKS, [TARGET], **CASES[request.param]))
    divided = replace(study, economy=split(study.economy, PARTS))
    return Runner().run(study), Runner().run(divided)


def by_whole_region(series):
    """Sums, or means where the series has weights, by undivided region and item."""
    columns = {}
    for column, place in enumerate(zip(series.regions, series.items, strict=True)):
        columns.setdefault(tuple(name.rstrip("_123") for name in place), []).append(column)
    # Identical parts have equal weights.
    combined = np.sum if series.weights is None else np.mean
    return {place: combined(series.values[:, own], axis=1) for place, own in columns.items()}


def test_the_run_has_migration_spillovers_and_an_effect(whole_and_parts):
    whole, parts = whole_and_parts
    assert len(parts.economy.regions) == PARTS * len(whole.economy.regions)
    assert parts.scenario.years[-1] == LAST_YEAR
    for name in ("migration", "agglomeration", "congestion", "gdp"):
        ours, theirs = parts.scenario.series[name].values, parts.baseline.series[name].values
        assert np.abs(ours[-1] - theirs[-1]).max() > 1e-3 * np.abs(theirs[-1]).max(), name


@pytest.mark.parametrize("which", ["scenario", "baseline"])
def test_every_indicator_adds_up_to_that_of_the_undivided_regions(whole_and_parts, which):
    whole, parts = (getattr(results, which).series for results in whole_and_parts)
    assert whole.keys() == parts.keys()
    for name in (name for name, series in whole.items() if series.listed):
        expected, found = by_whole_region(whole[name]), by_whole_region(parts[name])
        assert found.keys() == expected.keys(), name
        for place, path in expected.items():
            assert found[place] == pytest.approx(path, rel=1e-7, abs=1e-9), (name, place)
