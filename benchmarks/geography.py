"""What regional markets cost, as whole commands."""

import tempfile
from pathlib import Path

from benchmarks.measure import Used, command, middle
from benchmarks.sheet import Sheet, figure, spent

REGIONAL = ("--set", "markets=regional")
COLUMNS = ("Command", "CPU s", "Wall s", "Peak GB", "Goal")


def _afresh(sheet: Sheet, *arguments: str) -> Used:
    return command("scenario", *arguments, folder=Path(tempfile.mkdtemp(dir=sheet.folder)))


def markets(sheet: Sheet) -> None:
    """Regional markets"""
    national, regional = (
        middle([_afresh(sheet, "A1_invest", *more) for _ in range(sheet.repeats)])
        for more in ((), REGIONAL)
    )
    times, corridor = regional.wall / national.wall, _afresh(sheet, "freight_corridor")
    sheet.table(
        COLUMNS,
        [
            ("`scenario A1_invest`", *spent(national), ""),
            (
                f"The same under regional markets, {figure(times)} times as long",
                *(*spent(regional), sheet.at_most(times, 2)),
            ),
            (
                "`scenario freight_corridor`: 17 markets, with its outlook",
                *(*spent(corridor), sheet.at_most(corridor.wall, 40, "s")),
            ),
        ],
    )


def provinces(sheet: Sheet) -> None:
    """The 234 municipalities in nine markets"""
    data = sheet.folder / "by_province.xlsx"
    shares = ("--shares", "south_africa/municipalities", "--out", str(data))
    command("sam", "regionalise", "south_africa_2015", *shares, folder=sheet.folder)
    used = _afresh(sheet, "A1_invest", "--set", f"data={data}", *REGIONAL)
    goals = f"{sheet.at_most(used.wall, 240, 's')}; {sheet.at_most(used.gigabytes, 4, 'GB')}"
    sheet.table(COLUMNS, [("`scenario A1_invest`, under regional markets", *spent(used), goals)])
