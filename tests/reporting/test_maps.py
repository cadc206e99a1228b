"""Maps as a browser draws them with no network, and what the report says of regional markets."""

import json
import shutil

import pytest

import cgemig
from cgemig.core.errors import InputError
from tests.model.books import BASE_YEAR
from tests.model.economies import random_economy
from tests.model.geography import GROUPS, PLACES, one_good, with_sheets


def box(name, west, south):
    ring = [[west, south], [west + 4, south], [west + 4, south + 4], [west, south + 4]]
    geometry = {"type": "Polygon", "coordinates": [[*ring, ring[0]]]}
    return {"type": "Feature", "properties": {"NAME": name}, "geometry": geometry}


def report_on(folder, names):
    features = [box(names[0], 28, -30), box(names[1], 28, -26)]
    (folder / "own.geojson").write_text(json.dumps({"features": features}))
    places = [*PLACES[:3], ("land", "<b>Hills</b>", -24, 30, 1)]
    notes = [("item", "value"), ("base_year", BASE_YEAR), ("map", "own.geojson")]
    data = random_economy(1).write(folder / "data.xlsx")
    scenario = cgemig.load_data(with_sheets(data, Places=places, Groups=GROUPS, Notes=notes))
    scenario = scenario.set(markets="regional", last_year=BASE_YEAR + 2)
    return scenario.shock("trade_cost", "percent", 10, "destination=town").run(
        returns="public_investment"
    )


@pytest.fixture(scope="module")
def dotted(tmp_path_factory):
    return report_on(tmp_path_factory.mktemp("dotted"), ("South", "North"))


def test_dots_lie_at_their_places_in_the_colour_of_their_result(dotted, browse, tmp_path):
    with browse(dotted.write(tmp_path)) as page:
        chart = page.locator('.chart[data-name="map_cost_of_living"]')
        assert chart.locator("path.js-fill").count() == 2
        capital, port, hills, *_ = chart.locator(".scatterlayer path.point").all()
        at = [dot.bounding_box() for dot in (capital, hills, port)]
        assert at[0]["x"] < at[1]["x"] < at[2]["x"] and at[1]["y"] < at[0]["y"] < at[2]["y"]
        inks = [dot.evaluate("dot => dot.style.fill") for dot in (capital, port, hills)]
        (red, _, blue), (less_red, _, less_blue) = (json.loads(f"[{i[4:-1]}]") for i in inks[1:])
        assert inks[0] == inks[1] and blue > red and less_red > less_blue
        hills.hover(force=True)
        assert "<b>Hills</b>" in chart.locator(".hovertext").text_content()
        for name in ("map_migration", "map_regional_trade"):
            assert (
                page.locator(f'.chart[data-name="{name}"] .js-line').count() == 2 + 2
            )  # areas, arrows


def test_regions_are_shaded_where_the_map_has_them(browse, tmp_path):
    with browse(report_on(tmp_path, ("Town", "land")).write(tmp_path / "reports")) as page:
        chart = page.locator('.chart[data-name="map_welfare"]')
        fills = chart.locator("path.js-fill").evaluate_all("all => all.map(a => a.style.fill)")
        names = chart.locator(".textpoint").all_text_contents()
        assert len(set(fills)) == 2 and sorted(name.split()[0] for name in names) == [
            "land",
            "town",
        ]
        assert chart.locator(".scatterlayer path.point").count() == len(names), "and no dots"


def test_returns_are_drawn_by_region(dotted):
    texts = dotted.figures["map_returns"].data[-3].text
    best = dotted.tables["best_returns"].iloc[:, 0]
    for region, text in zip(("town", "town", "land"), texts, strict=True):
        assert float(text.split(f"{region}: ")[1]) == pytest.approx(best[region], abs=0.006)


def test_real_wages_are_at_the_regions_own_prices(dotted):
    def change(name):
        return (dotted.indicator(name) / dotted.indicator(name, True)).iloc[-1]

    real = 100 * (change("wage")["town", "low"] / change("cost_of_living")["town", "all"] - 1)
    assert dotted.tables["wages"].loc["town: low"].iloc[-1] == pytest.approx(real)
    living = 100 * (change("cost_of_living")["town", "all"] - 1)
    assert dotted.tables["places"].loc["town", "Cost of living"] == pytest.approx(living)


def test_the_summary_says_who_gains(dotted, tmp_path):
    page = (dotted.write(tmp_path) / "report.html").read_text("utf-8")
    change = (dotted.indicator("stayers_welfare") / dotted.indicator("welfare", True)).iloc[-1]
    (region, _), loss = change.idxmin(), 100 * (1 - change.min())
    losers = page.partition("Who loses most")[2].partition("</ul>")[0]
    assert f"Welfare per head in {BASE_YEAR + 2} is lower" in losers
    assert f" in {region}: -{loss:.1f}%" in losers


def polygon(west, south, side=2.0):
    ring = [[west, south], [west + side, south], [west + side, south + side], [west, south + side]]
    return {"type": "Polygon", "coordinates": [[*ring, ring[0]]]}


def mapped(folder, shapes, notes=(), **properties):
    """The regions are called 1, 2 and 3, and each property lists its values by outline."""
    features = [
        {"properties": {key: values[i] for key, values in properties.items()}, "geometry": shape}
        for i, shape in enumerate(shapes)
    ]
    (folder / "own.geojson").write_text(json.dumps({"features": features}))
    notes = [("item", "value"), ("base_year", BASE_YEAR), ("map", "own.geojson"), *notes]
    data = one_good(folder / "data.xlsx", regions=("1", "2", "3"), Notes=notes)
    return cgemig.load_data(data).run()


def west_edges(report):
    areas = [trace for trace in report.figures["map_regions"].data if trace.fill and trace.text]
    return {area.text: round(min(area.x)) for area in areas}


IN_A_ROW = [polygon(10, 0), polygon(12, 0), polygon(14, 0)]


@pytest.mark.parametrize(
    "properties",
    [
        {"OBJECTID": [1, 2, 3], "code": [3, 1, 2]},
        {"id": [1, 2, 3], "code": ["03", "01", "02"]},
        {"rank": [1, 2, 3], "code": [3.0, 1.0, 2.0], "notes": [("map_property", "Code")]},
    ],
)
def test_each_region_gets_its_own_outline(tmp_path, properties):
    assert west_edges(mapped(tmp_path, IN_A_ROW, **properties)) == {"3": 10, "1": 12, "2": 14}


@pytest.mark.parametrize(
    ("notes", "said"),
    [
        ([], "cell B3: the map's properties rank, code each hold .* map_property"),
        ([("map_property", "cod")], 'no property "cod". Did you mean "code"'),
    ],
)
def test_a_map_that_could_be_read_two_ways_is_refused(tmp_path, notes, said):
    with pytest.raises(InputError, match=said):
        mapped(tmp_path, IN_A_ROW, notes, rank=[1, 2, 3], code=[3, 1, 2])


def test_a_collection_and_a_tiny_region_are_drawn(tmp_path):
    parts = [{"type": "Point", "coordinates": [13, 1]}, polygon(12, 0)]
    shapes = [polygon(10, 0), {"type": "GeometryCollection", "geometries": parts}]
    report = mapped(tmp_path, [*shapes, polygon(11, 1, 0.001)], code=[1, 2, 3])
    assert west_edges(report) == {"1": 10, "2": 12}
    (dots,) = (t for t in report.figures["map_regions"].data if not t.fill and t.text)
    assert dots.text == ("3",) and (*dots.x, *dots.y) == pytest.approx((11, 1), abs=0.001)


def test_a_map_across_the_antimeridian_is_in_one_piece(tmp_path):
    shapes = [polygon(177, -18, 0.2), polygon(179, -18, 1), polygon(-179, -18, 0.2)]
    assert west_edges(mapped(tmp_path, shapes, code=[1, 2, 3])) == {"1": 177, "2": 179, "3": 181}


@pytest.mark.parametrize(
    ("properties", "said"),
    [
        ({"code": [1, 2, 4]}, "by its property code, no polygon is 3."),
        ({"OBJECTID": [1, 2, 3]}, "none of its properties is seen to hold their names"),
    ],
)
def test_the_report_says_why_a_map_is_not_shaded(tmp_path, properties, said):
    folder = mapped(tmp_path, IN_A_ROW, **properties).write(tmp_path / "reports")
    assert said in (folder / "report.html").read_text("utf-8")


def test_a_solved_sam_opens_for_a_colleague_with_its_map_or_without(tmp_path):
    (ours := tmp_path / "ours").mkdir()
    report = mapped(ours, IN_A_ROW, code=[3, 1, 2]).write(ours / "reports")
    theirs = shutil.move(report, tmp_path / "theirs")
    shutil.rmtree(ours)
    solved, outlines = theirs / f"sam_{BASE_YEAR}.xlsx", theirs / "own.geojson"
    outlines.rename(tmp_path / "aside")
    page = cgemig.load_data(solved).run().write(tmp_path / "reports") / "report.html"
    assert "The map own.geojson is not beside this solved SAM" in page.read_text("utf-8")
    (tmp_path / "aside").rename(outlines)
    assert west_edges(cgemig.load_data(solved).run()) == {"3": 10, "1": 12, "2": 14}
