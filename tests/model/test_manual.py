import pytest

from cgemig import InputError
from cgemig.workbooks.scenario.words import help_rows
from tools import equations
from tools.mathematics import Rule


def test_the_page_of_equations_is_current():
    written = equations.PAGE.read_text(encoding="utf-8")
    assert written == equations.page(), "run python tools/equations.py"


def test_a_symbol_with_no_meaning_is_refused():
    slope = {"food": 2.0}

    def demand(c):
        """Demand falls with the price."""
        return slope[c]

    with pytest.raises(ValueError, match="demand: slope cannot be printed"):
        Rule(None, demand, {}).lines(None)


def test_results_csv_holds_every_indicator_but_those_that_the_reference_marks(small):
    report = small.run()
    rows = [row for row in help_rows() if row[0] == "outcome"]
    marked = {name for _, name, _, _, meaning in rows if "not in results.csv" in meaning}
    assert "factor_demand" in marked and marked.isdisjoint(report.frame["indicator"])
    absent = {row[1] for row in rows} - set(report.frame["indicator"]) - marked
    assert {"people_moving", "rent", "import_price"} <= set(report.frame["indicator"])
    for name in absent:  # only what this economy lacks
        with pytest.raises(InputError, match="there is no indicator"):
            report.indicator(name)
