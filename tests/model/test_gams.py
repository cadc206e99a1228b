"""Every value of two cases that others solved with IFPRI's GAMS code."""

import pandas as pd
import pytest

import cgemig
from tests.model.books import by_item, summed, write_scenario
from tests.model.ifpri import gdp_table, levels

TARIFF_CUT = ("import_tariff", "percent", -50)
SIMULATIONS = {
    "BASE": ({}, []),
    "TARCUT1": ({}, [TARIFF_CUT]),
    "TARCUT2": ({"closure.government": "direct_tax_points"}, [TARIFF_CUT]),
    "FSAVINCR": ({}, [("foreign_savings", "percent", 10)]),
    "DEVAL": (
        {"numeraire": "dpi", "closure.foreign": "foreign_savings_adjust"},
        [("exchange_rate", "percent", 10)],
    ),
}
CLOSURES = {
    "SAV": {"closure.savings": "savings_driven"},
    "INV": {"closure.savings": "investment_driven_scaled", "closure.savers": "households"},
}
SHOCKS = {
    "BASE": [],
    "T2": [("private_investment", "multiply", 0.9, "ccons")],
    "T3": [("transfers_from_abroad", "multiply", 0.9, "households")],
}


def cell(values, keys):
    """GAMS lists as 0 the entries of the government and the world in tables of institutions."""
    if not keys:
        return values
    if {"GOV", "ROW"} & set(keys):
        return values.stack().get(keys, 0.0) if len(keys) == 2 else values.get(keys[0], 0.0)
    return values.loc[keys if len(keys) > 1 else keys[0]]


@pytest.mark.parametrize("simulation", SIMULATIONS)
def test_ifpris_test_economy(shared, ifpri_test, tmp_path, simulation):
    (case, data), (settings, shocks) = ifpri_test, SIMULATIONS[simulation]
    settings = {"closure.savings": "investment_driven_points", **settings}
    report = cgemig.load(write_scenario(tmp_path / "run.xlsx", data, settings, shocks)).run()
    ours = levels(case, report)
    ours.GDPTAB1 = gdp_table(case, ours, levels(case, report, baseline=True))
    ours.PM["CAGR3-EX"] = 1.0  # a placeholder in GAMS, for a good that is not imported

    folder = shared / "oracles" / "ifpri_test"
    gams = pd.read_csv(folder / "expected.csv", keep_default_na=False)
    rows = gams[gams.scenario == simulation].drop(columns="scenario").to_numpy()
    expected = {(symbol, *filter(None, keys)): value for symbol, *keys, value in rows}
    assert len(expected) * len(SIMULATIONS) == 2690
    found = {key: cell(getattr(ours, key[0]), key[1:]) for key in expected}
    assert found == pytest.approx(expected, abs=1e-7, rel=0)
    real_gdp = expected["GDPTAB1", "REAL", "GDPMP"], expected["GDPTAB1", "REAL", "GDPFC2"]
    assert (summed(report, "gdp_market_prices"), summed(report, "gdp")) == pytest.approx(
        real_gdp, abs=1e-7, rel=0
    )

    welfare = pd.read_csv(folder / "expected_welfare.csv").query("simulation == @simulation")
    assert len(welfare) == (6 if shocks else 0)
    for metric, household, _, value in welfare.to_numpy():
        name = {"EV": "equivalent_variation", "CV": "compensating_variation"}[metric]
        ours = summed(report, name) if household == "TOTAL" else by_item(report, name)[household]
        assert ours == pytest.approx(value, abs=6e-4, rel=0)


def philippine_results(case, report, baseline):
    """In the GAMS run's unit, a thousandth of the SAM's."""
    v, consumed = levels(case, report, baseline), by_item(report, "consumption", baseline)
    real = {
        "RGDP": summed(report, "gdp_market_prices", baseline),
        "RCONS": consumed.sum(),
        "REXP": v.QE.sum(),
        "RIMP": v.QM.sum(),
    }
    macro = pd.Series({**{name: value / 1000 for name, value in real.items()}, "EXR": v.EXR})
    wages = by_item(report, "factor_price", baseline)
    return pd.concat({"MACRO": macro, "WF": wages, "QA": v.QA / 1000, "RCONSH": consumed / 1000})


@pytest.mark.parametrize("shock", SHOCKS)
@pytest.mark.parametrize("closure", CLOSURES)
def test_the_philippines(shared, philippines, tmp_path, closure, shock):
    case, data = philippines
    settings = {"closure.capital": "mobile", **CLOSURES[closure]}
    report = cgemig.load(write_scenario(tmp_path / "run.xlsx", data, settings, SHOCKS[shock])).run()
    ours, base = (philippine_results(case, report, baseline) for baseline in (False, True))

    gams = pd.read_csv(shared / "oracles" / "philippines" / "expected.csv")
    gams = gams.query("closure == @closure and shock == @shock").set_index(["group", "item"])
    assert len(gams) * len(CLOSURES) * len(SHOCKS) == 174
    assert ours.to_dict() == pytest.approx(gams["value"].to_dict(), rel=1e-6)
    change = 100 * (ours / base - 1)
    assert change.to_dict() == pytest.approx(gams["pct_change"].to_dict(), abs=1e-4, rel=0)
