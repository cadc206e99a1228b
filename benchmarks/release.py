"""Whole commands against version 0.1.0, in turns, on that version's own data and scenarios."""

import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable
from importlib.util import find_spec
from itertools import count
from pathlib import Path
from statistics import median

from benchmarks.measure import ROOT, NotMeasured, Used, command, middle, watching
from benchmarks.sheet import Sheet, figure, spent

COMMIT = "cc71994"
COLUMNS = ("Command", "Version", "CPU s", "Wall s", "Peak GB", "Goal")


def _released(folder: Path) -> Path:
    archive, source = folder / "released.zip", folder / "released"
    taken = subprocess.run(["git", "archive", "--output", archive, COMMIT], cwd=ROOT, check=False)
    if taken.returncode:
        raise NotMeasured(f"this clone does not hold commit {COMMIT}.")
    shutil.unpack_archive(archive, source)
    return source


def _study(sheet: Sheet, released: Path) -> Path:
    folder = Path(tempfile.mkdtemp(dir=sheet.folder))
    for part in ("data", "scenarios"):
        shutil.copytree(released / part, folder / part)
    return folder


def _rows(
    sheet: Sheet, name: str, run: Callable[[Path], Used], released: Path, repeats: int, most: float
) -> tuple[Used, list[tuple[str, ...]]]:
    pairs = [(run(released), run(ROOT)) for _ in range(repeats)]
    then, now = map(middle, zip(*pairs, strict=True))
    goal = f"{figure(now.wall / then.wall)} times; {sheet.at_most(now.wall / then.wall, most)}"
    return now, [(name, "0.1.0", *spent(then), ""), ("", "this", *spent(now), goal)]


def release(sheet: Sheet) -> None:
    """Against version 0.1.0"""
    released = _released(sheet.folder)
    interfaces = ["casadi", *(["cyipopt"] if find_spec("cyipopt") else [])]
    rows = [row for name in interfaces for row in _the_daily_loop(sheet, released, name)]
    sheet.table(COLUMNS, rows)


def _the_daily_loop(sheet: Sheet, released: Path, interface: str) -> list[tuple[str, ...]]:
    solver, cuts = f"--set=solver={interface}", count(5)
    studies = {source: _study(sheet, released) for source in (released, ROOT)}

    def afresh(source: Path) -> Used:
        folder = _study(sheet, released)
        return command("scenario", "A1_invest", solver, folder=folder, source=source)

    def rerun(source: Path) -> Used:
        sheet.call("inputs.write_tariff_cut", str(studies[source] / "edited.xlsx"), next(cuts))
        return command("scenario", "edited.xlsx", solver, folder=studies[source], source=source)

    rerun(released), rerun(ROOT)  # fills their caches, and has Python compile both
    rows = []
    for name, run in (("A1_invest from nothing", afresh), ("A rerun after an edit", rerun)):
        rows += _rows(sheet, f"{name}, {interface}", run, released, sheet.repeats, 0.8)[1]
    return rows


def watch(sheet: Sheet) -> None:
    """From a save to the new page"""
    edited, draft, seconds = sheet.folder / "edited.xlsx", sheet.folder / "draft.xlsx", []
    sheet.call("inputs.write_tariff_cut", str(edited), 5)
    with watching("scenario", str(edited), folder=sheet.folder) as next_run:
        next_run()
        for cut in range(10, 10 + max(5, sheet.repeats)):
            sheet.call("inputs.write_tariff_cut", str(draft), cut)
            saved = time.perf_counter()
            draft.replace(edited)
            next_run()
            seconds.append(time.perf_counter() - saved)
    found = figure(median(seconds)), figure(max(seconds)), sheet.at_most(max(seconds), 1.5, "s")
    sheet.table(
        ("Under `--watch`", "Median s", "Slowest s", "Goal"), [(f"{len(seconds)} saves", *found)]
    )


def release_municipal(sheet: Sheet) -> None:
    """The 234 municipalities, against version 0.1.0"""
    released, data = _released(sheet.folder), sheet.folder / "municipal.xlsx"
    shares = ("--shares", "south_africa/municipalities", "--out", str(data))
    command("sam", "regionalise", "south_africa_2015", *shares, folder=released, source=released)

    def afresh(source: Path) -> Used:
        folder = _study(sheet, released)
        return command("scenario", "A1_invest", f"--set=data={data}", folder=folder, source=source)

    now, rows = _rows(sheet, "`scenario A1_invest`, municipal", afresh, released, 1, 1)
    sheet.table(COLUMNS, [*rows, ("", "", "", "", "", sheet.at_most(now.gigabytes, 3, "GB"))])
