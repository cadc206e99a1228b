"""Poverty as a limit, on the data that have spending bands. Longer checks are in the benchmarks."""

import pytest

from cgemig import load


def test_the_cheapest_transfers_cut_the_reports_own_poverty_by_what_was_asked():
    asked = (
        load("baseline")
        .set({"last_year": 2016, "objective": "present_cost", "objective.starts": 1})
        .choose("transfers", "region", where="poor", low=0)
        .limit("poverty_headcount", "difference_from_baseline", high=-2)
        .limit("poverty_gap", "level", high=100)
    )
    tables = asked.run().tables
    poverty, limits = tables["poverty"], tables["limits"]
    # The limit's corners are rounded, and the baseline's spread has one on the line.
    assert poverty.loc["Poverty headcount, %"].iloc[-1] == pytest.approx(-2, abs=0.02)
    assert list(limits.Binds) == ["yes", "no"]
    gap = poverty.loc["Poverty gap, % of the line", "Scenario 2016"]
    assert limits.Reached.iloc[1] == pytest.approx(gap, rel=1e-7)
    assert tables["choices"].value.sum() / 1.05 == pytest.approx(
        tables["best_split"].Chosen.iloc[-1]
    )


def test_no_one_group_cuts_poverty_further_with_the_same_money():
    """A rand costs the same whoever gets it, so any such group would make a cheaper grant."""
    plain = load("baseline").set(last_year=2016)
    asked = (
        plain.set({"objective": "present_cost", "objective.starts": 1})
        .choose("transfers", "household", where="poor", low=0)
        .limit("poverty_headcount", "difference_from_baseline", high=-2)
    )
    chosen = asked.run().tables["choices"]
    for group in chosen["item"]:
        alone = plain.shock("transfers", "add", chosen.value.sum(), group).run()
        assert alone.tables["poverty"].loc["Poverty headcount, %"].iloc[-1] > -2 - 1e-5, group
