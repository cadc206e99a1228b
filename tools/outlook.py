"""The bundled baseline `outlook` and its examples; see docs/explanation/baselines.md."""

from collections.abc import Iterable, Iterator, Mapping

from rows import Workbook, extending, hold_budget, shock, target

from cgemig.core.scenario import Point, Row
from cgemig.replication.south_africa import observed

LAST_YEAR = 2045
FIRST_ASSUMED = observed.YEARS.stop
GROWTH = 1.5  # per cent a year
NATURAL_GROWTH = 1.0
BALANCE = (-5.5, -5.0, -4.7)  # per cent of GDP; the last one lasts
OUTSIDE_THE_BUDGET = 640_000  # R million at 2023 prices
PUBLIC_FINANCE = {  # both baselines start from the budget balance and the debt observed in 2015
    "public_investment_share": 0.2219,
    "debt.base": observed.DEBT[0] / 100,
    "debt.interest": 0.035,
    "debt.inflation": observed.INFLATION / 100,
}
BANK, CENSUS = "Observed (South African Reserve Bank).", "Observed (Censuses 2011 and 2022)."


def by_year(row: Row, first: int, figures: Iterable[float]) -> Row:
    return row.with_series(Point(year, figure) for year, figure in enumerate(figures, first))


def outlook(population: Mapping[str, float] = observed.POPULATION) -> Workbook:
    settings = {
        "description": "South Africa as observed to 2023, and on stated assumptions to 2045.",
        "is_baseline": "yes",
        "data": "south_africa_2015",
        "last_year": LAST_YEAR,
        "price_year": observed.YEARS[-1],
        "price_year.inflation": observed.INFLATION / 100,
        "present_year": 2025,
        "discount_rate": 0.05,
        "labour_market": "full_employment",
        "migration": "equation",
        "arrivals": "keep_class",
        "government_growth": "with_gdp",
        **PUBLIC_FINANCE,
        "debt.response": 0.1,
        "closure.taxpayers": "non-poor",
    }
    return "outlook", settings, {**_growth(), **_people(population), **_budget()}


def _growth() -> dict[Row, str]:
    past = target("gdp", "", "growth", 0, "productivity")
    future = target("gdp", "", "growth", GROWTH, "productivity", start=FIRST_ASSUMED, name="growth")
    return {by_year(past, observed.YEARS.start, observed.GDP): BANK, future: "Assumed."}


def _people(population: Mapping[str, float]) -> dict[Row, str]:
    rows: dict[Row, str] = {}
    year = observed.CENSUS_YEAR
    for outcome, instrument, note in (
        ("population", "population_growth", CENSUS),
        ("workers", "labour_growth", "Assumed to grow as the population did."),
    ):
        for region, rate in population.items():
            rows[target(outcome, f"region={region}", "growth", rate, instrument, end=year)] = note
        later = shock(instrument, "set", NATURAL_GROWTH, start=year, name="later_growth")
        rows[later] = "Assumed, before migration."
    return rows


def _budget() -> dict[Row, str]:
    def balance(value: float, **more: object) -> Row:
        means = {"instrument_where": "non-poor", **more}
        return target("budget_balance_share", "", "level", value, "direct_tax", **means)

    *falling, lasting = BALANCE
    investment = shock(
        "public_investment", "grow", GROWTH, start=FIRST_ASSUMED, name="public_growth"
    )
    return {
        by_year(balance(0), observed.YEARS.start, observed.BALANCE[1:]): BANK,
        by_year(balance(0), FIRST_ASSUMED, falling): "Assumed.",
        balance(lasting, start=FIRST_ASSUMED + len(falling), name="balance"): (
            "Assumed: about the deficit at which debt levels off."
        ),
        investment: "Assumed: constant to 2023, and then growing as GDP does.",
        shock("public_debt", "add", OUTSIDE_THE_BUDGET, start=FIRST_ASSUMED): (
            "Fitted: what brings debt to the 73.4% of GDP that was observed at the end of 2023."
        ),
    }


def examples() -> Iterator[Workbook]:
    grant = {
        shock("transfers", "add", 35_000, "poor", start=2026, name="grant"): (
            "R million a year, at 2023 prices."
        )
    }
    what = "A permanent grant of R35 billion a year for the poor from 2026"
    settings = extending("outlook", f"{what}, paid for by VAT.")
    settings["consumption_tax.exempt"] = "sector=agri+fishing"
    yield "grant_vat", settings, {**grant, **hold_budget("consumption_tax", start=2026)}
    yield "grant_debt", {**extending("outlook", f"{what}, borrowed."), "debt.response": 0}, grant

    for name, goods, where in (
        ("vat_rise", "all that households buy", ""),
        ("vat_rise_food_exempt", "all but food", "sector!=food"),
    ):
        what = (
            f"VAT is two points higher from 2026 on {goods}, and the government borrows less. "
            "Grants are indexed to prices, which shields the poor."
        )
        rise = shock("consumption_tax", "add", 2, where, start=2026, name="rise")
        note = "Points on the price. The fiscal rule is off, or it would hand the revenue back."
        yield name, {**extending("outlook", what), "debt.response": 0}, {rise: note}

    farms = shock("productivity", "percent", 0, "sector=agri")
    heat = shock(
        "factor_productivity",
        "grow",
        -0.15,
        "labour, sector=agri+building+mining",
        start=2029,
        is_percent=True,
        name="heat",
    )
    yield (
        "drought_and_warming",
        extending("outlook", "A drought from 2026 to 2028, and then lasting warming."),
        {
            by_year(farms, 2026, (-15, -20, -8)): "Assumed: the drought.",
            shock("productivity", "grow", -0.5, "sector=agri", start=2029, name="yields"): (
                "Assumed: yields fall further behind each year."
            ),
            heat: "Assumed: heat slows outdoor work.",
        },
    )
