"""Bruecker's equation gives the stock of migrants, in per cent of the home population.

    mst_t = c + fixed_effect + (1 - delta) mst_(t-1) + momentum (mst_(t-1) - mst_(t-2))
            + b1 ln(w_f / w_h) + b2 ln w_h + b3 ln e_f + b4 ln e_h + b5 ln P

f is the destination and h the home. `momentum` is the second lag of the German sample.

Reference: Oehlinger, "An n-sector migration simulation", chapter 5, after Bruecker,
Alvarez-Plata and Siliverstovs (2003). It gives no coefficients, so ours are illustrative.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Annotated

import numpy as np
import pandas as pd
from pydantic import Field

from cgemig.core.exhibit import Chart, Exhibit, Mark, Table
from cgemig.core.labelled import Labels
from cgemig.core.labels import Label, counted, per_cent
from cgemig.core.options import Options
from cgemig.two_sector.town_and_country import TownAndCountry, with_defaults

COEFFICIENTS = ("c", "delta", "b1", "b2", "b3", "b4", "b5")
DELAYS = (0, 2, 5, 7)
CONVERGENCE_RATES = (0.0, 0.01, 0.02, 0.03)
LABELS = Labels(
    year=Label("Year"),
    delay=Label("Years of delay"),
    convergence=Label("Part of the income gap closed a year"),
    stock=Label("Stock of migrants", "persons", whole=True, leads=True),
    stock_share=Label("Migrants' share", "% of the home population"),
    first_flow=Label("Net migration in the first free year", "persons a year", whole=True),
    peak_flow=Label("Net migration at its highest", "persons a year", whole=True, leads=True),
    peak_year=Label("Year of the highest net migration", whole=True),
    peak_stock=Label("Stock of migrants at its highest", "persons", whole=True, leads=True),
    long_run_stock=Label("Steady state, if incomes stopped changing", "persons", whole=True),
    mst=Label("Migrants' share", "per 100 of the home population"),
    net_flow=Label("Net migration", "persons a year", whole=True),
    home_income_ratio=Label("Home income", "% of the destination's"),
)

Growth = Annotated[float, Field(gt=-1, lt=1)]
Employment = Annotated[float, Field(gt=0, le=1)]


class Parameters(Options):
    c: float = Field(default=0.0, description="the constant")
    fixed_effect: float = Field(default=0.0, description="the constant of this pair of places")
    delta: float = Field(default=0.15, gt=0, le=1, description="the speed of adjustment")
    momentum: float = Field(
        default=0.0, ge=0, lt=1, description="the coefficient on last year's change in stock"
    )
    b1: float = Field(default=0.4, description="the coefficient on the log of the income ratio")
    b2: float = Field(default=0.0, description="the coefficient on log home income")
    b3: float = Field(
        default=1.0, description="the coefficient on the log employment rate at the destination"
    )
    b4: float = Field(
        default=-1.0, description="the coefficient on the log employment rate at home"
    )
    b5: float = Field(default=0.0, description="the coefficient on the log of the home population")
    # Incomes are GDP per head at purchasing power, of the EU-15 and the CEEC-10 in 2001 (fig. 10).
    w_f: float = Field(default=23236.0, gt=0, description="income at the destination in year 0")
    w_h: float = Field(default=9322.0, gt=0, description="income at home in year 0")
    e_f: Employment = Field(default=0.92, description="the employment rate at the destination")
    e_h: Employment = Field(default=0.865, description="the employment rate at home")
    P: float = Field(default=1e8, gt=0, description="the home population, migrants included")
    growth: Growth = Field(default=0.0, description="yearly growth of income at the destination")
    convergence: Growth = Field(default=0.02, description="the part of the log gap closed a year")
    delay: int = Field(default=0, ge=0, description="years before movement is free")
    initial_stock: float = Field(
        default=0.0,
        ge=0,
        le=100,
        description="migrants in year 0, in per cent of the home population",
    )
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


def _summary(given: Parameters, path: pd.DataFrame, figures: Mapping[str, float]) -> Iterator[str]:
    stock = path["stock"]
    yield (
        f"After {counted(given.years, 'year')}, {figures['stock']:,.0f} migrants live at the "
        f"destination, which is {per_cent(figures['stock_share'])} of the home population. At the "
        f"start there were {stock.iloc[0]:,.0f}."
    )
    if given.delay >= given.years:
        yield "Movement does not become free within the run, so nobody moves."
    elif round(figures["peak_flow"]) > 0:
        yield (
            f"Movement is free from year {given.delay + 1}. Net migration is highest in year "
            f"{figures['peak_year']:.0f}, at {figures['peak_flow']:,.0f} people."
        )
    else:
        yield f"Movement is free from year {given.delay + 1}, but more never go than return."
    if _turns(stock):
        yield (
            f"Their number peaks in year {stock.idxmax()}, at {figures['peak_stock']:,.0f}. "
            "Return migration then brings it down."
        )
    yield (
        f"If movement were free and incomes stayed as they are in year {given.years}, their number "
        f"would settle at {figures['long_run_stock']:,.0f}, its steady state."
    )


def _turns(stock: pd.Series) -> bool:
    """The stock rises to a peak, and ends below it."""
    return bool(stock.max() - max(stock.iloc[0], stock.iloc[-1]) >= 1)


def _charts(given: Parameters, path: pd.DataFrame) -> tuple[Chart, Chart]:
    stock = path["stock"]
    closed = []
    if given.delay:
        closed.append(
            Mark("Movement is not free", 0, to_x=min(given.delay, given.years), below=True)
        )
    peak = [Mark("Peak", float(stock.idxmax()), float(stock.max()))] if _turns(stock) else []
    return (
        LABELS.chart("The stock of migrants", path[["stock", "long_run_stock"]], [*closed, *peak]),
        LABELS.chart("Net migration", path[["net_flow"]], closed),
    )


def _scenarios(
    given: Parameters,
    key: str,
    values: Iterable[float],
    in_words: str,
    legend: Callable[[float], str],
) -> tuple[Table, Chart]:
    cases = {v: given.model_copy(update={key: v}) for v in sorted({*values, getattr(given, key)})}
    paths = {value: project(case) for value, case in cases.items()}
    rows = [_figures(cases[value], path) for value, path in paths.items()]
    stocks = pd.DataFrame({legend(value): path["stock"] for value, path in paths.items()})
    index = pd.Index(list(cases), name=key)
    return (
        LABELS.table(key, f"The last year and the peaks, by {in_words}", pd.DataFrame(rows, index)),
        LABELS.chart(f"The stock, by {in_words}", stocks, y="stock"),
    )


def run(parameters: Parameters, data: TownAndCountry | None = None) -> Exhibit:
    notes = []
    if assumed := [name for name in COEFFICIENTS if name not in parameters.model_fields_set]:
        meanings = parameters.meanings()
        which = "; ".join(meanings[name].removeprefix("coefficient on ") for name in assumed)
        notes.append(
            f"Illustrative coefficients, not estimates: {which}. The source gives none, so this is "
            "no forecast until you set your own."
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
    scenarios = (
        _scenarios(
            parameters,
            "delay",
            DELAYS,
            "the delay to free movement",
            lambda years: counted(years, "year"),
        ),
        _scenarios(
            parameters,
            "convergence",
            CONVERGENCE_RATES,
            "the speed at which incomes converge",
            lambda rate: f"{100 * rate:.10g}% a year",
        ),
    )
    figures = {name: float(value) for name, value in _figures(parameters, path).items()}
    return Exhibit(
        "bruecker",
        "The stock of migrants",
        figures,
        tables=(*(table for table, _ in scenarios), LABELS.table("path", "Each year", path)),
        charts=(*_charts(parameters, path), *(chart for _, chart in scenarios)),
        notes=tuple(notes),
        settings=parameters.model_dump(),
        summary=tuple(_summary(parameters, path, figures)),
        labels=LABELS,
    )
