"""A user's program that follows the manual of the release with format 2. Do not edit it.

Run in the folder `study_2`, it prints the figures that figures_2.json holds.
"""

import json

from pyomo.environ import value

import cgemig
from cgemig import Exogenous, Unit

FUEL_TAX = Exogenous("fuel_tax", Unit.RATE, "sector, household, region", "On crops, by user.")
SMOG = Exogenous("smog", Unit.INDEX, "", "What is in the air.")


def fuel_tax(m):
    rate = m.given(FUEL_TAX, dict.fromkeys(m.purchases("commodity=crops"), 0.0))
    m.tax("fuel_tax", rate)


def smog(m):
    stock = m.stock(SMOG, base=1.0)

    @m.formula()
    def emitted():
        """Output adds to smog."""
        return 0.1 * m.relative("gdp_market_prices")[None]

    @m.next(stock)
    def smog_next():
        """A tenth clears each year."""
        return 0.9 * stock() + emitted()


def last(report, name):
    return float(report.indicator(name).iloc[-1].sum())


def figures():
    found = {}
    drought = cgemig.load("drought").run()
    found["drought: gdp"] = last(drought, "gdp")
    found["drought: debt"] = last(drought, "public_debt")
    found["drought: price in pyomo"] = value(drought.pyomo(2022).cpi[None])

    start = cgemig.load("baseline")
    update = start.target("gdp", "growth", {2021: 0.7, 2022: 1.2}, "productivity")
    found["update: gdp"] = last(update.run(), "gdp")

    works = cgemig.load("works").run(returns="public_investment")
    found["works: gdp"] = last(works, "gdp")
    found["works: spent"] = float(works.tables["choices"].value.sum())
    chosen = start.choose("public_investment", by="region", low=0, total=4, start=2021, end=2021)
    chosen = chosen.limit(
        "public_capital", "percent_from_baseline", low=0.2, where="town", start=2022
    )
    found["chosen: public capital"] = last(chosen.run(), "public_capital")

    own = start.with_block(fuel_tax).with_block(smog)
    taxed = own.shock("fuel_tax", "set", 10, where="household!=poor").run()
    found["own: quantity of smog"] = last(taxed, "smog")
    found["own: has revenue"] = float(taxed.indicator("revenue")["all", "fuel_tax"].iloc[-1] > 0)
    return found


if __name__ == "__main__":
    print(json.dumps(figures(), indent=1))
