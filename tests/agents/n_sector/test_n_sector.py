import json

import numpy as np
import openpyxl
import pytest

from cgemig.agents.n_sector.map import FIRMS, WORKERS, Link, Sector, SectorMap
from cgemig.agents.n_sector.model import FORECASTS, Parameters, forecasts, simulate

TWO = SectorMap((Sector("poor", 100, 10), Sector("rich", 100, 50)))


def workbook(path, sectors, costs=()):
    book = openpyxl.Workbook()
    book.active.title = "Sectors"
    book.create_sheet("Costs")
    for sheet, rows in (
        ("Sectors", [("sector", "workers", "firms"), *sectors]),
        ("Costs", [("origin", "destination", "worker_cost", "firm_cost"), *costs]),
    ):
        for row in rows:
            book[sheet].append(row)
    book.save(path)
    return path


# Three savings of 0.1 round to just above 0.3, and ten to just below 1.
@pytest.mark.parametrize(("cost", "first_move"), [(0.3, 4), (1.0, 11), (0.99, 10)])
def test_savings_that_equal_the_cost_are_not_enough(cost, first_move):
    history = simulate(Parameters(worker_cost=cost, firm_cost=99, activation=1, steps=12), TWO)
    assert history.first_moves[WORKERS, 0, 1] == first_move


@pytest.mark.parametrize(("beta", "horizon", "moves"), [(0.5, 3, False), (0.5, 4, True)])
def test_the_discounted_gain_must_exceed_the_cost(beta, horizon, moves):
    # The wage gap of 0.4 is worth 0.7 over three periods and 0.75 over four.
    p = Parameters(worker_cost=0.7, firm_cost=99, beta=beta, horizon=horizon, M=5, steps=20)
    assert (simulate(p, TWO).last_move > 0) == moves


def test_the_six_forecasts():
    past = np.array([[[1.0, 2]], [[3, 4]], [[8, 12]]])
    methods, random = np.arange(len(FORECASTS)), np.random.default_rng(0)
    expected = forecasts(past, np.zeros(6, int), methods, random)
    assert expected[:5].tolist() == [[8, 12], [4, 6], [3, 4], [10, 10], [-8, -12]]
    guesses = forecasts(past, np.zeros(50, int), np.full(50, 5), random)
    assert set(map(tuple, guesses.tolist())) == {(8, 8), (8, 12), (12, 8), (12, 12)}


def test_costs_add_up_along_the_cheapest_chain():
    sectors = tuple(Sector(name, 1, 1) for name in "abcd")
    links = (Link("a", "b", 1), Link("b", "c", 0), Link("a", "c", 5, 1), Link("b", "a", 7))
    costs = SectorMap(sectors, links).costs(worker_cost=9, firm_cost=3)
    assert costs[WORKERS, :3, :3].tolist() == [[0, 1, 1], [5, 0, 0], [5, 0, 0]]
    assert costs[FIRMS, 0].tolist() == [0, 3, 1, np.inf]


def test_the_template_gives_the_thesis_and_is_never_overwritten(cgemig):
    assert cgemig("abm", "sectors-template").status == 0
    assert cgemig("abm", "sectors-template").status == 2
    short = ("abm", "n-sector", "--json", "--set", "steps=15")
    assert cgemig(*short, "--data", "sectors.xlsx").out == cgemig(*short).out != ""


def test_a_workbook_with_an_empty_sector_and_a_closed_one(cgemig, tmp_path):
    sectors = [("Farm", 900, 60), ("Town", 500, 200), ("New", 0, 0), ("Island", 80, 4)]
    costs = [("farm", "Town", 0.2, 1), ("Town", "New")]
    path = workbook(tmp_path / "mine.xlsx", [*sectors, ("Total", 1480, 264)], costs)
    mixed = ("--set", "strategy=mixed", "--set", "forecast=mixed", "--set", "activation=0.1")
    outcome = cgemig("abm", "n-sector", "--data", path, *mixed, "--json")
    figures = json.loads(outcome.out)
    assert sum(figures[f"workers_{name}"] for name, _, _ in sectors) == 1480
    assert sum(figures[f"firms_{name}"] for name, _, _ in sectors) == 264
    assert figures["workers_New"] > 0
    assert "workers_Total" not in figures
    assert (figures["workers_Island"], figures["wage_Island"]) == (80, 0.05)
    assert figures["gross_product_Island"] == pytest.approx(4 * np.log(20))
    assert "closed: Farm and Island" in outcome.err


def test_every_fault_in_a_workbook_is_named(cgemig, tmp_path):
    sectors = [("Farm", 1.5, "many"), ("farm", 1, 1), ("Town", -1, None)]
    costs = [("Farm", "Twon", 1, 1), ("Farm", "Town", -1, 1), ("Farm", "Town", 1, 1)]
    outcome = cgemig("abm", "n-sector", "--data", workbook(tmp_path / "bad.xlsx", sectors, costs))
    assert outcome.status == 2
    for sheet, cells in (("Sectors", "B2 C2 A3 B4 C4"), ("Costs", "B2 C3 A4")):
        for cell in cells.split():
            assert f"sheet {sheet}, cell {cell}:" in outcome.err
    assert 'Did you mean "Town"?' in outcome.err
    empty = cgemig("abm", "n-sector", "--data", workbook(tmp_path / "empty.xlsx", []))
    assert "no workers or firms" in empty.err
