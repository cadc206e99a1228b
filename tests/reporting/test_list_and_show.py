import re
import shutil

import openpyxl
import pytest


def edit(path, sheet, cell, value):
    book = openpyxl.load_workbook(path)
    book[sheet][cell] = value
    book.save(path)


def states(printed):
    rows = re.findall(r"^  (\w+) +(up to date|out of date|has faults|)", f"{printed} ", re.M)
    return {name: state for name, state in rows if state}


@pytest.fixture
def with_reports(reports, tmp_path):
    """A copy of a study that has been run. The original stays where its reports say it is."""
    shutil.copytree(reports["pull"].folder.parents[1], tmp_path, dirs_exist_ok=True)
    return tmp_path


def test_an_empty_folder_has_the_bundled_scenarios(cgemig):
    listed = cgemig("list")
    assert listed.status == 0 and states(listed.out) == {}
    assert re.search(r"^  A1_invest +Faster migration", listed.out, re.M)


@pytest.mark.parametrize(
    ("file", "stale"),
    [("scenarios/pull.xlsx", {"pull"}), ("data/small.xlsx", {"pull", "works", "baseline"})],
)
def test_list_marks_the_reports_whose_inputs_changed(cgemig, with_reports, file, stale):
    assert list(states(cgemig("list").out).values()) == ["up to date"] * 3
    edit(with_reports / file, *(("Shocks", "D2", 4) if "pull" in file else ("SAM", "C2", 1)))
    listed = cgemig("list").out
    assert {name for name, state in states(listed).items() if state == "out of date"} == stale
    assert f"pull: {file.split('/')[1]} changed" in listed
    assert states(cgemig("list", "--out", "elsewhere").out) == {}


def test_list_survives_broken_workbooks(cgemig, with_reports):
    (with_reports / "scenarios/junk.xlsx").write_text("not a workbook")
    (with_reports / "scenarios/~$pull.xlsx").write_text("")
    (with_reports / "reports/baseline/run.json").write_text("{")
    edit(with_reports / "scenarios/works.xlsx", "Settings", "B2", "basline")
    listed = cgemig("list")
    assert listed.status == 0
    assert states(listed.out) == {"junk": "has faults", "pull": "up to date", "works": "has faults"}
    assert 'cell B2: there is no scenario "basline". Did you mean "baseline"?' in listed.out
    assert cgemig("show", "pull").status == 0
    assert cgemig("show", "works").status == 2


def test_show_gives_what_is_inherited_and_what_is_set(cgemig, study):
    shown = cgemig("show", "pull", "--set", "size=5", "--set", "last_year=2022").out
    for line in (
        r"pull: The pull scenario\.",
        r"  Data +Smallland, 2020-2022 .*",
        r"  Compared with +baseline",
        r"  last_year +2022 +--set",
        r"  labour_market +wage_curve +baseline",
        r"Its own: shocks\n  size +migration_rate \(destination=city\): multiplied by 5",
        r"From baseline: shocks\n  population_growth: set to 2",
    ):
        assert re.search(f"^{line}$", shown, re.M), line
    assert not (study / "reports").exists()


@pytest.mark.parametrize(
    ("arguments", "hint"), [(["pul"], "pull"), (["pull", "--set", "siez=2"], "size")]
)
def test_show_names_the_nearest_word(cgemig, study, arguments, hint):
    refused = cgemig("show", *arguments)
    assert refused.status == 2 and f'Did you mean "{hint}"?' in refused.err
