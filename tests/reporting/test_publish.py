import errno
import os
import signal
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from cgemig.core.errors import InputError
from cgemig.reporting.exhibits import write_exhibit
from cgemig.reporting.record import read_record
from cgemig.workbooks.data import load_economy

# The command, on a disk that takes files of up to a megabyte. At the limit the system either ends
# the process on the spot or fails the write, and the page is the first file to be larger.
LIMITED = """
import resource, signal, sys
from cgemig.cli import main
resource.setrlimit(resource.RLIMIT_FSIZE, (10**6, 10**6))
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
signal.signal(signal.SIGXFSZ, getattr(signal, sys.argv.pop()))
main()
"""


def contents(folder):
    return {
        p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file()
    }


@pytest.fixture
def earlier(exhibit, tmp_path):
    return write_exhibit(exhibit, tmp_path)


def test_a_rerun_replaces_our_files_and_keeps_the_users(exhibit, earlier, tmp_path):
    (earlier / "drafts").mkdir()
    (earlier / "drafts/memo.txt").write_text("mine")
    for edit in ("first", "second"):
        (earlier / "trial_report.xlsx").write_text(edit)
        write_exhibit(replace(exhibit, tables=()), tmp_path)
    now = contents(earlier)
    assert "tables/path.csv" not in now and now["trial_report.xlsx"].startswith(b"PK")
    assert now["drafts/memo.txt"] == b"mine"
    assert (now["trial_report (your copy 1).xlsx"], now["trial_report (your copy 2).xlsx"]) == (
        b"first",
        b"second",
    )
    assert os.listdir(tmp_path) == ["trial"]


def test_the_one_workbook_has_a_name_that_no_scenario_has(exhibit, earlier):
    assert [name for name in read_record(earlier)["files"] if name.endswith(".xlsx")] == [
        "trial_report.xlsx"
    ]
    assert '<a href="./trial_report.xlsx">' in (earlier / "report.html").read_text("utf-8")


def test_the_command_names_what_to_open_and_where_an_edited_workbook_went(cgemig, study):
    folder = Path("reports/pull")
    cgemig("scenario", "pull", "--set", "last_year=2021")
    (folder / "pull_report.xlsx").write_text("mine")
    *_, kept, page, workbook = cgemig(
        "scenario", "pull", "--set", "last_year=2021"
    ).out.splitlines()
    assert Path(kept.strip()).read_text() == "mine"
    assert page == f"In a browser: {folder / 'report.html'}"
    assert workbook == f"In Excel:     {folder / 'pull_report.xlsx'}"
    assert "Welfare" in openpyxl.load_workbook(folder / "pull_report.xlsx").sheetnames


def test_a_full_disk_leaves_the_earlier_report_whole(exhibit, earlier, tmp_path):
    def fill_the_disk(draft):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = contents(tmp_path)
    with pytest.raises(InputError, match="disk is full: free some space"):
        write_exhibit(replace(exhibit, title="New"), tmp_path, fill_the_disk)
    assert contents(tmp_path) == before


@pytest.mark.skipif(sys.platform == "win32", reason="it has no limit on a file's size")
@pytest.mark.parametrize("fate", ["SIG_DFL", "SIG_IGN"], ids=["killed", "disk full"])
def test_a_run_cut_short_while_writing_leaves_the_earlier_report_whole(cgemig, study, fate):
    arguments = ("scenario", "pull", "--set", "last_year=2021")
    cgemig(*arguments)
    before = contents(study / "reports/pull")
    command = [sys.executable, "-c", LIMITED, *arguments, "--set", "size=2", fate]
    environment = {**os.environ, "PYTHONPATH": str(Path(__file__).parents[2])}
    cut = subprocess.run(command, env=environment, capture_output=True, text=True)
    if fate == "SIG_DFL":
        assert cut.returncode == -signal.SIGXFSZ and list(study.glob("reports/.draft*"))
    else:
        assert cut.returncode == 2 and "disk is full: free some space" in cut.stderr
    assert contents(study / "reports/pull") == before
    assert cgemig(*arguments).status == 0 and not list(study.glob("reports/.draft*"))


def test_the_command_stops_at_a_report_that_is_open_in_excel(cgemig, study):
    cgemig("scenario", "pull", "--set", "last_year=2021")
    (study / "reports/pull/~$pull_report.xlsx").write_text("")
    before = contents(study / "reports")
    refused = cgemig("scenario", "works", "pull")
    assert refused.status == 2 and "Close it and run again" in refused.err
    assert "pull_report.xlsx: this file is open in Excel" in refused.err
    assert contents(study / "reports") == before


def test_a_run_killed_between_two_steps_loses_nothing(exhibit, earlier, tmp_path):
    (earlier / "memo.txt").write_text("mine")
    earlier.rename(tmp_path / ".trial.earlier")
    assert (write_exhibit(exhibit, tmp_path) / "memo.txt").read_text() == "mine"


@pytest.mark.parametrize("lock", ["~$trial_report.xlsx", "tables/.~lock.path.csv#"])
def test_a_report_that_is_open_is_left_alone(exhibit, tmp_path, lock):
    (write_exhibit(exhibit, tmp_path) / lock).write_text("")
    before = contents(tmp_path)
    with pytest.raises(InputError, match=r"open in Excel.*Close it"):
        write_exhibit(replace(exhibit, title="New"), tmp_path)
    assert contents(tmp_path) == before


def test_a_folder_that_windows_holds_is_left_whole(exhibit, tmp_path, monkeypatch, impatient):
    def refuse(*_):
        raise PermissionError(errno.EACCES, "Access is denied")

    write_exhibit(exhibit, tmp_path)
    before = contents(tmp_path)
    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(InputError, match="open in Excel"):
        write_exhibit(replace(exhibit, title="New"), tmp_path)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("file", ["trial/thesis.txt", "trial/run.json", "trial"])
def test_what_is_not_our_report_is_refused(exhibit, tmp_path, file):
    (tmp_path / file).parent.mkdir(exist_ok=True)
    (tmp_path / file).write_text('{"files": {}}')
    with pytest.raises(InputError, match="not a report that cgemig wrote"):
        write_exhibit(exhibit, tmp_path)
    assert list(contents(tmp_path)) == [file]


def test_a_file_given_as_the_folder_is_refused(exhibit, tmp_path):
    (tmp_path / "out").write_text("")
    with pytest.raises(InputError, match="a file, not a folder"):
        write_exhibit(exhibit, tmp_path / "out")


def test_a_rerun_keeps_a_solved_sam_that_it_does_not_write(cgemig, study):
    cgemig("scenario", "pull", "--set", "last_year=2021")
    start = study / "reports/pull/sam_2021.xlsx"
    before = start.read_bytes()
    for _ in range(2):
        ran = cgemig("scenario", "pull", "--set", "last_year=2022")
        assert start.read_bytes() == before
        assert ran.out.partition("Kept from earlier runs")[2].count("sam_2021.xlsx") == 1
    assert sorted(path.name for path in start.parent.glob("sam*")) == [start.name, "sam_2022.xlsx"]


def test_a_scenario_may_be_named_like_its_solved_sam(cgemig, study):
    (study / "scenarios/pull.xlsx").rename(study / "scenarios/sam_2021.xlsx")
    assert cgemig("scenario", "sam_2021", "--set", "last_year=2021").status == 0
    folder = study / "reports/sam_2021"
    assert "Welfare" in openpyxl.load_workbook(folder / "sam_2021_report.xlsx").sheetnames
    assert load_economy(folder / "sam_2021_solved.xlsx").base_year == 2021


def test_each_set_of_scenarios_has_one_comparison(cgemig, study):
    def compare(*names):
        return cgemig("scenario", *names, "--set", "last_year=2021", "--cores", 1).out

    compare("works", "pull")
    compare("pull", "works")
    first = contents(study / "reports/comparison_pull+works")
    assert "comparison_baseline+pull" in compare("baseline", "pull")
    assert contents(study / "reports/comparison_pull+works") == first
    found = sorted(path.name for path in (study / "reports").glob("comparison*"))
    assert found == ["comparison_baseline+pull", "comparison_pull+works"]
