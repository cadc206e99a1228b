"""The file that runs is the one that the user edited, and the output says which it is."""

import shutil

import pytest

from cgemig.core.errors import InputError, Place
from cgemig.core.folders import bundled_folder
from cgemig.study.study import open_study
from cgemig.workbooks.scenario.files import LONGEST_CHAIN
from tests.model.books import BASE_YEAR
from tests.small import write_scenario

RISE = ("productivity", None, "percent", 5, None, None, "rise")
STATIC = ("--set", f"last_year={BASE_YEAR}")
BUNDLED_DATA = bundled_folder() / "data" / "south_africa_2015.xlsx"


@pytest.mark.parametrize(
    ("inside", "command"),
    [
        ("scenarios", ["scenario"]),
        ("data", ["check"]),
        ("notes/drafts", ["sweep", "--vary", "rise=1,2", "--cores", 1]),
        (".", ["sensitivity", "--samples", 0, "--cores", 1]),
    ],
)
def test_the_study_is_found_from_inside_it_and_named(cgemig, study, monkeypatch, inside, command):
    own = write_scenario(study, "tariff_cut", [RISE])  # as a bundled one is called
    (study / inside).mkdir(parents=True, exist_ok=True)
    monkeypatch.chdir(study / inside)
    assert cgemig(*command, "tariff_cut", *STATIC).out.splitlines()[:3] == [
        f"Scenario:  {own}",
        f"Builds on: {study / 'scenarios' / 'baseline.xlsx'}",
        f"Data:      {study / 'data' / 'economy.xlsx'}",
    ]
    assert [*study.rglob("reports")] == ([] if command == ["check"] else [study / "reports"])


def test_what_is_bundled_is_marked(cgemig):
    lines = cgemig("check", "tariff_cut", "--set", "last_year=2015").out.splitlines()
    assert lines[0] == f"Scenario:  {bundled_folder() / 'scenarios' / 'tariff_cut.xlsx'} (bundled)"
    assert lines[2] == f"Data:      {BUNDLED_DATA} (bundled)"


def test_renamed_data_are_not_replaced_by_the_bundled(cgemig, study):
    write_scenario(study, "own", data="south_africa_2015")
    ran = cgemig("scenario", "own")
    assert ran.status == 2 and 'no data workbook "south_africa_2015", but has economy' in ran.err
    assert (
        open_study(write_scenario(study, "own", data=str(BUNDLED_DATA))).economy.base_year == 2015
    )


@pytest.mark.parametrize(
    "twin", ["scenarios/policy.xlsm", "scenarios/baseline.ods", "data/economy.xls"]
)
def test_twins_are_refused(cgemig, study, twin):
    write_scenario(study, "policy", [RISE], data="../data/economy.xlsx")
    shutil.copy((study / twin).with_suffix(".xlsx"), study / twin)
    fault = f"has a twin, {(study / twin).name}"
    for asked in ("policy", "--all"):
        ran = cgemig("scenario", asked)
        assert ran.status == 2 and fault in ran.err
    assert fault in cgemig("list").out


def test_a_command_that_names_one_twin_gets_it(study):
    twin = shutil.copy(write_scenario(study, "policy"), study / "scenarios/policy.xlsm")
    assert open_study(twin).scenario.file == str(twin)


def test_a_chain_of_scenarios_has_a_limit(cgemig, study):
    for n in range(1, LONGEST_CHAIN + 1):
        write_scenario(study, f"s{n}", extends=f"s{n - 1}" if n > 1 else "baseline")
    assert cgemig("scenario", f"s{LONGEST_CHAIN - 1}", *STATIC).status == 0
    with pytest.raises(InputError, match=f"more than {LONGEST_CHAIN} scenarios"):
        open_study(f"s{LONGEST_CHAIN}")


@pytest.mark.parametrize(("typed", "value"), [("0,12", 0.12), ("0.125", 0.125), ("12,5%", 0.125)])
def test_set_reads_a_number_as_a_cell_does(study, typed, value):
    given = dict.fromkeys(("rise", "discount_rate"), (typed, Place()))
    opened = open_study(write_scenario(study, "policy", [RISE]), given)
    assert opened.scenario.shocks[0].plain_value == opened.settings.discount_rate == value


def test_a_comma_that_could_mean_two_things_is_refused(cgemig, study):
    write_scenario(study, "policy", [RISE])
    for key in ("rise", "poverty_line"):
        ran = cgemig("scenario", "policy", "--set", f"{key}=1,125")
        assert ran.status == 2 and "could be 1.1250 or 1125" in ran.err
    ran = cgemig("sweep", "policy", "--vary", "rise=500,1,000")
    assert ran.status == 2 and "write 1,000 as 1000" in ran.err
    assert open_study("policy", {"rise": ("1.125", Place())}).scenario.shocks[0].value == 1.125
