"""The tutorial's own commands, on IFPRI's file."""

import re
import shlex
import shutil
from pathlib import Path

import pandas as pd
import pytest

TUTORIAL = Path(__file__).parents[2] / "docs" / "tutorials" / "kenya.md"
FOLDERS = ("reports", "reports/remitted")


def test_the_tutorial_runs_and_says_what_happens(shared, cgemig, monkeypatch):
    shutil.copy(shared / "sams/IFPRI_KEN_2019_SAM.csv", ".")
    text = TUTORIAL.read_text("utf-8")
    for line in re.findall(r"^(?:python -m cgemig|cd) .*", text, re.M):
        if line.startswith("cd "):
            monkeypatch.chdir(line[3:])
        else:
            ran = cgemig(*shlex.split(line)[3:])
            assert ran.status == 0, f"{line}\n{ran.err}"

    key = ["scenario", "year", "indicator", "region", "item"]
    results = {
        (folder, name): pd.read_csv(f"{folder}/{name}/results.csv").set_index(key)["value"]
        for folder in FOLDERS
        for name in ("urbanisation", "drought")
    }

    def change(folder, name, year, indicator, region):
        values = results[folder, name]
        after, before = (values[run, year, indicator, region, "all"] for run in (name, "baseline"))
        return 100 * (after / before - 1)

    # What must hold whatever the figures: IFPRI's people, none made or lost, no effect too early.
    base = results["reports", "drought"]["baseline", 2019, "population", "rural", "all"]
    assert base == pytest.approx(33_751_000, abs=1000)
    for folder in FOLDERS:
        assert change(folder, "urbanisation", 2029, "population", "all") == pytest.approx(0)
        assert change(folder, "drought", 2023, "gdp", "all") == pytest.approx(0, abs=1e-6)
    plain, remitted = (change(f, "urbanisation", 2029, "welfare", "rural") for f in FOLDERS)
    assert 0 < plain < remitted

    rows = re.findall(r"^\| (\w+) \| (20\d\d) \| (\w+) \| (\w+) \| (\S+) \| (\S+) \|", text, re.M)
    assert len(rows) == 11
    for name, year, indicator, region, *printed in rows:
        found = [change(folder, name, int(year), indicator, region) for folder in FOLDERS]
        assert found == pytest.approx(list(map(float, printed)), abs=0.06), (name, indicator)

    places = pd.read_csv("reports/regional/urbanisation/tables/places.csv", index_col=0)
    rows = re.findall(r"^\| (\w+ Kenya \S+) \| (\S+) \| (\S+) \| (\S+) \|", text, re.M)
    assert len(rows) == 2
    for region, *printed in rows:
        found = places.loc[region, ["Welfare per head", "Cost of living", "Rent"]]
        assert list(found) == pytest.approx(list(map(float, printed)), abs=0.06)
