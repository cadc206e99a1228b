"""Files that other programs hold open, on Windows. `.ci/run` runs these tests under Wine.

Wine lets a folder be renamed while a file in it is open, and removes one that is read-only. So a
stand-in refuses those things as Windows does, and the tests that need no more run on any system.
"""

import errno
import os
import shutil
import stat
import sys
import threading
from contextlib import contextmanager
from pathlib import Path

import pytest

from cgemig.core import files
from cgemig.core.errors import InputError
from cgemig.core.folders import bundled_folder
from cgemig.reporting.record import read_record
from cgemig.sheets import read_book
from cgemig.study.kept.cache import Cache
from cgemig.workbooks.economy.outlines import read_outlines
from cgemig.workbooks.writing import TableSheet, write_book
from tests.reporting.test_watch import save_as_excel_does, watching
from tests.small import BASE_YEAR, write_scenario

on_windows = pytest.mark.skipif(sys.platform != "win32", reason="only Windows holds files")
READ, WRITE, DELETE = 0x80000000, 0x40000000, 0x10000
AS_EXCEL, AS_EXCEL_IN_ONEDRIVE = READ | WRITE, READ | WRITE | DELETE
REPORT = Path("reports/rise")
DENIED = PermissionError(errno.EACCES, "Access is denied")


@contextmanager
def held(file, access=AS_EXCEL, others_may_read=True):
    import ctypes
    from ctypes.wintypes import DWORD, HANDLE

    kernel, open_existing = ctypes.WinDLL("kernel32"), 3
    kernel.CreateFileW.restype = HANDLE
    handle = kernel.CreateFileW(
        str(file), DWORD(access), int(others_may_read), None, open_existing, 0, None
    )
    assert handle != HANDLE(-1).value
    try:
        yield
    finally:
        kernel.CloseHandle(HANDLE(handle))


def scanned(file, seconds):
    hold = held(file, READ, others_may_read=False)
    hold.__enter__()
    threading.Timer(seconds, hold.__exit__, (None, None, None)).start()


@pytest.fixture
def run(cgemig, study):
    """This runs a scenario with a rise of the size given. It has been run once already."""

    def with_rise(size):
        write_scenario(
            study, "rise", [("productivity", None, "percent", size)], last_year=BASE_YEAR
        )
        return cgemig("scenario", "rise")

    assert with_rise(1).status == 0
    return with_rise


def results():
    return (REPORT / "results.csv").read_bytes()


def beside_the_report():
    return set(os.listdir(REPORT.parent)) - {REPORT.name, ".cgemig-cache"}


@on_windows
@pytest.mark.parametrize("access", [AS_EXCEL, AS_EXCEL_IN_ONEDRIVE], ids=["Excel", "OneDrive"])
def test_workbooks_may_stay_open_in_excel(cgemig, run, study, access):
    before, (data,) = results(), study.glob("data/*.xlsx")
    with held(study / "scenarios/rise.xlsx", access), held(data, access):
        assert "up to date" in cgemig("list").out
        assert cgemig("sam", "check", data).status == 0
        shutil.rmtree("reports")
        assert cgemig("scenario", "rise").status == 0
    assert results() == before


@on_windows
def test_a_text_file_and_a_map_may_stay_open_whatever_their_names(tmp_path):
    text, outlines = tmp_path / "Łódź 北京.csv", tmp_path / "map.geojson"
    text.write_text("farm,12\n")
    shutil.copy(bundled_folder() / "data/south_africa/provinces.geojson", outlines)
    with held(text, AS_EXCEL_IN_ONEDRIVE), held(outlines, AS_EXCEL_IN_ONEDRIVE):
        assert read_book(text).sheets[0].rows == {1: {1: "farm", 2: "12"}}
        assert len(read_outlines(str(outlines), None)) == 9


@on_windows
def test_a_workbook_that_nobody_else_may_read_is_named(cgemig, run, study, impatient):
    with held(study / "scenarios/rise.xlsx", others_may_read=False):
        refused = cgemig("scenario", "rise")
    assert refused.status == 2 and "rise.xlsx: the file cannot be read" in refused.err
    assert "If it is open in another program, close it." in refused.err


@on_windows
def test_an_open_csv_file_of_the_report_is_named_and_nothing_is_left_behind(run, impatient):
    before = results()
    with held(REPORT / "results.csv"):
        refused = run(2)
    assert refused.status == 2 and "results.csv: this file is open in Excel" in refused.err
    assert results() == before and not beside_the_report()
    assert run(2).status == 0 and results() != before and not beside_the_report()


@on_windows
def test_a_virus_scanner_is_waited_for(run, study):
    before = results()
    scanned(study / "scenarios/baseline.xlsx", 0.3)
    scanned(REPORT / "report.html", 0.8)
    assert run(2).status == 0 and results() != before and not beside_the_report()


@on_windows
def test_the_watch_goes_on_once_a_file_is_closed(run, study):
    before = results()
    with watching(study, "rise") as next_run:
        assert "Written" in next_run()
        with held(REPORT / "results.csv"):
            save_as_excel_does(study / "scenarios/rise.xlsx", "Shocks", "value", 5)
            assert "results.csv: this file is open" in next_run()
        assert "Written" in next_run() and results() != before


def test_renames_that_are_held_up_are_tried_again(run, study, monkeypatch):
    """Each is denied twice: those of the workbook, the report, its draft and the cache."""
    before, replace, tries = results(), Path.replace, []

    def held_up(old, new):
        tries.append(old)
        if tries.count(old) <= 2:
            raise DENIED
        return replace(old, new)

    monkeypatch.setattr(Path, "replace", held_up)
    assert run(2).status == 0 and results() != before and not beside_the_report()
    cache = Cache(study)
    cache.write("key", b"entry")
    assert cache.has("key")


@pytest.mark.parametrize("stuck", [REPORT.name, ".draft"])
def test_a_rename_that_never_succeeds_leaves_the_earlier_report(run, monkeypatch, impatient, stuck):
    before, replace = results(), Path.replace

    def refuse(old, new):
        if old.name.startswith(stuck):
            raise DENIED
        return replace(old, new)

    monkeypatch.setattr(Path, "replace", refuse)
    refused = run(2)
    assert refused.status == 2 and "Any earlier report is as it was" in refused.err
    assert results() == before and not beside_the_report()


def test_folders_that_onedrive_marks_read_only_are_removed(run, monkeypatch, impatient):
    rmdir = os.rmdir

    def unless_read_only(path, *, dir_fd=None):
        if not os.stat(path, dir_fd=dir_fd).st_mode & stat.S_IWRITE:
            raise DENIED
        rmdir(path, dir_fd=dir_fd)

    monkeypatch.setattr(os, "rmdir", unless_read_only)
    for size in (2, 3):
        for path in (REPORT / "run.json", REPORT / "tables", REPORT):
            path.chmod(0o555)
        assert run(size).status == 0 and not beside_the_report()


def test_an_earlier_report_that_cannot_be_removed_stops_no_later_run(run, monkeypatch, impatient):
    def refuse(*_, **__):
        raise DENIED

    with monkeypatch.context() as patch:
        patch.setattr(os, "rmdir", refuse)
        for size in (2, 3):
            before = results()
            assert run(size).status == 0 and results() != before
    monkeypatch.setattr("cgemig.reporting.publish._abandoned", lambda _: True)
    assert run(4).status == 0 and not beside_the_report()


def test_the_watch_tries_again_after_a_rename_was_refused(cgemig, run, monkeypatch, impatient):
    """Nothing is saved meanwhile. The first wait ends the trouble, and the second the watch."""
    replace, waits, turns = Path.replace, [], iter(range(100))

    def refuse(old, new):
        if old.name == REPORT.name and not waits:
            raise DENIED
        return replace(old, new)

    def watch(*folders, **_):
        for _ in turns:
            yield set()
            waits.append(None)
        raise KeyboardInterrupt

    monkeypatch.setattr(Path, "replace", refuse)
    monkeypatch.setattr("cgemig.cli.watching.watch", watch)
    monkeypatch.setattr("cgemig.cli.watching.FIRST_PAUSE", 0)
    ran = cgemig("scenario", "rise", "--watch")
    assert ran.err.count("could not be written") == 1 and ran.out.count("Written:") == 1


def test_a_name_is_refused_just_when_its_paths_would_be_too_long(cgemig, study, monkeypatch):
    name = "a_long_name_" * 5
    write_scenario(study, name, [("productivity", None, "percent", 1)], last_year=BASE_YEAR)
    report = study / "reports" / name
    limit = len(str(report / f"{name}_solution (your copy 1).xlsx"))
    monkeypatch.setattr(files, "LONGEST_PATH", limit - 1)
    refused = cgemig("scenario", name)
    assert refused.status == 2 and "Give the scenario a shorter name" in refused.err
    assert not report.parent.exists()

    monkeypatch.setattr(files, "LONGEST_PATH", limit)
    replace, drafted = Path.replace, []
    monkeypatch.setattr(
        Path, "replace", lambda old, new: drafted.extend(old.rglob("*")) or replace(old, new)
    )
    assert cgemig("scenario", name).status == 0
    assert max(len(str(path.absolute())) for path in (*drafted, *study.rglob("*"))) <= limit


def test_room_is_left_for_the_longest_table(cgemig, run, study, monkeypatch):
    longest = max(len(str(study / REPORT / file)) for file in read_record(REPORT)["files"])
    monkeypatch.setattr(files, "LONGEST_PATH", longest - 1)
    assert "shorter name" in cgemig("scenario", "rise").err


def test_a_workbook_whose_path_is_too_long_says_so(tmp_path):
    deep = tmp_path.joinpath(*["folder" * 50] * 15)
    with pytest.raises(InputError, match=r"its path is longer than .* Use shorter names"):
        write_book(deep / "book.xlsx", [TableSheet("Sheet", ["a"], [[1]])])
