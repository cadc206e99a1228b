"""What a reader must know of a run's money and debt: what is assumed, and what runs away."""

from collections.abc import Iterator

import numpy as np

from cgemig.analysis.results import Results
from cgemig.analysis.series import Paths, total
from cgemig.core.runs import Run
from cgemig.core.words import joined

LARGE_DEFICIT = 10.0  # per cent of GDP
LARGE_RISE = 30.0  # points of GDP, since the base year
HUGE_RISE = 50.0  # is worth a warning even where debt has stopped rising fast
FAST_RISE = 1.0  # points of GDP, in the last year
DEBT_WORTH_A_WORD = 0.1  # per cent of GDP
SEEN = 0.005  # points of tax
REMEDY = "Let a tax pay, with a target for budget_balance_share or debt_share"


def fiscal_notices(results: Results) -> Iterator[str]:
    settings = results.settings
    if year := results.economy.price_year:
        yield (
            f"Money is at {year} prices: all of it is multiplied by one price level, so that "
            "relative prices are still those of the base year."
        )
    if settings.government_growth == "with_gdp":
        yield "The government's purchases and transfers follow the baseline's real GDP."
    if "public_debt" in results.scenario.series:
        yield (
            f"Public debt is assumed to bear a real {100 * settings.debt_interest:.3g}% a year, "
            f"however large it is, and inflation to erode it by "
            f"{100 * settings.debt_inflation:.3g}% a year. It is all lent by savers at home."
        )
    elif len(results.scenario.years) > 1:
        yield (
            "The data give no public debt (debt.base), so the baseline's interest bill is taken to "
            "be in its transfers. What a scenario borrows beyond the baseline bears a real "
            f"{100 * settings.debt_interest:.3g}% a year."
        )
    if settings.debt_response:
        yield (
            f"A fiscal rule taxes income each year by {100 * settings.debt_response:.3g}% of "
            "the debt that the baseline does not have (debt.response)."
        )


def fiscal_warnings(results: Results) -> Iterator[str]:
    """The baseline is spoken of only where the scenario gives no cause of its own."""
    for check in (_deficit, _debt):
        for run, name in ((results.scenario, "this run"), (results.baseline, "the baseline")):
            if len(run.years) > 1 and (warning := check(run, name)):
                yield warning
                break
    if "debt_share" in results.scenario.series:
        yield from _debt_left(results)
    if "fiscal_rule_points" in results.scenario.series:
        yield from _rule_at_work(results)


def _rule_at_work(results: Results) -> Iterator[str]:
    points = Paths.of(results, "fiscal_rule_points").difference
    years = results.scenario.years
    moves = [
        f"{way} the tax on income by up to {size.max():.2f} points (in {years[size.argmax()]})"
        for way, size in (("raises", points), ("cuts", -points))
        if size.max() >= SEEN
    ]
    if moves:
        yield (
            "The effects include a fiscal rule, which steers debt towards the baseline's. It "
            f"{joined(moves)}. To see the run without it, set debt.response to 0."
        )


def _debt_left(results: Results) -> Iterator[str]:
    level = Paths.of(results, "consumer_prices_before_tax")
    owed = Paths.of(results, "public_debt") - Paths.of(results, "budget_balance")  # by year's end
    debt = owed.per(level).difference[-1]
    gdp = Paths.of(results, "gdp_spending").per(level).baseline[-1]
    if abs(debt) >= DEBT_WORTH_A_WORD / 100 * gdp:
        more, effect = ("more", "costs") if debt > 0 else ("less", "saves")
        yield (
            f"{results.scenario.years[-1]} ends with {more} public debt than in the baseline, by "
            f"{100 * abs(debt) / gdp:.1f}% of the baseline's GDP. What that {effect} in later "
            "years is not in the figures for welfare."
        )


def _deficit(run: Run, name: str) -> str:
    deficit = -total(run.series["budget_balance_share"])
    if deficit[-1] < max(LARGE_DEFICIT, deficit[0] + FAST_RISE):
        return ""
    return (
        f"The deficit runs away in {name}: from {deficit[0]:z.1f}% of GDP to {deficit[-1]:.1f}% in "
        f"{run.years[-1]}. {REMEDY}. Spending keeps to its own path unless government_growth is "
        "with_gdp."
    )


def _debt(run: Run, name: str) -> str:
    if "debt_share" not in run.series:
        return ""
    debt = total(run.series["debt_share"])
    yearly = np.diff(debt)[-3:].min()  # a slump in one year is not a trend
    is_fast = yearly >= FAST_RISE
    if debt[-1] - debt[0] < (LARGE_RISE if is_fast else HUGE_RISE):
        return ""
    how = "runs away" if is_fast else "rises far"
    pace = f", and is still rising by {debt[-1] - debt[-2]:.1f} points a year" if is_fast else ""
    return (
        f"Public debt {how} in {name}. It goes from {debt[0]:.0f}% of GDP to {debt[-1]:.0f}% in "
        f"{run.years[-1]}{pace}. Lenders "
        f"are assumed to ask no more for that. {REMEDY}; in a scenario, debt.response does it too."
    )
