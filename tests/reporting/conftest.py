import shutil
from contextlib import contextmanager

import numpy as np
import pandas as pd
import pytest

from cgemig.core.exhibit import Chart, Exhibit, Playback, Table


@pytest.fixture
def exhibit():
    path = pd.DataFrame({"share": [0.2, 0.5, 0.7], "agents": [9, 9, 9]}).rename_axis("step")
    swings = pd.DataFrame({"low": [1.9, 1.0], "high": [2.1, 4.0]}, index=["theta", "omega"])
    lattices = np.array([np.zeros((3, 3)), np.eye(3), np.ones((3, 3))], dtype=np.int8)
    charts = [Chart(kind, path, "Step", "Share", kind) for kind in ("scatter", "bar", "heatmap")]
    charts.append(Chart("line", path, "Step", "Share", band=(path - 0.1, path + 0.1)))
    charts.append(Chart("tornado", swings, "", "GDP, %", "tornado", centre=2))
    return Exhibit(
        "trial",
        "A trial",
        {"share": 0.7},
        (Table("path", "The path", path),),
        tuple(charts),
        ("A note.",),
        {"seed": 1},
        Playback((0, 1, 2), ("rural", "urban"), lattices, path),
    )


@pytest.fixture(scope="session")
def browse():
    """Opens a report with no network, and fails if the page logs, asks or fetches anything."""
    names = ("chromium", "chromium-browser", "google-chrome", "chrome")
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        pytest.skip("no Chromium on PATH")
    from playwright.sync_api import sync_playwright

    @contextmanager
    def opened(folder):
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=program)
            page, faults = browser.new_context(offline=True).new_page(), []
            page.on("console", lambda line: line.type == "error" and faults.append(line.text))
            page.on("pageerror", faults.append)
            page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
            page.on("request", lambda r: r.url.startswith("http") and faults.append(r.url))
            page.goto((folder / "report.html").as_uri())
            page.wait_for_selector("body[data-drawn]", timeout=120_000)
            yield page
            browser.close()
        assert faults == []

    return opened
