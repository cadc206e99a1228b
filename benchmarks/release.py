"""Whole commands against version 0.1.0, in turns, on that version's own data and scenarios."""

import shutil
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

from benchmarks.measure import ROOT, NotMeasured, Used, command, middle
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

    def afresh(source: Path) -> Used:
        return command("scenario", "A1_invest", folder=_study(sheet, released), source=source)

    afresh(released), afresh(ROOT)  # has Python compile both
    sheet.table(
        COLUMNS, _rows(sheet, "`scenario A1_invest`", afresh, released, sheet.repeats, 1)[1]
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
