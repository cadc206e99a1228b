"""Bruecker's equation for the stock of migrants, in per cent of the home population.

    mst_t = c + fixed_effect + (1 - delta) mst_(t-1) + momentum (mst_(t-1) - mst_(t-2))
            + b1 ln(w_f / w_h) + b2 ln w_h + b3 ln e_f + b4 ln e_h + b5 ln P

f is the destination and h the home. `momentum` is the second lag of the German sample.

Reference: Oehlinger, "An n-sector migration simulation", chapter 5, after Bruecker,
Alvarez-Plata and Siliverstovs (2003). It gives no coefficients, so ours are illustrative.
"""

from collections.abc import Iterable
from typing import Annotated

import numpy as np
import pandas as pd
from pydantic import Field

from cgemig.core.errors import listing
from cgemig.core.exhibit import Chart, Exhibit, Table
from cgemig.core.options import Options
from cgemig.two_sector.town_and_country import TownAndCountry, with_defaults

COEFFICIENTS = ("c", "delta", "b1", "b2", "b3", "b4", "b5")
DELAYS = (0, 2, 5, 7)
CONVERGENCE_RATES = (0.0, 0.01, 0.02, 0.03)

Growth = Annotated[float, Field(gt=-1, lt=1)]
Employment = Annotated[float, Field(gt=0, le=1)]


class Parameters(Options):
    c: float = Field(default=0.0, description="the constant")
    fixed_effect: float = Field(default=0.0, description="the constant of this pair of places")
    delta: float = Field(default=0.15, gt=0, le=1, description="the speed of adjustment")
    momentum: float = Field(default=0.0, ge=0, lt=1, description="on last year's change in stock")
    b1: float = Field(default=0.4, description="on the log of the income ratio")
    b2: float = Field(default=0.0, description="on log home income")
    b3: float = Field(default=1.0, description="on the log employment rate at the destination")
    b4: float = Field(default=-1.0, description="on the log employment rate at home")
    b5: float = Field(default=0.0, description="on the log of the home population")
    # Incomes are GDP per head at purchasing power, of the EU-15 and the CEEC-10 in 2001 (fig. 10).
    w_f: float = Field(default=23236.0, gt=0, description="income at the destination in year 0")
    w_h: float = Field(default=9322.0, gt=0, description="income at home in year 0")
    e_f: Employment = Field(default=0.92, description="the employment rate at the destination")
    e_h: Employment = Field(default=0.865, description="the employment rate at home")
    P: float = Field(default=1e8, gt=0, description="the home population, migrants included")
    growth: Growth = Field(default=0.0, description="yearly growth of income at the destination")
    convergence: Growth = Field(default=0.02, description="the part of the log gap closed a year")
    delay: int = Field(default=0, ge=0, description="years before movement is free")
    initial_stock: float = Field(default=0.0, ge=0, le=100, description="mst in year 0, per cent")
    years: int = Field(default=30, ge=1, le=1000, description="years to run")


def project(given: Parameters) -> pd.DataFrame:
    """Until movement is free the stock stays as it is, while incomes go on converging."""
    year = np.arange(given.years + 1)
    log_gap = (np.log(given.w_f) - np.log(given.w_h)) * (1 - given.convergence) ** year
    log_home_income = np.log(given.w_f) + year * np.log1p(given.growth) - log_gap
    pull = (
        given.c
        + given.fixed_effect
        + given.b1 * log_gap
        + given.b2 * log_home_income
        + given.b3 * np.log(given.e_f)
        + given.b4 * np.log(given.e_h)
        + given.b5 * np.log(given.P)
    )
    stock = np.full(len(year), given.initial_stock)
    for t in year[given.delay + 1 :]:
        last_change = stock[t - 1] - stock[max(t - 2, 0)]
        wanted = pull[t] + (1 - given.delta) * stock[t - 1] + given.momentum * last_change
        stock[t] = np.clip(wanted, 0, 100)
    persons = given.P / 100
    return pd.DataFrame(
        {
            "mst": stock,
            "stock": stock * persons,
            "net_flow": np.diff(stock, prepend=stock[0]) * persons,
            "long_run_stock": np.clip(pull / given.delta, 0, 100) * persons,
            "home_income_ratio": np.exp(-log_gap),
        }
    ).rename_axis("year")


def _figures(given: Parameters, path: pd.DataFrame) -> dict[str, float]:
    flow = path["net_flow"].iloc[given.delay + 1 :]
    return {
        "stock": path["stock"].iloc[-1],
        "stock_share": path["mst"].iloc[-1] / 100,
        "first_flow": flow.iloc[0] if len(flow) else np.nan,
        "peak_flow": flow.max(),
        "peak_year": flow.idxmax() if len(flow) else np.nan,
        "peak_stock": path["stock"].max(),
        "long_run_stock": path["long_run_stock"].iloc[-1],
    }


def _scenarios(given: Parameters, key: str, values: Iterable[float]) -> tuple[Table, Chart]:
    cases = {v: given.model_copy(update={key: v}) for v in sorted({*values, getattr(given, key)})}
    paths = {value: project(case) for value, case in cases.items()}
    rows = [_figures(cases[value], path) for value, path in paths.items()]
    stocks = pd.DataFrame({f"{key}={value:g}": path["stock"] for value, path in paths.items()})
    return (
        Table.of(key, f"By {key}", pd.DataFrame(rows, index=pd.Index(list(cases), name=key))),
        Chart.of(f"The stock of migrants, by {key}", stocks, "year", "persons"),
    )


def run(parameters: Parameters, data: TownAndCountry | None = None) -> Exhibit:
    notes = []
    if assumed := [name for name in COEFFICIENTS if name not in parameters.model_fields_set]:
        notes.append(
            f"Illustrative coefficients, not estimates: {listing(assumed)}. The source gives none, "
            "so this is no forecast until you set your own."
        )
    if data is not None:
        observed = {
            "w_f": data.town.wage,
            "w_h": data.country.wage,
            "e_f": 1 - data.town.unemployment,
            "e_h": 1 - data.country.unemployment,
            "P": data.country.labour_force,
        }
        parameters = with_defaults(parameters, observed)
        notes += [*data.notes, "Home is the country, and its population is its labour force."]
    path = project(parameters)
    if path["mst"].iloc[parameters.delay + 1 :].isin([0, 100]).any():
        notes.append("The equation leaves 0 to 100 per cent, and the stock is held at that bound.")
    notes.append("long_run_stock is where the stock would settle if incomes stopped changing.")
    scenarios = (
        _scenarios(parameters, "delay", DELAYS),
        _scenarios(parameters, "convergence", CONVERGENCE_RATES),
    )
    flows = Chart.of("Net migration", path[["net_flow"]], "year", "persons a year")
    return Exhibit(
        "bruecker",
        "The stock of migrants",
        {name: float(value) for name, value in _figures(parameters, path).items()},
        tables=(*(table for table, _ in scenarios), Table.of("path", "Each year", path)),
        charts=(*(chart for _, chart in scenarios), flows),
        notes=tuple(notes),
        settings=parameters.model_dump(),
    )
