"""The page on a phone and on paper, and the slides and tables that are taken from it."""

import base64
import io
from itertools import combinations
from typing import get_args

import numpy as np
import openpyxl
import pytest

from cgemig.core.exhibit import (
    Area,
    Chart,
    ChartKind,
    Column,
    Exhibit,
    Ground,
    Mark,
    Row,
    Table,
    Trace,
)
from cgemig.reporting.colours import PALETTE
from cgemig.reporting.exhibits import write_exhibit
from cgemig.reporting.formats.figures import figure

REGIONS = ("Metros of the interior", "Metros on the coast", "Secondary cities", "Large towns")
REGIONS += ("Small towns", "Rural areas & <b>homelands</b>")
SECTORS = tuple(f"Making and mending, kind {i}" for i in range(48))
TITLE, UNIT, NOTE = "GDP of <b>all</b> & Côte", "% from the baseline", "=Its <i>note</i>."
ROWS = (
    Row("=1+1", (-1234567.891, 0.126, "@SUM(A1)")),
    Row("Côte 北京 <b>", (1234.5, -0.004, "3-4"), depth=1),
    Row("Total", (np.nan, 12.0, "-x")),
)

# For each chart: its box, the box of its drawing, and the words in it with their boxes.
CHARTS = """() => [...document.querySelectorAll(".chart")].map((chart) => {
    const box = (own) => (({left, top, right, bottom}) => [left, top, right, bottom])(
        own.getBoundingClientRect());
    const shown = (text) => text.textContent && getComputedStyle(text).visibility === "visible";
    const texts = [...chart.querySelectorAll("text")];
    return {
        name: chart.dataset.name,
        box: box(chart),
        drawing: box(chart.querySelector(".main-svg")),
        words: texts.filter(shown).map((t) => [t.textContent, box(t)]),
        shadows: texts.map((t) => getComputedStyle(t).textShadow),
    };
})"""
# For each row of a picture's pixels: a checksum, and the number that are dark.
PIXELS = """async (png) => {
    const picture = Object.assign(new Image(), {src: `data:image/png;base64,${png}`});
    await picture.decode();
    const pen = new OffscreenCanvas(picture.width, picture.height).getContext("2d");
    pen.drawImage(picture, 0, 0);
    const {data, width, height} = pen.getImageData(0, 0, picture.width, picture.height);
    const rows = Array.from({length: height}, () => [0, 0]);
    for (let i = 0; i < width * height; i++) {
        const row = rows[Math.floor(i / width)];
        row[0] += data[4 * i] * (1 + i % width);
        row[1] += data[4 * i] < 200;
    }
    return {width, rows};
}"""


def every_kind():
    random = np.random.default_rng(0)

    def traces(names, size=6):
        return tuple(Trace(name, random.uniform(1, 9, size)) for name in names)

    def chart(kind, x, own, **more):
        return Chart(kind, f"A {kind} chart", kind, x, own, "", UNIT, **more)

    ring = np.array([[20, -34], [32, -34], [32, -22], [20, -22], [20, -34]], float)
    places = tuple((i, 27 + i / 2, -28 + i / 9, 1.0, "") for i in range(6))
    ground, years = Ground((Area(ring),), places), tuple(map(float, range(2020, 2026)))
    flows = tuple(Trace(name, 9.0 ** np.arange(6) / (1 + i) ** 4) for i, name in enumerate(REGIONS))
    marks = (Mark("The equilibrium", 2022, 5), Mark("The wage floor", 2022.1, 5.05))
    path = traces(["GDP"])
    return (
        Chart("titled", TITLE, "line", years, path, "Year", UNIT, NOTE),
        Chart("twin", "Jobs", "line", years, path, "Year", UNIT, NOTE),
        chart("line", years, traces(REGIONS), marks=marks),
        chart("scatter", years, (Trace("Firms", 3.0 ** np.arange(-2, 4)),), log_y=True),
        chart("bar", REGIONS, traces(["GDP"])),
        chart("stacked", REGIONS, traces(["Labour", "Capital", "Agglomeration"])),
        chart("tornado", REGIONS, traces(["Low", "High"]), centre=5),
        chart("flows", REGIONS, flows, x_colours=PALETTE[:6]),
        chart("map", REGIONS, traces(["GDP"]), ground=ground),
        chart("arrows", REGIONS, traces(REGIONS), ground=ground),
        chart("bubbles", SECTORS[:12], traces("xya", 12)),
        chart("steps", SECTORS[:20], traces("wh", 20)),
        Chart("heatmap", "A grid", "heatmap", REGIONS, traces(SECTORS), "", "", signed=True),
    )


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    charts = every_kind()
    assert {chart.kind for chart in charts} == set(get_args(ChartKind))
    columns = (Column("Level, R million"), Column("Change, %", "effect"), Column("Remark"))
    wide = [Row(name, (1234567.0,) * 18) for name in SECTORS[:3]]
    long = [Row(str(i), (i / 7,)) for i in range(450)]
    tables = (
        Table("odd", "Odd", "=GDP, 2035", "Sector", NOTE).filled(columns, ROWS),
        Table("wide", "Wide", "By region", "Sector").filled(map(Column, REGIONS * 3), wide),
        Table("long", "Long", "By step", "Step", folded=True).filled([Column("Share")], long),
    )
    exhibit = Exhibit("trial", "A trial", tables=tables, charts=charts)
    return write_exhibit(exhibit, tmp_path_factory.mktemp("page"))


@pytest.fixture(scope="module")
def phone(folder, browse):
    size = {"width": 390, "height": 800}
    with browse(folder, viewport=size, has_touch=True, is_mobile=True) as page:
        page.set_default_timeout(20_000)
        yield page


@pytest.fixture(scope="module")
def window(folder, browse):
    with browse(folder, viewport={"width": 740, "height": 800}) as page:
        page.set_default_timeout(20_000)
        yield page


def shared(one, other):
    """The smaller side of the area that two boxes share; negative if they are apart."""
    return min(np.minimum(one[2:], other[2:]) - np.maximum(one[:2], other[:2]))


def check_words(charts):
    """No words cover others or are cut off, and every row and column keeps its name."""
    for chart in charts:
        for (one, here), (other, there) in combinations(chart["words"], 2):
            assert shared(here, there) <= 3, (chart["name"], one, other)
        for text, (left, _, right, _) in chart["words"]:
            assert chart["box"][0] - 1 <= left and right <= chart["box"][2] + 1, text
    said = {c["name"]: "".join(text for text, _ in c["words"]).replace(" ", "") for c in charts}
    for name, names in [("heatmap", SECTORS), *((n, REGIONS) for n in ("line", "bar", "flows"))]:
        assert [own for own in names if own.replace(" ", "") not in said[name]] == [], name
    assert "Theequilibrium" in said["line"] and "Thewagefloor" in said["line"]
    assert all(region.replace(" ", "")[:10] in said["heatmap"] for region in REGIONS)


def test_on_a_phone_a_table_scrolls_under_its_row_labels(phone):
    assert phone.evaluate("document.documentElement.scrollWidth") == 390
    row = phone.locator("[data-name=wide] tbody tr").first
    row.locator("td").last.scroll_into_view_if_needed()
    label, last = row.locator("th").bounding_box(), row.locator("td").last.bounding_box()
    assert 0 <= label["x"] < label["x"] + label["width"] <= last["x"] <= 390 - last["width"]


def test_a_logarithmic_axis_has_plain_numbers(window):
    (chart,) = (chart for chart in window.evaluate(CHARTS) if chart["name"] == "scatter")
    assert {"0.2", "0.5", "1", "2", "5", "10", "20"} <= {text for text, _ in chart["words"]}


def test_on_a_phone_no_labels_overprint(phone):
    check_words(phone.evaluate(CHARTS))


@pytest.mark.parametrize("name", ["line", "map"])
def test_a_swipe_over_a_chart_scrolls_the_page(phone, name):
    chart = phone.locator(f".chart[data-name={name}]")
    chart.evaluate("chart => chart.scrollIntoView({block: 'center'})")
    state = "chart => [scrollY, chart.layout.xaxis.range, chart.layout.yaxis.range]"
    top, *ranges = chart.evaluate(state)
    finger = phone.context.new_cdp_session(phone)
    for kind, moved in (("Start", 0), ("Move", 30), ("Move", 60), ("Move", 90), ("End", None)):
        points = [] if moved is None else [{"x": 200 + moved / 3, "y": 460 - moved}]
        finger.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    phone.wait_for_function(f"() => scrollY > {top + 40}")
    assert chart.evaluate(state)[1:] == ranges


def test_on_paper_each_chart_keeps_to_its_own_place(window):
    before = window.evaluate(CHARTS)
    window.evaluate(
        f"""() => {{ (window.media = matchMedia("print")).onchange = ({{matches}}) => {{
            if (matches) window.paper = {{
                charts: ({CHARTS})(),
                width: document.body.getBoundingClientRect().right,
                table: document.querySelector("[data-name=wide]").getBoundingClientRect().right,
                buttons: [...document.querySelectorAll("button")].some((b) => b.checkVisibility()),
                folded: document.querySelector("summary").checkVisibility(),
            }};
        }}; }}"""
    )
    window.pdf(prefer_css_page_size=True)
    paper = window.evaluate("paper")
    for chart in paper["charts"]:
        assert chart["drawing"] == pytest.approx(chart["box"], abs=1.5), chart["name"]
        assert chart["box"][2] <= paper["width"] + 1 and set(chart["shadows"]) == {"none"}
    assert all(shared(a["drawing"], b["drawing"]) < 0 for a, b in combinations(paper["charts"], 2))
    check_words(paper["charts"])
    assert paper["table"] <= paper["width"] + 1 and paper["folded"] and not paper["buttons"]
    for was, now in zip(before, window.evaluate(CHARTS), strict=True):
        assert np.ptp(now["drawing"][::2]) == np.ptp(was["drawing"][::2])


def slide(page, name):
    with page.expect_download() as download:
        page.locator(f"figure:has([data-name={name}])").get_by_text("Download slide").tap()
    assert download.value.suggested_filename == f"trial_{name}.png"
    picture = page.evaluate(PIXELS, base64.b64encode(download.value.path().read_bytes()).decode())
    assert (picture["width"], len(picture["rows"])) == (1920, 1080)
    return np.array(picture["rows"])


def test_a_slide_has_its_title_report_unit_and_note(phone):
    phone.evaluate(
        """() => {
            const pen = CanvasRenderingContext2D.prototype, {fillText, drawImage} = pen;
            window.painted = [];
            pen.fillText = function (...all) { painted.push(all[0]); fillText.apply(this, all); };
            pen.drawImage = function (...all) {
                painted.push(decodeURIComponent(all[0].src));
                drawImage.apply(this, all);
            };
        }"""
    )
    titled = slide(phone, "titled")
    *words, drawing = phone.evaluate("painted")
    assert set(words) == {TITLE, "A trial", NOTE} and f">{UNIT}<" in drawing
    differ = np.flatnonzero(titled[:, 0] != slide(phone, "twin")[:, 0])  # but for its title
    assert differ.max() < 120 and len(differ) >= 32


@pytest.mark.parametrize("name", ["map", "heatmap"])
def test_a_slide_is_filled_by_its_chart(phone, name):
    assert np.count_nonzero(slide(phone, name)[160:, 1]) > 600


def test_a_copied_table_pastes_with_its_title_units_and_note(window):
    window.locator(".table:has([data-name=odd])").get_by_text("Copy").click()
    window.evaluate(
        """() => { document.onpaste = ({clipboardData}) => {
            const html = clipboardData.getData("text/html");
            const rows = new DOMParser().parseFromString(html, "text/html").querySelectorAll("tr");
            window.pasted = [clipboardData.getData("text/plain"), [...rows].map((row) =>
                [...row.cells].map((cell) => [cell.textContent, cell.getAttribute("x:num"),
                    cell.getAttribute("style").includes('mso-number-format:"\\\\@"')]))];
        }; }"""
    )
    window.keyboard.press("ControlOrMeta+V")
    text, rows = window.evaluate("pasted")
    assert [line.split("\t") for line in text.splitlines()] == [
        ["'=GDP, 2035"],
        ["Sector", "Level, R million", "Change, %", "Remark"],
        ["'=1+1", "-1234568", "0.13", "'@SUM(A1)"],
        ["Côte 北京 <b>", "1234", "0.00", "3-4"],
        ["Total", "", "12.00", "'-x"],
        [f"'{NOTE}"],
        ["A trial"],
    ]
    assert rows[0] == [["=GDP, 2035", None, True]] and rows[5] == [[NOTE, None, True]]
    assert rows[2] == [
        ["=1+1", None, True],
        ["-1,234,568", "-1234567.891", False],
        ["+0.13", "0.126", False],
        ["@SUM(A1)", None, True],
    ]
    assert rows[3][0][0] == "Côte 北京 <b>"


def downloaded(page, name):
    with page.expect_download() as download:
        holder = page.locator(f":is(.table, details):has([data-name={name}])")
        holder.get_by_role("button", name="Download").click()
    assert download.value.suggested_filename == f"trial_{name}.xlsx"
    return openpyxl.load_workbook(io.BytesIO(download.value.path().read_bytes())).active


def test_a_downloaded_table_has_figures_as_numbers_and_names_as_text(window):
    sheet = downloaded(window, "odd")
    assert list(sheet.values)[1:5] == [
        ("Sector", "Level, R million", "Change, %", "Remark"),
        ("=1+1", -1234567.891, 0.126, "@SUM(A1)"),
        ("Côte 北京 <b>", 1234.5, -0.004, "3-4"),
        ("Total", None, 12, "-x"),
    ]
    assert [sheet[at].value for at in ("A1", "A7", "A8")] == ["=GDP, 2035", NOTE, "A trial"]
    assert {cell.data_type for row in sheet for cell in row} == {"s", "n"}
    assert (sheet["B3"].number_format, sheet["C3"].number_format) == ("#,##0", "#,##0.00")


def test_a_download_has_the_rows_that_the_page_leaves_out(window):
    window.click("summary")
    assert window.locator("[data-name=long] tbody tr").count() == 400
    assert list(downloaded(window, "long").values)[2:452] == [(i, i / 7) for i in range(450)]


def test_a_heat_map_of_gains_is_white_at_zero_and_not_paled_by_one_loss():
    values = np.full((48, 234), 2.0)
    values[0, :2] = -53, np.nan
    regions = tuple(f"Region {i}" for i in range(234))
    traces = tuple(map(Trace, SECTORS, values))
    drawn = figure(Chart("", "", "heatmap", regions, traces, "", "", cell_unit=UNIT, signed=True))
    (cells,), layout = drawn["data"], drawn["layout"]
    assert (cells["zmin"], cells["zmax"]) == (-2, 2)
    assert cells["colorbar"]["ticktext"] == ["≤ -2", "0", "+2"]
    assert cells["y"] == list(regions) and [row[0] for row in cells["z"][:3]] == [-53, None, 2]
    assert layout["xaxis"]["title"]["text"] == UNIT and layout["height"] > 234 * 14
