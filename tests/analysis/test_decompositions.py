import numpy as np
import pytest

from cgemig.analysis.growth_sources import SOURCES, growth_sources
from cgemig.analysis.self_sufficiency import markets_of
from cgemig.analysis.structural_change import Structure, by_region, by_sector
from cgemig.core.economy import Economy, Region
from cgemig.core.sam import Account, Role, Sam

YEARS = np.arange(6)
RATES = {  # of labour, capital, agglomeration, congestion and trend, in logarithms
    "town": (0.03, 0.05, 0.002, -0.004, 0.01),
    "farm": (-0.01, 0.02, 0.0, 0.001, 0.005),
}


@pytest.fixture
def cobb_douglas(make_run):
    """Labour earns 60% in each region, so each source's part is known exactly."""
    found = {}
    for region, rates in RATES.items():
        labour, capital, *indices = np.exp(np.outer(rates, YEARS))
        gdp = 100 * np.prod(indices, axis=0) * labour**0.6 * capital**0.4
        for name, item, path in (
            ("gdp", "good", gdp),
            ("factor_use", "labour", labour),
            ("factor_use", "capital", capital),
            ("factor_income", "labour", 0.6 * gdp * 1.1**YEARS),
            ("factor_income", "capital", 0.4 * gdp * 1.1**YEARS),
            *zip(
                ("agglomeration", "congestion", "productivity_trend"),
                ["all"] * 3,
                indices,
                strict=True,
            ),
        ):
            found.setdefault(name, {})[region, item] = path
    return make_run(**found)


def test_growth_sources_of_a_cobb_douglas_region(cobb_douglas):
    points = growth_sources(cobb_douglas, cobb_douglas).of(["town"])
    logs = np.array([0.018, 0.02, 0, 0.002, -0.004, 0.01, 0])
    growth = 100 * (np.exp(0.046) - 1)
    assert [points[s] for s in SOURCES] == pytest.approx(growth * logs / 0.046, abs=1e-10)
    assert points["total"] == pytest.approx(growth)


def test_growth_sources_of_unlike_regions_add_up_with_nothing_left(cobb_douglas):
    points = growth_sources(cobb_douglas, cobb_douglas).of()
    growth = 100 * (((np.exp(5 * 0.046) + np.exp(5 * 0.008)) / 2) ** 0.2 - 1)
    assert sum(points[source] for source in SOURCES) == pytest.approx(growth, abs=1e-10)
    assert points["reallocation"] == pytest.approx(0, abs=1e-10)


def test_productivity_by_sector_gives_the_papers_table_2_from_its_table_1():
    """The total is Table 2's. Its parts come from more sectors, so ours are worked out apart."""
    first = Structure(
        np.array([[50, 240, 231, 86, 869.0]]), np.array([[1590, 616, 1743, 711, 7001.0]])
    )
    last = Structure(
        np.array([[66, 223, 380, 172, 1892.0]]), np.array([[1020, 463, 1380, 1378, 11673.0]])
    )
    parts = by_sector(first, last)
    within = [4535, 4862, 21350, 235, 22789]  # first share of jobs x change in GDP per worker
    assert 1e6 * parts["within sectors"] == pytest.approx(within, abs=1)
    assert 1e6 * parts["between sectors"][0] == pytest.approx(64_706 * (0.06409 - 0.13635), abs=1)
    assert 1e6 * sum(parts.values()).sum() == pytest.approx(45_158, abs=15)


def test_productivity_by_region_on_paper():
    """The town goes from 2 + 2 workers to 2 + 6, and its second sector from 4 a head to 5."""
    first = Structure(np.array([[4, 8.0], [6, 0]]), np.array([[2, 2.0], [6, 0]]))
    last = Structure(np.array([[4, 30.0], [2, 0]]), np.array([[2, 6.0], [2, 0]]))
    parts = by_region(first, last)
    assert parts["within sectors"] == pytest.approx([0.2 * 1, 0])
    assert parts["between sectors"] == pytest.approx([0.4 * (0.25 * 5 - 0.25 * 2), 0])
    assert parts["between regions"] == pytest.approx([0.4 * 34 / 8, -0.4 * 1])


@pytest.mark.parametrize("split", [by_sector, by_region])
def test_productivity_adds_up_even_where_sectors_have_no_workers(split):
    random = np.random.default_rng(1)
    first, last = (
        Structure(random.random((4, 5)), random.random((4, 5)) * (random.random((4, 5)) > 0.5))
        for _ in range(2)
    )
    change = last.gdp.sum() / last.jobs.sum() - first.gdp.sum() / first.jobs.sum()
    assert sum(split(first, last).values()).sum() == pytest.approx(change, abs=1e-12)


def test_self_sufficiency_on_paper():
    accounts = [
        Account("farms", Role.ACTIVITY, "country", "food"),
        Account("mills", Role.ACTIVITY, "town", "cloth"),
        Account("food", Role.COMMODITY, sector="food"),
        Account("villagers", Role.HOUSEHOLD, "country"),
        Account("citizens", Role.HOUSEHOLD, "town"),
        Account("world", Role.REST_OF_WORLD),
    ]
    supply = [("farms", "food", 70), ("farms", "villagers", 10), ("world", "food", 20)]
    demand = [
        ("food", "villagers", 15),
        ("food", "citizens", 40),
        ("food", "mills", 5),
        ("food", "world", 30),
    ]
    sam = Sam.from_cells(accounts, supply + demand)
    economy = Economy(sam, 2020, regions=(Region("country"), Region("town")))
    gaps = markets_of(sam, economy, ["country", "town"]).gaps(["food"])
    assert gaps == pytest.approx([80 - 25, 0 - 45, 20 - 30])
