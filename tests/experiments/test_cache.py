import hashlib
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from pyomo.core import Constraint, value

from cgemig.core.errors import Place
from cgemig.study.kept import cache, economies, store
from cgemig.study.kept.cache import Cache
from cgemig.study.kept.packing import pack, unpack
from cgemig.study.kept.store import Store
from cgemig.study.runner import Runner
from cgemig.study.study import open_study

CACHE = Path("reports/.cgemig-cache")
HOLD = ("budget_balance", None, "difference_from_baseline", 0, "direct_tax", "burghers")


def solved(name, **settings):
    """Every bit of a run, as a new command with the cache would give it."""
    overrides = {key: (value, Place()) for key, value in settings.items()}
    with Cache(Path("reports")) as kept:
        results = Runner(store=Store(kept)).run(open_study(name, overrides))
    runs = results.scenario, results.baseline
    return [s.values.tobytes() for run in runs for s in run.series.values()], results.effort


def sealed(file, packed):
    return hashlib.sha256(file.name.encode() + packed).digest() + packed


def test_a_rerun_after_one_edited_shock_solves_only_the_scenario(cgemig, scenario, walks):
    scenario("held", [("government_consumption", None, "percent", 10)], [HOLD])
    scenario("more", [("productivity", "mill", "percent", 5)], extends="held")
    assert cgemig("scenario", "more").status == 0
    assert {"baseline (targets)", "baseline", "held (targets)"} < set(walks)
    scenario("more", [("productivity", "mill", "percent", 6)], extends="held")
    walks.clear()
    assert cgemig("scenario", "more").status == 0
    assert walks == ["more"]
    assert cgemig("scenario", "more", "--out", "afresh").status == 0
    ours, fresh = (
        json.loads(Path(folder, "more/run.json").read_text()) for folder in ("reports", "afresh")
    )
    assert ours["files"]["results.csv"] == fresh["files"]["results.csv"]
    assert ours["predictor_steps"] == fresh["predictor_steps"] > 0


def test_a_rerun_neither_reads_the_data_nor_builds_the_model(cgemig, scenario, monkeypatch):
    assert cgemig("scenario", "boost").status == 0
    economies._held.clear()
    with monkeypatch.context() as patch:
        patch.delattr(store, "calibrate")
        patch.delattr("cgemig.workbooks.data.load_economy")
        assert cgemig("scenario", "boost", "--set", "gain=7").status == 0
    assert cgemig("scenario", "boost", "--set", "gain=7", "--out", "afresh").status == 0
    for file in ("results.csv", *(f.name for f in Path("afresh/boost").glob("tables/*.csv"))):
        ours, fresh = (next(Path(out, "boost").rglob(file)) for out in ("reports", "afresh"))
        assert ours.read_bytes() == fresh.read_bytes(), file


def test_a_model_from_the_cache_can_still_be_had_in_pyomo(scenario):
    solved("boost")
    with Cache(Path("reports")) as kept:
        results = Runner(store=Store(kept)).run(open_study("boost"))
    model = results.scenario.pyomo(results.scenario.years[-1])
    gaps = [value(row.body) for row in model.component_data_objects(Constraint)]
    assert gaps and max(map(abs, gaps)) < 1e-9


def test_losing_or_spoiling_the_cache_changes_no_bit(scenario, walks):
    first, count = solved("boost"), len(walks)
    assert solved("boost") == first and len(walks) == count
    files = sorted(CACHE.iterdir())
    contents = [file.read_bytes() for file in files]
    for spoil in (
        lambda n: contents[n][:-9] + bytes([contents[n][-9] ^ 1]) + contents[n][-8:],
        lambda n: contents[n][:100],
        lambda n: b"",
        lambda n: contents[n - 1],  # sound, but another entry's
        lambda n: sealed(files[n], b'{"record":["builtins","dict"]}\n'),
        lambda n: sealed(files[n], b'{"record":["cgemig.core.errors","Place","odd"]}\n'),
    ):
        for number, file in enumerate(files):
            file.write_bytes(spoil(number))
        walks.clear()
        assert solved("boost") == first and len(walks) == count
    files[0].unlink()
    assert solved("boost") == first


def test_what_was_cached_under_other_settings_is_not_used(scenario):
    cases = [{}, {"growth": 2}, {"theta": 0.3}, {"elasticity.cet": 1}, {"last_year": 2020}]
    cases += [{"migration": "none"}, {"migration": "ising"}, {"migration": "ising", "seed": 1}]
    cases += [{"predictor": "off"}]
    in_turn = [solved("boost", **settings) for settings in cases]
    for settings, found in zip(cases, in_turn, strict=True):
        shutil.rmtree(CACHE)
        assert solved("boost", **settings) == found and in_turn.count(found) == 1, settings


def test_edited_data_or_an_edited_program_start_afresh(scenario, data, walks, monkeypatch):
    first = solved("boost")
    data(Migration=[("origin", "destination", "rate (% a year)"), ("country", "town", 2.0)])
    assert solved("boost") != first
    monkeypatch.setattr(cache, "source_digest", lambda: "another")
    walks.clear()
    solved("boost")
    assert "baseline (targets)" in walks


def test_a_cache_that_cannot_be_written_is_no_error(cgemig, scenario):
    CACHE.parent.mkdir()
    CACHE.write_text("in the way")
    assert cgemig("scenario", "boost").status == 0
    assert CACHE.read_text() == "in the way"


def test_the_cache_stays_within_its_size(scenario, monkeypatch):
    solved("boost")
    most = sum(file.stat().st_size for file in CACHE.iterdir())
    monkeypatch.setattr(cache, "MOST_BYTES", most)
    solved("boost", theta=0.2)
    assert 0 < sum(file.stat().st_size for file in CACHE.iterdir()) <= most


def test_a_failed_run_or_bad_input_creates_nothing(cgemig, scenario):
    scenario("exodus", [("migration_rate", None, "set", 95)])
    assert cgemig("scenario", "exodus", "--out", "deep/down").status == 3
    assert cgemig("scenario", "boost", "--set", "gain=-200").status == 2
    assert cgemig("scenario", "boost", "--sam-year", 2050).status == 2
    assert sorted(path.name for path in Path().iterdir()) == ["data", "scenarios"]


def test_unpacking_gives_values_back_and_builds_nothing_foreign():
    value = {"rows": np.ones((3, 2)), "grid": np.arange(6.0).reshape(2, 3).T, "more": ("é\n", 0.1)}
    found = unpack(pack({**value, "none": np.zeros((4, 0), bool)}))
    assert all(np.array_equal(found[name], value[name]) for name in value)
    assert found["none"].shape == (4, 0)
    with pytest.raises(ValueError, match="not one of"):
        unpack(b'{"record":["builtins","dict"]}\n')
