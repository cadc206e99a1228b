"""Messages, `show` and run.json give a row's sentence in its workbook's own names and figures."""

import pytest

from cgemig.core.scenario import Choice, Limit, Point, Shock, Target

AIM = {"outcome": "gdp", "instrument": "productivity"}
SERIES = [Point(2021, 1), Point(2022, -2.5)]


@pytest.mark.parametrize(
    ("row", "sentence"),
    [
        (
            Shock(parameter="transfers", where="poor", change="add", value=3000, start=2021),
            "transfers (poor): raised by 3,000 from 2021",
        ),
        (
            Shock(parameter="sales_tax", change="set", value=5, is_percent=True, end=2022),
            "sales_tax: set to 5% until 2022",
        ),
        (
            Shock(parameter="freight", change="percent", value=0).with_series(SERIES),
            "freight: a change in per cent, year by year from 2021 to 2022 (1, -2.5)",
        ),
        (
            Target(measure="difference_from_baseline", value=0, paid_by="others", **AIM),
            "gdp: held on its baseline path, through productivity, paid for by others",
        ),
        (
            Target(measure="ratio_to_baseline", value=1, start=2030, end=2030, **AIM),
            "gdp: held on its baseline path in 2030, through productivity",
        ),
        (
            Choice(instrument="transfers", by=("region", "year"), low=0, value=10_000),
            "transfers: an addition for each region and year is chosen, each at least 0, "
            "in all 10,000",
        ),
        (
            Limit(outcome="gdp", measure="percent_from_baseline", side="low", value=-1),
            "gdp: must be at most 1% below the baseline",
        ),
    ],
)
def test_a_row_reads_as_a_sentence(row, sentence):
    assert str(row) == sentence
