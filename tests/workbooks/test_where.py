from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cgemig.core.sam import Role
from cgemig.core.where import BadWhere, Cells, select

PIECES = (
    *("region", "sector", "skill", "origin", "destination", "household", "account", "all", "food"),
    *("Rural", "city", "towns", "farm", "amill", "lab", "urban", "activity", "x", "é", "0"),
    *("=", "!=", "<>", "+", ",", ";", " ", "\n", "\0", "(", "*", "\\", '"'),
)


def cells_of(economy, *roles):
    accounts = economy.sam.with_role(*roles)
    return Cells.of_accounts([a.name for a in accounts], [(a,) for a in accounts], economy)


def picked(where, cells, economy):
    return [key for key, on in zip(cells.keys, select(where, cells, economy), strict=True) if on]


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        ("", "afarm amill cfarm cmill"),
        (" ALL ", "afarm amill cfarm cmill"),
        ("farm", "afarm cfarm"),
        ("AMILL", "amill"),
        ("towns", "amill"),
        ("urban", "amill"),
        ("commodity", "cfarm cmill"),
        ("Region = rural + city", "afarm amill"),
        ("sector=food, region!=City", "afarm cfarm cmill"),
        ("sector<>farm; region=City;", "amill"),
        ("region=Rural, sector=mill", ""),
        ('sector = "farm" + "mill", region!="City"', "afarm cfarm cmill"),
        ('"towns"', "amill"),
        ('region="towns"', "amill"),
    ],
)
def test_what_is_picked(economy, where, expected):
    cells = cells_of(economy, Role.ACTIVITY, Role.COMMODITY)
    assert picked(where, cells, economy) == expected.split()


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("sector=farms", 'Did you mean "farm"'),
        ("regoin=City", 'Did you mean "region"'),
        ("skill=lab", "this has no skill"),
        ("region=City+", "cannot be read"),
        ("region=City sector=farm", "cannot be read"),
        ('region="City, sector=farm', 'Did you mean "City"'),
    ],
)
def test_a_fault_says_what_to_write(economy, where, message):
    with pytest.raises(BadWhere, match=message):
        select(where, cells_of(economy, Role.ACTIVITY), economy)


def test_a_move_has_two_ends(economy):
    moves = replace(cells_of(economy, Role.LABOUR), destinations=("City", "Rural"))
    assert picked("destination=towns", moves, economy) == ["lab-r"]
    assert picked("origin=towns", moves, economy) == ["lab-c"]
    with pytest.raises(BadWhere, match="origin=City or destination=City"):
        select("City", moves, economy)


def test_any_text_gives_a_choice_or_a_clear_error(economy):
    kinds = [
        cells_of(economy, Role.ACTIVITY, Role.HOUSEHOLD),
        replace(cells_of(economy, Role.LABOUR), destinations=("City", "Rural")),
        Cells.of_regions(["Rural", "City"]),
        Cells.of_regions([]),
    ]

    @settings(max_examples=200)
    @given(st.lists(st.sampled_from(PIECES), max_size=7).map("".join) | st.text(max_size=12))
    def holds(where):
        for cells in kinds:
            try:
                chosen = select(where, cells, economy)
            except BadWhere as error:
                assert str(error).endswith((".", "?"))
            else:
                assert chosen.shape == (len(cells),)

    holds()
