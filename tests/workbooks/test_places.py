"""Places, Trade, markets and the map: read, refused, written and carried."""

import json

import openpyxl
import pytest

from cgemig import load_data
from cgemig.core.errors import InputError
from cgemig.workbooks.data import load_economy, write_economy
from tests.model.books import BASE_YEAR, write_book
from tests.model.economies import random_economy
from tests.model.geography import FLOWS, PLACES, one_good, trade_rows, with_sheets

HEADER, NORTH, *OTHERS = THREE = [
    PLACES[0],
    ("north", "Top", 5, 0, 2),
    ("south", None, -9, 0, None),
    ("east", None, 0, 3, None),
]


def version(path):
    return dict(row[:2] for row in openpyxl.load_workbook(path)["Notes"].values)["format_version"]


def test_geography_is_written_and_reads_back(tmp_path):
    square = {"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [1, 1], [0, 0]]]}
    (tmp_path / "land.geojson").write_text(json.dumps({"features": [{"geometry": square}]}))
    sheets = {
        "Places": THREE,
        "Trade": trade_rows(),
        "Regions": [("region", "Market"), ("north", "up"), ("east", "up"), ("south",)],
        "Notes": [("item", "value"), ("map", "land.geojson"), ("scale_trade", "Yes")],
    }
    economy = load_economy(one_good(tmp_path / "data.xlsx", **sheets))
    again = load_economy(write_economy(economy, tmp_path / "elsewhere" / "again.xlsx"))
    for part in ("places", "trade", "regions", "scale_trade"):
        assert getattr(again, part) == getattr(economy, part) and getattr(again, part), part
    assert again.map == str(tmp_path / "elsewhere/land.geojson"), "a copy travels with it"
    assert (tmp_path / "elsewhere/land.geojson").read_text() == (
        tmp_path / "land.geojson"
    ).read_text()
    assert version(again.file) == 3
    plain = load_economy(one_good(tmp_path / "plain.xlsx"))
    assert version(write_economy(plain, tmp_path / "plain_again.xlsx")) == 3


def test_places_may_be_left_empty(tmp_path):
    assert load_economy(one_good(tmp_path / "data.xlsx", Places=[HEADER])).places == ()


def test_a_workbooks_own_sheets_and_notes_by_these_names_are_left_alone(tmp_path):
    full = ("region", "label", "area", "theta", "omega", "public_capital_share", "people")
    sheets = {
        "Trade": [("commodity", "value", "year"), ("good", 3, 2019)],
        "Places": [("town", "visited"), ("Top", "yes")],
        "Regions": [full, *((name, None, "urban", 0, 0, None, 5) for name in FLOWS)],
        "Notes": [("item", "value"), ("map", "see the atlas"), ("maps", "two")],
    }
    economy = load_economy(one_good(tmp_path / "data.xlsx", **sheets))
    assert (economy.places, economy.trade, economy.map) == ((), (), "")
    assert economy.notes == ("map: see the atlas", "maps: two")
    assert "These sheets were not read: Trade, Places." in economy.notices


@pytest.mark.parametrize(
    ("sheets", "said"),
    [
        ({"Places": [HEADER, ("north", "", 95, 0), *OTHERS]}, "cell C2: lat is 95"),
        ({"Places": [HEADER, ("nroth", "", 5, 0), *OTHERS]}, 'Did you mean "north"'),
        ({"Places": [HEADER, *OTHERS]}, "there is no place for north"),
        ({"Places": [*THREE, ("north", "", 1, 1)]}, "cell E5: this row has no weight"),
        ({"Places": [HEADER, *[NORTH] * 3001]}, "the limit is 3,000"),
        ({"Trade": [*trade_rows(), ("good", "east", "east", 1)]}, "this flow is also in row 10"),
        ({"Trade": [trade_rows()[0], ("good", "east", "east", -1)]}, "cell D2: value is -1"),
        ({"Notes": [("item", "value"), ("map", "none.geojson")]}, "cell B2: the map .* cannot be"),
        (
            {"Regions": [("region", "market"), ("north", "east"), ("east", "x"), ("south",)]},
            "east is a region that trades in another market",
        ),
    ],
)
def test_faults_are_named(tmp_path, sheets, said):
    with pytest.raises(InputError, match=said):
        load_economy(one_good(tmp_path / "data.xlsx", **sheets))


def base_trade(data):
    report = load_data(data).set(markets="regional", last_year=BASE_YEAR).run()
    return report.indicator("regional_trade").iloc[0].to_dict()


def test_merged_regions_keep_their_places_and_trade(cgemig, tmp_path):
    one_good(tmp_path / "data.xlsx", Places=THREE, Trade=trade_rows())
    write_book("mapping.xlsx", Mapping=[("account", "to"), ("north", "up"), ("east", "up")])
    assert not cgemig(
        "sam", "aggregate", "data.xlsx", "--mapping", "mapping.xlsx", "--out", "x.xlsx"
    ).status
    assert [place.region for place in load_economy("x.xlsx").places] == ["up", "south", "up"]
    flows = {("up", "up"): 100, ("up", "south"): 50, ("south", "up"): 50, ("south", "south"): 150}
    assert base_trade("x.xlsx") == pytest.approx(flows)


def test_the_parts_of_a_region_keep_its_places_and_its_market(cgemig, tmp_path):
    one_good(tmp_path / "data.xlsx", Places=THREE, Trade=trade_rows())
    write_book(
        "shares.xlsx",
        Regions=[("region", "part_of"), ("n1", "north"), ("n2", "north"), ("south",), ("east",)],
        Shares=[("account", "n1", "n2"), ("activity", 1, 3)],
        Places=[HEADER],
    )
    ran = cgemig("sam", "regionalise", "data.xlsx", "--shares", "shares.xlsx", "--out", "x.xlsx")
    assert "each part lies at all its region's places" in ran.out
    assert {p.region for p in load_economy("x.xlsx").places if p.label == "Top"} == {"n1", "n2"}
    flows = {(o, d): value for o in FLOWS for d, value in FLOWS[o].items()}
    assert base_trade("x.xlsx") == pytest.approx(flows)


def test_trade_in_merged_commodities_is_added_up_and_scaled(cgemig, tmp_path):
    ends = [(o, d) for o in ("town", "land") for d in ("town", "land")]
    rows = [(c, o, d, 9 if o == d else 1) for c in ("food", "cloth") for o, d in ends]
    with_sheets(random_economy(1).write(tmp_path / "data.xlsx"), Trade=[trade_rows()[0], *rows])
    write_book("mapping.xlsx", Mapping=[("account", "to"), ("food", "goods"), ("cloth", "goods")])
    ran = cgemig("sam", "aggregate", "data.xlsx", "--mapping", "mapping.xlsx", "--out", "x.xlsx")
    assert "Trade in cgoods was added up, so scale_trade is set to yes" in ran.out
    merged = load_economy("x.xlsx")
    assert merged.scale_trade and [row.value for row in merged.trade] == [18, 2, 2, 18]
