"""The bundled scenarios that leave something to choose. They lie in scenarios/choices/, so that
`scenario --all` does not wait for their searches."""

from collections.abc import Iterator

from rows import Workbook, extending, hold_budget

from cgemig.core.scenario import Choice, Limit, Row

REGIONS = ("A1", "A2", "B1", "B2", "B3", "B4")
YEARS = {"start": 2026, "end": 2035}
VAT = {"consumption_tax.exempt": "sector=agri+fishing"}


def best_policies() -> Iterator[Workbook]:
    split = Choice(
        instrument="public_investment", by=("region",), low=0, value=10_000, name="budget", **YEARS
    )
    rows: dict[Row, str] = {
        split: "R million a year, at 2023 prices.",
        **hold_budget("consumption_tax", start=2026),
    }
    what = "The best split of R100 billion of public investment over ten years, paid for by VAT"
    yield "choices/best_split", extending("outlook", f"{what}.", **VAT), rows

    limits = {
        Limit(
            outcome="net_benefit",
            where=f"household=poor, region={region}",
            measure="level",
            side="low",
            value=0,
            name="floor",
        ): "The present value of their gain, in R million."
        for region in REGIONS
    }
    settings = extending("outlook", f"{what}, with no region's poor worse off.", **VAT)
    yield "choices/best_split_for_the_poor", settings, {**rows, **limits}

    grants = Choice(instrument="transfers", by=("household",), low=0, start=2026)
    cut = Limit(
        outcome="poverty_headcount",
        measure="difference_from_baseline",
        side="high",
        value=-2,
        start=2030,
        end=2030,
        name="cut",
    )
    what = "The cheapest mix of transfers from 2026 that cuts poverty by two points in 2030."
    yield (
        "choices/cheapest_transfers",
        extending("outlook", what, objective="present_cost", last_year=2035, **VAT),
        {
            grants: "R million a year for each group of households.",
            cut: "Points.",
            **hold_budget("consumption_tax", start=2026),
        },
    )
