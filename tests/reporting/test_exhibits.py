import csv
import json
import zipfile
from dataclasses import replace
from itertools import combinations

import openpyxl
import pandas as pd
import pytest

from cgemig.agents.n_sector import exhibit as n_sector
from cgemig.agents.n_sector.map import Sector, SectorMap
from cgemig.core.exhibit import Chart, Table
from cgemig.reporting.exhibits import write_exhibit
from cgemig.reporting.formats.terminal import print_exhibit
from cgemig.two_sector import harris_todaro

NAMES = [
    "=1+1",
    "</script><script>alert(1)</script>",
    "../x",
    "@SUM(A1)",
    "Côte d'Ivoire 北京",
    "[red]a",
]


def test_an_exhibit_is_written_in_every_format(exhibit, tmp_path):
    folder = write_exhibit(exhibit, tmp_path)
    assert (
        folder / "tables/path.csv"
    ).read_text() == "step,share,agents\n0,0.2,9\n1,0.5,9\n2,0.7,9\n"
    assert json.loads((folder / "run.json").read_text())["figures"] == {"share": 0.7}
    sheet = openpyxl.load_workbook(folder / "trial_report.xlsx")["Path"]
    assert (sheet["B5"].value, sheet["B5"].number_format, sheet.freeze_panes) == (
        0.7,
        "#,##0.00",
        "B3",
    )
    with zipfile.ZipFile(folder / "trial_report.xlsx") as parts:
        assert sum(name.startswith("xl/charts/chart") for name in parts.namelist()) == 4


@pytest.fixture
def hostile(exhibit):
    frame = pd.DataFrame({name: [-1.0] * len(NAMES) for name in NAMES}, index=NAMES)
    return replace(
        exhibit,
        title=NAMES[1],
        notes=tuple(NAMES),
        tables=tuple(Table.of(name, name, frame, name) for name in NAMES),
        charts=(*exhibit.charts, *(Chart.of(name, frame, name, name, "bar") for name in NAMES[:2])),
        playback=replace(exhibit.playback, states=tuple(NAMES[:2])),
    )


@pytest.mark.parametrize("name", ["../x", "..", "/x", "=1+1", "<script>", "CON", "é" * 300, ""])
def test_a_name_writes_nothing_outside_the_folder(hostile, tmp_path, name):
    folder = write_exhibit(replace(hostile, name=name), tmp_path / "deep" / "out")
    assert folder.parent == tmp_path / "deep" / "out"
    assert all(folder in path.parents for path in tmp_path.rglob("*") if path.is_file())
    assert len(list((folder / "tables").iterdir())) == len(NAMES) + 2


def test_names_start_no_formula(hostile, tmp_path, capsys):
    folder = write_exhibit(hostile, tmp_path)
    book = openpyxl.load_workbook(folder / "trial_report.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert "f" not in {cell.data_type for cell in cells}
    assert set(NAMES) <= {cell.value for cell in cells}
    with (folder / "tables/=1+1.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.reader(file))
    assert rows[0][1:] == ["'=1+1", *NAMES[1:3], "'@SUM(A1)", *NAMES[4:]]
    assert rows[1][:2] == ["'=1+1", "-1"]
    print_exhibit(hostile)
    assert "[red]a" in capsys.readouterr().out


def test_the_page_runs_no_name_and_plays_the_run(hostile, tmp_path, browse):
    def first_sites():
        pixels = page.evaluate("[...lattice.getContext('2d').getImageData(0, 0, 2, 1).data]")
        return pixels[:4], pixels[4:]

    with browse(write_exhibit(hostile, tmp_path)) as page:
        assert page.inner_text("h1") == NAMES[1]
        assert page.locator(".chart .main-svg:first-child").count() == len(hostile.charts)
        widest, other = (page.locator(".ytick", has_text=name) for name in ("omega", "theta"))
        assert widest.bounding_box()["y"] < other.bounding_box()["y"]
        page.wait_for_selector("#now:has-text('Step 0 of 2')")
        rural, _ = first_sites()
        page.click("#step")
        urban, unmoved = first_sites()
        assert urban != rural == unmoved
        assert "=1+1: 6" in page.inner_text("#states")
        page.click("#play")
        page.wait_for_selector("#now:has-text('Step 2 of 2')")
        assert first_sites() == (urban, urban)
        page.fill("#slider", "0")
        page.evaluate("play.click(); pause.click()")
        page.wait_for_timeout(400)
        assert page.inner_text("#now") == "Step 0 of 2"


def test_the_replay_shows_who_goes_where(tmp_path, browse):
    sectors = SectorMap((Sector("Farm", 10, 1), Sector(NAMES[1], 10, 100)))
    at_once = n_sector.Parameters(activation=1, worker_cost=0.05, firm_cost=1e6, steps=3)
    with browse(write_exhibit(n_sector.run(at_once, sectors), tmp_path)) as page:
        page.wait_for_selector("#now:has-text('Period 1 of 3')")
        assert page.inner_text("#moves p") == f"Workers in Farm going to {NAMES[1]}: 10"
        head = page.locator("#arrows path").last.bounding_box()
        town = page.locator("#states > div").nth(1).bounding_box()
        assert town["y"] < head["y"] + head["height"] / 2 < town["y"] + town["height"]
        page.click("#step")
        assert page.inner_text("#moves") == "No moves in period 2"
        assert page.locator("#arrows path").count() == 0


def test_the_labels_of_the_diagram_stay_apart_and_in_sight_on_a_phone(tmp_path, browse):
    exhibit = harris_todaro.run(harris_todaro.Parameters())
    with browse(write_exhibit(replace(exhibit, charts=exhibit.charts[:1]), tmp_path)) as page:
        page.set_viewport_size({"width": 390, "height": 800})
        page.wait_for_selector(".main-svg[width^='3']")
        boxes = [label.bounding_box() for label in page.locator(".annotation-text").all()]
    assert len(boxes) == 4
    assert all(0 <= box["x"] <= 390 - box["width"] for box in boxes)
    for one, other in combinations(boxes, 2):
        assert any(
            one[start] + one[size] <= other[start] or other[start] + other[size] <= one[start]
            for start, size in (("x", "width"), ("y", "height"))
        )


def test_the_workbook_to_open_has_words_and_marks_and_the_csv_files_code_names(tmp_path):
    folder = write_exhibit(harris_todaro.run(harris_todaro.Parameters(w_m=0.9)), tmp_path)
    to_open = openpyxl.load_workbook(folder / "harris-todaro_report.xlsx")
    figures = {name: rest for name, *rest in to_open["Figures"].iter_rows(values_only=True)}
    assert figures["Urban share"][:2] == [pytest.approx(70), "% of all workers"]
    assert figures["The equilibrium is stable"][0] == "yes"
    _, names, *rows = to_open["Chart data"].iter_rows(max_row=212, values_only=True)
    floor = names.index("Minimum wage: 0.90")
    assert [row[floor] for row in rows if row[floor] is not None] == [0.9, 0.9]
    policies = pd.read_csv(folder / "tables/policies.csv", index_col="policy")
    assert policies.loc["neither", "urban_share"] == pytest.approx(0.7)
    assert [path.name for path in folder.glob("*.xlsx")] == ["harris-todaro_report.xlsx"]
