"""A study saved by version 0.1.0, and a program written for it, give what they gave then.

That version wrote all in `study`, and figures.json. Never make them again with a later one.
"""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from tests.released import program

HERE = Path(__file__).parent
KEYS = ["scenario", "year", "indicator", "region", "item", "unit"]


@pytest.fixture(autouse=True)
def saved(tmp_path, monkeypatch):
    shutil.copytree(HERE / "study", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path / "reports" / "grant"


def test_list_and_show_read_the_saved_report(cgemig, tmp_path):
    listed, shown = cgemig("list"), cgemig("show", "grant")
    assert (listed.status, shown.status) == (0, 0)
    assert "up to date" in listed.out and "up to date" in shown.out
    assert "transfers (poor) has 3 added from 2021" in shown.out
    shutil.copy(tmp_path / "scenarios/baseline.xlsx", tmp_path / "scenarios/grant.xlsx")
    assert "out of date" in cgemig("list").out


def test_the_saved_workbooks_give_the_saved_results(cgemig, saved):
    def read():
        values = pd.read_csv(saved / "results.csv").set_index(KEYS)["value"]
        return values, json.loads((saved / "run.json").read_text("utf-8"))

    before, earlier = read()
    ran = cgemig("scenario", "grant")
    assert ran.status == 0, ran.err
    now, record = read()
    pd.testing.assert_series_equal(now.reindex(before.index), before, rtol=1e-6, atol=1e-6)
    assert not list(saved.glob("*your copy*"))
    assert record.keys() >= earlier.keys() and record["files"].keys() >= earlier["files"].keys()
    del earlier["settings"]["data"], earlier["settings"]["format_version"]
    assert record["settings"].items() >= earlier["settings"].items()


def test_the_program_gives_the_figures_that_it_gave(tmp_path):
    now = program.figures(tmp_path / "written")
    for name, before in json.loads((HERE / "figures.json").read_text("utf-8")).items():
        same_cells = {cell: now[name].get(cell) for cell in before}
        assert before and same_cells == pytest.approx(before, rel=1e-6, abs=1e-6), name
