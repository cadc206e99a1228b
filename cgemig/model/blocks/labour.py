"""Wage setting and unemployment."""

import math
from dataclasses import dataclass, replace

from cgemig.core.errors import InputError
from cgemig.core.sam import Role
from cgemig.model.blocks.factors import FactorPrices
from cgemig.model.blocks.prices import Prices
from cgemig.model.framework.declared import POSITIVE, Exogenous, Indicator, Unit
from cgemig.model.framework.model import Expressions, Model
from cgemig.solver import Relation, Variables
from cgemig.two_sector import wages

MINIMUM_WAGE = Exogenous(
    "minimum_wage",
    Unit.INDEX,
    "skill, region",
    "The floor under the real wage; 1 is the base year's wage.",
    limits=POSITIVE,
    remedy="Set labour_market to harris_todaro.",
)
REFERENCE_WAGE = Exogenous(
    "reference_wage",
    Unit.INDEX,
    "skill, region",
    "The real wage on the wage curve at the base rate of unemployment.",
    limits=POSITIVE,
    remedy="Set labour_market to wage_curve, with unemployment in the data.",
)
UNEMPLOYMENT_WEIGHT = Exogenous(
    "b",
    Unit.NUMBER,
    "skill, region",
    "How much unemployment lowers the outside wage in the effort function; it must exceed eta.",
    limits=POSITIVE,
    remedy="Set labour_market to efficiency_wage, with unemployment in the data.",
    why_limited="Unemployment is eta / b, which must lie between 0 and 1.",
)
REAL_WAGE = Exogenous(
    "real_wage",
    Unit.INDEX,
    "factor, region",
    "The fixed real price of an unemployed factor.",
    "WFREAL",
    POSITIVE,
    remedy="Name the factor in closure.unemployed_factors.",
)

EMPLOYMENT = Indicator("employment", "{persons}", "People in work.", "kind")
JOBS = Indicator("jobs", "{persons}", "People in work in each sector.", "sector")
WAGE = Indicator("wage", "{currency} a year", "Pay per worker.", "kind", nominal=True)
UNEMPLOYMENT = Indicator("unemployment", "%", "The labour force that has no work.", "kind")


@dataclass(frozen=True)
class Unemployment:
    base: dict[str, float]
    rate: Variables

    @property
    def in_work(self) -> Expressions:
        return {f: (1 - self.rate[f]) / (1 - self.base[f]) for f in self.rate}


def add_wage_setting(m: Model, prices: Prices, factors: FactorPrices) -> Unemployment:
    kind = m.settings.labour_market
    labour = [f for f in m.base.names(Role.LABOUR) if factors.closure[f] == "mobile"]
    surplus = [f for f, closure in factors.closure.items() if closure == "unemployed"]
    with_rate = surplus if kind == "full_employment" else labour + surplus
    base = dict.fromkeys(factors.closure, 0.0)
    base |= {f: m.economy.workforce[f].unemployment for f in with_rate if f in m.economy.workforce}
    jobless = [f for f in labour if base[f] > 0]
    floored = m.chosen("wage_floor", m.settings.wage_floor, labour)
    floored = floored if kind == "harris_todaro" else []
    curved = jobless if kind == "wage_curve" else []
    efficient = jobless if kind == "efficiency_wage" else []
    if kind != "full_employment" and not labour:
        raise InputError.at(
            m.place_of("labour_market"),
            f"{kind} needs mobile labour; set closure.labour to mobile.",
        )
    if kind in ("wage_curve", "efficiency_wage") and not jobless:
        m.notices.append(f"The data have no unemployment, so {kind} is full employment.")

    setters = floored + curved + efficient + surplus
    rate = m.unknown("unemployment", setters, "", "The rate of unemployment.", base, positive=False)
    real_wage = {f: factors.wage[f] / prices.cpi for f in setters}
    floor = m.given(MINIMUM_WAGE, dict.fromkeys(floored, 1.0))
    premium = m.exogenous("wage_over_floor", floored, positive=True)
    reference = m.given(REFERENCE_WAGE, dict.fromkeys(curved, 1.0))
    eta = m.settings.eta
    b = m.given(
        replace(UNEMPLOYMENT_WEIGHT, limits=(eta, math.inf)),
        {f: wages.unemployment_weight(eta, base[f]) for f in efficient},
    )
    fixed_wage = m.given(REAL_WAGE, dict.fromkeys(surplus, 1.0))

    @m.equation(floored, determines=rate, relative=True)
    def wage_floor(f: str) -> Relation:
        """The real wage is at its floor. Where that would leave unemployment under zero,
        unemployment is fixed at zero and the wage rises above the floor."""
        return real_wage[f] == floor[f] * premium[f]

    @m.equation(curved, determines=rate, relative=True)
    def wage_curve(f: str) -> Relation:
        """The real wage falls as unemployment rises."""
        elasticity = m.settings.wage_curve_elasticity
        return real_wage[f] == reference[f] * (rate[f] / base[f]) ** elasticity

    @m.equation(efficient, determines=rate, relative=True)
    def efficiency_wage(f: str) -> Relation:
        """Each firm pays the wage at which effort costs it least, and all pay the same. That holds
        unemployment at eta / b, and effort constant."""
        outside = wages.outside_wage(factors.wage[f], rate[f], b[f])
        return factors.wage[f] == wages.efficiency_wage(outside, eta)

    @m.equation(surplus, determines=rate, relative=True)
    def fixed_real_wage(f: str) -> Relation:
        """Activities hire as much as they want at a given real wage."""
        return real_wage[f] == fixed_wage[f]

    return Unemployment(base, rate)


def base_jobs(m: Model) -> dict[str, float]:
    """People in work by labour account. With no count in the data, earnings stand in for it."""
    return {
        f: m.economy.workforce[f].workers
        if m.economy.workforce
        else m.base.received(f, Role.ACTIVITY) * m.base.gdp
        for f in m.base.names(Role.LABOUR)
    }


def report_labour(
    m: Model,
    factors: FactorPrices,
    unemployment: Unemployment,
    use: Expressions,
    used: Expressions,
    mean_price: Expressions,
) -> None:
    jobs, base_rate = base_jobs(m), unemployment.base
    pay = {f: m.base.received(f, Role.ACTIVITY) / jobs[f] for f in jobs}
    employed = {f: jobs[f] * used[f] for f in jobs}
    by_activity = {
        (f, a): value / pay[f] * use[f, a]
        for (f, a), value in factors.base_use.items()
        if f in jobs
    }
    in_currency = m.base.gdp * m.economy.unit_size
    m.report(EMPLOYMENT, employed)
    m.report(JOBS, by_activity)
    m.report(WAGE, {f: in_currency * pay[f] * mean_price[f] for f in jobs}, employed)
    m.report(
        UNEMPLOYMENT,
        {f: 100 * unemployment.rate.get(f, base_rate[f]) for f in jobs},
        {f: jobs[f] / (1 - base_rate[f]) * m["factor_supply"][f] for f in jobs},
    )
