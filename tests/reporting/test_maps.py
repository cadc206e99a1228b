"""Maps as a browser draws them with no network, and what the report says of regional markets."""

import json

import pytest

import cgemig
from tests.model.books import BASE_YEAR
from tests.model.economies import random_economy
from tests.model.geography import GROUPS, PLACES, with_sheets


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
        capital, port, hills = chart.locator(".scatterlayer path.point").all()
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
        assert len(set(fills)) == 2 and chart.locator(".scatterlayer path.point").count() == 0


def test_returns_are_drawn_by_region(dotted):
    texts = dotted.figures["map_returns"].data[-2].text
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
    change = (dotted.indicator("welfare") / dotted.indicator("welfare", True)).iloc[-1]
    (region, _), loss = change.idxmin(), 100 * (1 - change.min())
    losers = page.partition("Who loses most")[2].partition("</ul>")[0]
    assert f"Welfare per head in {BASE_YEAR + 2} is lower" in losers
    assert f" in {region}: -{loss:.1f}%" in losers
