"""A user's program for version 0.1.0, which calls all that its manual offered. Do not edit it.

Run in the folder `study`, it prints the figures that figures.json holds.
"""

import json
import sys
from pathlib import Path

import pandas as pd
from pyomo.environ import exp, log, sqrt

import cgemig
from cgemig import Exogenous, Indicator, Model, Report, Scenario, Unit

DEMAND = Exogenous("demand_abroad", Unit.INDEX, "sector", "What the world buys at the base price.")
PRICE = Indicator("price_abroad", "index", "The world price of exports, in foreign currency.")
RESPONSE = Exogenous("tariff_response", Unit.RATE, "", "Points of tariff for a unit of the gap.")
AID = Exogenous("aid", Unit.MONEY, "", "A sum that is only reported.")


def large_exporter(m):
    demand = m.given(DEMAND, {"cfood": 1.0})
    price = m["world_export_price"]
    exports = m.relative("exports")
    m.free(price, ["cfood"])

    @m.equation(["cfood"], determines=price)
    def export_demand(c):
        """The world buys more as the price falls."""
        return exports[c] == demand[c] * price[c] ** -3

    m.report(PRICE, {"cfood": price["cfood"]})


def tariff_rule(m: Model):
    goods = [name for name in m.result("price") if name in ("cfood", "ccloth")]
    response, aid = m.given(RESPONSE, 0.1), m.given(AID, 0.01)
    relative_price = m.variable("relative_price", goods, start=1.0, positive=True)
    gap = m.variable("gap", start=0.0, positive=False)
    tariff, gdp = m["import_tariff"], m.relative("gdp_market_prices")[None]
    cells = {(row, column): value for row, column, value in m.economy.sam.cells()}
    base_tariff = cells["mtax", "cfood"] / cells["row", "cfood"]
    m.free(tariff, ["cfood"])

    @m.equation(determines=relative_price)
    def against_all_prices(c):
        """A good's price is measured against consumer prices."""
        return relative_price[c] == m["price"][c] / m["cpi"]()

    @m.equation(determines=gap, relative=False)
    def output_gap():
        """The gap is half the logarithm of GDP over its base."""
        return gap() == log(sqrt(gdp))

    @m.equation(["cfood"], determines=tariff, relative=False)
    def tariff_on_food(c):
        """The tariff rises with the gap."""
        return tariff[c] == base_tariff + response() * (exp(gap()) - 1)

    prices = {c: relative_price[c] for c in goods}
    m.report(Indicator("relative_price", "index", "Over all."), prices, {"cfood": 3, "ccloth": 1})
    per_region = aid() * m.base.gdp * m["cpi"]() / len(m.economy.regions)
    m.report(Indicator("aid_each", "money", "For each region.", nominal=True), {None: per_region})
    trade = sum(m.result("imports").values()) + len(m.economy.groups)
    m.report(Indicator("all_imports", "money", "Imports, and the count of groups."), {None: trade})


def real_peg(m):
    savings = m["foreign_savings"]
    m.free(savings)

    @m.equation(determines=savings, relative=False)
    def real_rate():
        """The real exchange rate stays as it was."""
        return m["exchange_rate"]() == m["cpi"]()


def cells(table):
    """Each number of a table, under its row and column."""
    numbers = pd.DataFrame(table).select_dtypes("number")
    return {
        f"{row} | {column}": float(value)
        for column, values in numbers.items()
        for row, value in values.dropna().items()
    }


def figures(folder):
    found = {}
    grant = cgemig.load("grant").set(size=4).set({"closure.capital": "mobile"})
    report = grant.run(cores=1, cluster=None)
    assert isinstance(grant, Scenario) and isinstance(report, Report)
    assert isinstance(report.warnings, tuple) and isinstance(cgemig.__version__, str)
    assert len(grant.check()) and len(report.runs) == 1
    found["headlines"] = cells(report.headlines.rename("effect"))
    found["table names"] = dict.fromkeys(report.tables, 1)
    found["figure names"] = {name: 1 for name, chart in report.figures.items() if chart.to_json()}
    for name in ("summary", "gdp", "welfare", "fiscal"):
        found[f"table {name}"] = cells(report.tables[name])
    found["baseline gdp"] = cells(report.indicator("gdp", baseline=True))
    found["sam"] = cells(report.sam().set_index(["row", "column"]).loc[["gov", "s-i"]])
    found["base sam"] = cells(report.sam(2020, baseline=True).groupby("row")["value"].sum())
    rows = report.frame.query("indicator == 'welfare' and region == 'all' and item == 'all'")
    found["frame"] = cells(rows.set_index(["scenario", "year"])["value"])
    written = report.write(folder)
    found["files"] = {path.relative_to(folder).as_posix(): 1 for path in written.glob("*.*")}

    start = cgemig.load(Path("scenarios/baseline.xlsx")).set(last_year=2021)
    drought = start.shock("productivity", "percent", -10, where="food").named("drought")
    relief = drought.target(
        "welfare",
        "difference_from_baseline",
        0,
        "transfers",
        where="poor",
        instrument_where="poor",
        start=2021,
        end=2021,
        paid_by="rich",
    ).named("relief")
    found["comparison"] = cells(cgemig.compare([drought.run(), relief.run()])["summary"])

    static = cgemig.load_data("economy").shock("import_tariff", "set", 0, "cfood", None, None)
    found["one year"] = cells(static.run().indicator("imports"))
    pegged = static.with_block(real_peg).run()
    found["one year, pegged"] = cells(pegged.indicator("foreign_savings"))
    agents = start.set(migration="ising", runs=2, agents=2000).run(cores=1)
    found["runs"] = {"count": len(agents.runs)}

    own = start.with_block(large_exporter).with_block(tariff_rule)
    own.check()
    own = own.shock("demand_abroad", "percent", -20, start=2021)
    own = own.shock("tariff_response", "set", 30).shock("aid", "add", 2).run()
    for name in ("price_abroad", "relative_price", "aid_each", "all_imports", "revenue"):
        found[name] = cells(own.indicator(name))
    rows = own.frame.query("indicator == 'relative_price' and region == 'all' and item == 'all'")
    found["weighted mean"] = cells(rows.set_index(["scenario", "year"])["value"])

    found["errors"] = {}
    for error, scenario in (
        (cgemig.InputError, start.shock("productivty", "percent", 1)),
        (cgemig.NoSolution, start.shock("transfers", "add", 3e10, "poor")),
    ):
        try:
            scenario.run()
        except error:
            found["errors"][error.__name__] = 1
    return found


if __name__ == "__main__":
    print(json.dumps(figures(Path(sys.argv[1])), indent=1))
