"""`model sjaastad` finds the wages at both ends of a move, and shows what the move is worth."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from cgemig.core.errors import InputError, Place
from cgemig.core.exhibit import Chart, Exhibit, Mark
from cgemig.core.labelled import Labels
from cgemig.core.labels import YES_OR_NO, Label, counted, per_cent
from cgemig.core.runs import Compared
from cgemig.two_sector import wages
from cgemig.two_sector.move import YOUNGEST, Move, Parameters
from cgemig.two_sector.town_and_country import TownAndCountry, with_defaults
from cgemig.two_sector.wage_paths import Journey, wage_paths

__all__ = ["Parameters", "run"]

WAGES = {"w_A", "w_B", "u_A", "u_B"}


def run(parameters: Parameters, data: TownAndCountry | Compared | None = None) -> Exhibit:
    typed = parameters.model_fields_set
    misplaced = typed & (WAGES if isinstance(data, Compared) else set(Journey.model_fields))
    if misplaced:
        raise InputError.at(
            Place(f"--set {', '.join(sorted(misplaced))}"),
            "wages come either from w_A, w_B, u_A and u_B, or from --scenario NAME with origin, "
            "destination, skill and year. Give only one of the two.",
        )
    if isinstance(data, Compared):
        return _from_scenario(parameters, data)
    notes: tuple[str, ...] = ()
    if data is not None:
        observed = {
            "w_A": data.country.wage,
            "u_A": data.country.unemployment,
            "w_B": data.town.wage,
            "u_B": data.town.unemployment,
        }
        parameters, notes = with_defaults(parameters, observed), data.notes
    elif not typed >= {"w_A", "w_B"}:
        notes = (
            "The default wages are illustrative. Set the wages at both ends, or take them from a "
            "SAM or a scenario.",
        )
    at_home = wages.expected_wage(np.array([parameters.w_A]), parameters.u_A)
    away = wages.expected_wage(np.array([parameters.w_B]), parameters.u_B)
    move = Move(parameters, at_home, away, data.currency if data else "")
    return _exhibit(move, notes, set(Journey.model_fields))


def _from_scenario(parameters: Parameters, results: Compared) -> Exhibit:
    paths = wage_paths(results, parameters)
    parameters = parameters.model_copy(update=paths.journey.model_dump())
    currency = results.scenario.series["wage"].unit.removesuffix(" a year")
    before = Move(parameters, *paths.baseline, currency).figures()["net_present_value"]
    move = Move(parameters, *paths.scenario, currency)
    effect = move.figures()["net_present_value"] - before
    exhibit = _exhibit(move, paths.notes, WAGES, baseline_net_present_value=before, effect=effect)
    return replace(exhibit, title=f"{exhibit.title} {paths.route}")


def _exhibit(move: Move, notes: tuple[str, ...], unused: set[str], **more: float) -> Exhibit:
    given = move.given
    ledger, by_age = move.ledger(given.years), move.by_age()
    if given.horizon and given.horizon > given.years:
        notes += (
            f"Retirement cuts the horizon to {given.years} years. Retire later to count "
            "more, or see the value if work never ended.",
        )
    if not given.cost and not given.search_years:
        notes += ("The move costs nothing here. Set its direct cost and the time without pay.",)
    figures, labels = move.figures() | more, _labels(move.currency, by_age)
    return Exhibit(
        "sjaastad",
        "The present value of a move",
        figures,
        tables=(
            labels.table("by_age", "Net present value, by age and horizon", by_age),
            labels.table(
                "by_year", "Each year after the move", ledger, "Values are sums to that year."
            ),
        ),
        charts=_charts(move, figures, labels),
        notes=notes,
        settings=given.model_dump(exclude=unused, exclude_none=True),
        summary=tuple(_summary(move, figures, labels["net_present_value"])),
        labels=labels,
    )


def _labels(currency: str, by_age: pd.DataFrame) -> Labels:
    money = currency or "units of money"
    yearly = f"{money} a year"
    return Labels(
        {horizon: Label(f"Counting {horizon}", money) for horizon in by_age},
        age=Label("Age on moving"),
        year=Label("Years since the move"),
        present_value=Label("Present value of the wage gap", money),
        net_present_value=Label(
            "Net present value, after costs", money, leads=True, currency=currency
        ),
        total_cost=Label("Cost of the move", money),
        forgone_earnings=Label("Earnings forgone while looking for work", money),
        move_pays=Label("The move pays", YES_OR_NO),
        payback_years=Label("Time to pay back", "years", whole=True, leads=True),
        oldest_age_that_pays=Label(
            "Oldest age at which it pays", "years of age", whole=True, leads=True
        ),
        rate_of_return=Label("Rate of return", "% a year"),
        perpetual_value=Label("Present value of the gap if work never ended", money),
        years=Label("Time counted", "years", whole=True),
        baseline_net_present_value=Label("Net present value in the baseline", money),
        effect=Label("Effect of the scenario on that value", money),
        origin_wage=Label("Expected wage at the origin", yearly),
        destination_wage=Label("Expected wage at the destination", yearly),
        net_gain=Label("Net gain", yearly),
        discount=Label("Discount factor"),
    )


def _summary(move: Move, figures: Mapping[str, float], value: Label) -> Iterator[str]:
    amount = value.digits
    given, gap, oldest = move.given, figures["present_value"], figures["oldest_age_that_pays"]
    yield (
        f"At age {given.age} the move {'pays' if figures['move_pays'] else 'does not pay'}: its "
        f"net present value over {counted(given.years, 'year')} is "
        f"{value.written(figures['net_present_value'])}."
    )
    yield (
        f"In present value, expected wages are {amount(abs(gap))} "
        f"{'lower' if gap < 0 else 'higher'} at the destination, and the move costs "
        f"{amount(figures['total_cost'])}."
    )
    if figures["move_pays"]:
        rate = figures["rate_of_return"]
        earns = "" if math.isnan(rate) else f", and earns a return of {per_cent(rate)} a year"
        yield f"It has paid for itself after {counted(figures['payback_years'], 'year')}{earns}."
    if math.isnan(oldest):
        yield f"It pays at no age from {min(YOUNGEST, given.age)} to retirement."
    else:
        yield f"The oldest age at which it pays is {oldest:.0f}."
    if "effect" in figures:
        before, effect = amount(figures["baseline_net_present_value"]), figures["effect"]
        yield (
            f"In the baseline the same move is worth {before}, so the scenario "
            f"{'lowers' if effect < 0 else 'raises'} its value by {amount(abs(effect))}."
        )


def _charts(move: Move, figures: Mapping[str, float], labels: Labels) -> tuple[Chart, ...]:
    ledger, even = move.ledger(move.given.years), Mark("Break even", y=0, below=True)
    counting = pd.Index(ledger.index + 1, name="years")
    by_horizon = ledger[["present_value", "net_present_value"]].set_axis(counting)
    mover = Mark("This mover", move.given.age, figures["net_present_value"])
    paid_back = []
    if figures["move_pays"]:
        paid_back.append(Mark("Paid back", figures["payback_years"]))
    return (
        labels.chart("Net present value, by age on moving", move.by_age(), [even, mover]),
        labels.chart("The value of the move as the years add up", by_horizon, [even, *paid_back]),
        labels.chart("Expected wages", ledger[["origin_wage", "destination_wage"]]),
    )
