"""`--watch` and `--open`, with a real process, real saves and a real browser."""

import os
import queue
import shutil
import signal
import subprocess
import sys
import threading
from contextlib import contextmanager
from pathlib import Path

import openpyxl
import pytest

from cgemig.cli import progress
from cgemig.core.folders import bundled_folder
from cgemig.reporting.signal import signal_file, tell_page

PATIENCE = 120  # seconds; a test does not time anything


def save_as_excel_does(file, sheet, heading, value):
    """A new file takes the old one's place, beside a lock file."""
    book = openpyxl.load_workbook(file)
    header = next(row for row in book[sheet].iter_rows() if heading in [c.value for c in row])
    cell = next(cell for cell in header if cell.value == heading)
    cell.offset(row=1).value = value
    file.with_name(f"~${file.name}").touch()
    book.save(draft := file.with_name("A1B2C3D4"))
    draft.replace(file)


@contextmanager
def watching(study, *arguments):
    """This gives a function that waits for the end of the next run, and returns its output."""
    command = [sys.executable, "-m", "cgemig", "scenario", *arguments, "--watch"]
    search = {"PYTHONPATH": str(Path(__file__).resolve().parents[2])}
    process = subprocess.Popen(
        command,
        cwd=study,
        env=os.environ | search,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    lines = queue.Queue()
    threading.Thread(target=lambda: [*map(lines.put, process.stdout)], daemon=True).start()

    def next_run():
        printed = ""
        while "Waiting for a save" not in printed:
            printed += lines.get(timeout=PATIENCE)
        return printed

    try:
        yield next_run
        if sys.platform != "win32":  # where Ctrl-C would reach the tests too
            process.send_signal(signal.SIGINT)
            assert process.wait(PATIENCE) == 0
    finally:
        process.kill()


@pytest.mark.skipif(sys.platform == "win32", reason="it is stopped by a POSIX signal")
def test_the_open_page_follows_each_save_and_keeps_its_place(study, browse):
    pull, report = study / "scenarios/pull.xlsx", study / "reports/pull"
    save_as_excel_does(pull, "Shocks", "parameter", "migration_rat")
    with watching(study, "pull") as next_run:
        assert 'Did you mean "migration_rate"' in next_run()
        save_as_excel_does(pull, "Shocks", "parameter", "migration_rate")
        assert "report.html" in next_run()
        with browse(report) as page:
            page.set_default_timeout(PATIENCE * 1000)
            fold = page.locator("details").last
            fold.evaluate("fold => { fold.open = true; fold.scrollIntoView({block: 'center'}) }")
            top, before = fold.bounding_box()["y"], page.inner_text("body")
            assert page.evaluate("scrollY") > 1000

            with page.expect_navigation():
                save_as_excel_does(pull, "Shocks", "value", 5)
            next_run()
            page.wait_for_selector("body[data-drawn]")
            assert page.inner_text("body") != before and page.is_hidden("#watch")
            assert fold.evaluate("fold => fold.open")
            assert fold.bounding_box()["y"] == pytest.approx(top, abs=30)

            save_as_excel_does(pull, "Shocks", "value", "<b>five")
            assert "pull.xlsx, sheet Shocks, cell" in next_run()
            shown = page.wait_for_selector("#watch.fault").inner_text()
            assert "from before the last save" in shown and "<b>five" in shown

            with page.expect_navigation():
                save_as_excel_does(pull, "Shocks", "value", 2)
            next_run()
            assert page.is_hidden("#watch")

        written = (report / "results.csv").read_bytes()
        save_as_excel_does(study / "scenarios/baseline.xlsx", "Shocks", "value", 3)
        next_run()
        assert (report / "results.csv").read_bytes() != written
    assert not list(report.parent.glob(".*.js"))


def test_whatever_changes_a_runs_outcome_starts_one(study):
    data, outlines = study / "data/small.xlsx", study / "data/own.geojson"
    shutil.copy(bundled_folder() / "data/south_africa/provinces.geojson", outlines)
    book = openpyxl.load_workbook(data)
    book["Notes"].append(("map", outlines.name))
    book.save(data)
    pull, lock = study / "scenarios/pull.xlsx", study / "reports/pull/~$pull_report.xlsx"
    with watching(study, "pull") as next_run:
        assert "Written" in next_run()
        lock.touch()
        save_as_excel_does(pull, "Shocks", "value", 5)
        assert "open in Excel" in next_run()
        lock.unlink()
        assert "Written" in next_run()

        outlines.rename(aside := study / "aside")
        assert "own.geojson cannot be read" in next_run()
        aside.rename(outlines)
        assert "Written" in next_run()

        twin = Path(shutil.copy(pull, pull.with_suffix(".xlsm")))
        assert "has a twin" in next_run()
        twin.unlink()
        assert "Written" in next_run()

        data.parent.rename(aside)
        assert 'no data workbook "small"' in next_run()
        aside.rename(data.parent)
        assert "Written" in next_run()


def test_a_folder_that_is_replaced_by_a_copy_is_watched_in_its_place(study):
    scenarios, results = study / "scenarios", study / "reports/pull/results.csv"
    with watching(study, "pull", "--set", "last_year=2021") as next_run:
        next_run()
        for value, put_away in enumerate((lambda f: f.rename(study / "old"), shutil.rmtree), 5):
            before = results.read_bytes()
            copy = shutil.copytree(scenarios, study / "copy")
            put_away(scenarios)
            while scenarios.exists():  # as on Windows, until the watch lets go of it
                next_run()
            copy.rename(scenarios)
            while "Written" not in next_run():  # one may start while the folder is away
                pass
            assert results.read_bytes() == before
            save_as_excel_does(scenarios / "pull.xlsx", "Shocks", "value", value)
            while "Written" not in next_run() or results.read_bytes() == before:
                pass


def test_the_page_says_when_the_watch_ends_and_ignores_one_that_was_killed(cgemig, study, browse):
    report = study / "reports/pull"
    tell_page(report, 0, "Left by a watch that was killed", "An old fault")
    assert cgemig("scenario", "pull").status == 0
    with browse(report) as outer:
        page = outer.context.new_page()  # on which the signal's absence is no fault
        page.goto(outer.url)
        outer.close()
        page.wait_for_function("lastFault !== null")
        assert page.is_hidden("#watch")
        tell_page(report, 0, "Being run")
        assert page.wait_for_selector("#watch").inner_text() == "Being run"
        signal_file(report).unlink()
        page.wait_for_selector("#watch:has-text('The watch has ended')")


def test_a_name_that_is_no_scenario_is_refused_and_not_watched(cgemig, study):
    ran = cgemig("scenario", "pul", "--watch")
    assert ran.status == 2 and 'Did you mean "pull"' in ran.err


def test_open_gives_the_page_to_the_browser(cgemig, study, monkeypatch):
    opened = []
    monkeypatch.setattr("webbrowser.open", opened.append)
    assert cgemig("scenario", "pull", "works", "--open").status == 0
    assert opened == [(study / "reports/comparison_pull+works/report.html").as_uri()]
    assert "watch.js" not in (study / "reports/pull/report.html").read_text("utf-8")


def test_progress_is_told_when_it_is_redirected(cgemig, study, monkeypatch):
    monkeypatch.setattr(progress, "SECONDS_BETWEEN_LINES", 0.005)
    ran = cgemig("scenario", "pull")
    assert " of 5" in ran.err and " of 5" not in ran.out and "\x1b" not in ran.err
