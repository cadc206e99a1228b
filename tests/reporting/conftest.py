import io
import shutil
from contextlib import chdir, contextmanager, redirect_stdout
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from cgemig.cli import app
from cgemig.core.economy import Economy, Group, Region, Route, SpendingBand, Workforce
from cgemig.core.exhibit import Chart, Exhibit, Playback, Table
from cgemig.core.sam import Account, Role, Sam
from cgemig.core.scenario import Shock
from cgemig.workbooks.data import write_economy
from cgemig.workbooks.scenario.writer import write_scenario

SKILLS, CLASSES = ("low", "high"), ("poor", "rich")


def small_economy(regions=("city", "town", "farms"), sectors=("crops", "cloth"), notes=()):
    """Two sectors, skills and classes in each region. The first region is the richest."""
    accounts = [Account(f"c-{s}", Role.COMMODITY, sector=s) for s in sectors]
    roles = {"capital": Role.CAPITAL, "gov": Role.GOVERNMENT, "world": Role.REST_OF_WORLD}
    roles |= {"saving": Role.SAVINGS_INVESTMENT, "dtax": Role.DIRECT_TAX}
    accounts += [Account(name, role) for name, role in roles.items()]
    cells, persons, workforce = [], {}, {}
    for i, region in enumerate(regions):
        size = 3 - i
        for sector in sectors:
            activity = f"{region} {sector}"
            accounts.append(Account(activity, Role.ACTIVITY, region, sector))
            cells += [(activity, f"c-{sector}", 100 * size), ("capital", activity, 30 * size)]
            cells += [(f"c-{sectors[0]}", activity, 10 * size)]
            cells += [
                (f"{region} {s}", activity, pay * size)
                for s, pay in zip(SKILLS, (20, 40), strict=True)
            ]
        for skill, kind, pay, rent in zip(SKILLS, CLASSES, (40, 80), (10, 50), strict=True):
            labour, home, income = f"{region} {skill}", f"{region} {kind}", (pay + rent) * size
            accounts.append(Account(labour, Role.LABOUR, region, skill))
            accounts.append(Account(home, Role.HOUSEHOLD, region, kind))
            cells += [(home, labour, pay * size), (home, "capital", rent * size)]
            cells += [(name, home, 0.2 * income) for name in ("dtax", "saving")]
            cells += [(f"c-{s}", home, 0.3 * income) for s in sectors]
            persons[home] = (30_000 if kind == "poor" else 20_000) + 5_000 * i
            workforce[labour] = Workforce(10_000 + 1_000 * i, 0.2 - 0.05 * i)
    total = sum(range(3, 3 - len(regions), -1))
    rest = [("gov", "dtax", 36), (f"c-{sectors[1]}", "gov", 30), ("saving", "gov", 6)]
    rest += [(f"c-{sectors[0]}", "saving", 21), (f"c-{sectors[1]}", "saving", 26)]
    rest += [(f"c-{sectors[0]}", "world", 15), ("world", f"c-{sectors[0]}", 10)]
    rest += [
        (f"c-{sectors[1]}", "world", 10),
        ("world", f"c-{sectors[1]}", 20),
        ("saving", "world", 5),
    ]
    cells += [(row, column, value * total) for row, column, value in rest]
    return Economy(
        Sam.from_cells(accounts, cells),
        2020,
        "Smallland",
        "R million",
        1e6,
        "R",
        tuple(Region(name, urban=i < 2, theta=0.05, omega=0.1) for i, name in enumerate(regions)),
        (Group("food", "sector", sectors[:1]), *(Group(c, "household", (c,)) for c in CLASSES)),
        persons=persons,
        workforce=workforce,
        routes=tuple(
            Route(a, b, 0.01) for (i, a), (j, b) in product(enumerate(regions), repeat=2) if i > j
        ),
        bands=tuple(SpendingBand(c, f"{c} {n}", 10, n) for c in CLASSES for n in (1, 2, 4)),
        notes=notes,
    )


def start_study(folder, economy=None, last_year=2024):
    """A baseline that grows, `pull`, which draws people to the city, and `works`."""
    write_economy(economy or small_economy(), folder / "data/small.xlsx")
    growth = [
        Shock(parameter="population_growth", change="set", value=2),
        Shock(parameter="labour_growth", change="set", value=2),
        Shock(parameter="productivity", change="grow", value=1),
    ]
    settings = {"data": "small", "last_year": last_year, "labour_market": "wage_curve"}
    settings["public_investment_share"] = 0.3
    write_scenario(folder / "scenarios/baseline.xlsx", settings, growth)
    shocks = {
        "pull": Shock(
            parameter="migration_rate",
            where="destination=city",
            change="multiply",
            value=3,
            name="size",
        ),
        "works": Shock(
            parameter="public_investment",
            where="farms",
            change="add",
            value=5,
            start=2021,
            end=2022,
        ),
    }
    for name, shock in shocks.items():
        settings = {"extends": "baseline", "description": f"The {name} scenario."}
        write_scenario(folder / f"scenarios/{name}.xlsx", settings, [shock])
    return folder


@pytest.fixture
def study(tmp_path):
    """In the folder where `cgemig` runs."""
    return start_study(tmp_path)


@pytest.fixture(scope="session")
def builders():
    return small_economy, start_study


@dataclass
class Written:
    """A report's folder, read as a user's script would."""

    folder: Path

    def __post_init__(self):
        path = self.folder / "results.csv"
        self.long = pd.read_csv(path) if path.exists() else None

    @cached_property
    def by_key(self):
        return self.long.groupby(["scenario", "indicator", "region", "item"])

    def table(self, name):
        return pd.read_csv(self.folder / f"tables/{name}.csv", index_col=0)

    def runs(self):
        return pd.read_csv(self.folder / "runs.csv")

    def path(self, indicator, region="all", item="all", run=None):
        """By year; of the scenario, unless another run is named."""
        wanted = (run or self.folder.name, indicator, region, item)
        rows = self.by_key.get_group(wanted)
        assert rows.year.is_unique
        return rows.value.to_numpy()


@pytest.fixture(scope="session")
def written():
    return Written


@pytest.fixture(scope="session")
def reports(tmp_path_factory):
    """The study's three scenarios, run together, with their comparison."""
    folder = start_study(tmp_path_factory.mktemp("study"))
    with chdir(folder), redirect_stdout(io.StringIO()):
        app(["scenario", "--all"], standalone_mode=False)
    paths = (folder / "reports").glob("[!.]*")
    return {path.name.partition("_")[0]: Written(path) for path in paths}


@pytest.fixture
def exhibit():
    path = pd.DataFrame({"share": [0.2, 0.5, 0.7], "agents": [9, 9, 9]}).rename_axis("step")
    swings = pd.DataFrame({"low": [1.9, 1.0], "high": [2.1, 4.0]}, index=["theta", "omega"])
    lattices = np.array([np.zeros((3, 3)), np.eye(3), np.ones((3, 3))], dtype=np.int8)
    charts = [Chart.of(kind, path, "Step", "Share", kind) for kind in ("scatter", "bar", "heatmap")]
    charts.append(Chart.of("line", path, "Step", "Share", band=(path - 0.1, path + 0.1)))
    charts.append(Chart.of("tornado", swings, "", "GDP, %", "tornado", centre=2))
    return Exhibit(
        "trial",
        "A trial",
        {"share": 0.7},
        (Table.of("path", "The path", path),),
        tuple(charts),
        ("A note.",),
        {"seed": 1},
        Playback((0, 1, 2), ("rural", "urban"), lattices, path),
    )


@pytest.fixture(scope="module")
def browse():
    """Opens a report with no network, and fails if the page logs, asks or fetches anything."""
    names = ("chromium", "chromium-browser", "google-chrome", "chrome")
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        pytest.skip("no Chromium on PATH")
    from playwright.sync_api import sync_playwright

    @contextmanager
    def opened(folder, unfolded=True, **device):
        context = browser.new_context(offline=True, **device)
        page, faults = context.new_page(), []
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.on("pageerror", faults.append)
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda r: r.url.startswith("http") and faults.append(r.url))
        page.goto((folder / "report.html").as_uri(), timeout=120_000)
        page.wait_for_selector("body[data-drawn]", timeout=120_000)
        if unfolded and page.locator(".fold").count():
            page.get_by_role("button", name="Open all").click()
            page.wait_for_function("() => !document.querySelector('.chart:not([data-begun])')")
            page.wait_for_selector("body[data-drawn]", timeout=120_000)
        yield page
        context.close()
        assert faults == []

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        yield opened
        browser.close()
