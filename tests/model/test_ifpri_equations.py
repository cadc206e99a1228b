"""Shocks and closures for which no GAMS result is at hand.

IFPRI's equations are written here a second time, in its own levels, and our solutions must satisfy
them. A square system that holds, with the closure's fixed values in place, is what GAMS solves.
"""

from copy import deepcopy
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import cgemig
from tests.model.books import write_scenario
from tests.model.ifpri import base_prices, levels, over

# Our parameter -> IFPRI's, the factor that multiplies it, and the account (None for all).
SHOCKS = {
    "productivity": ("alphava", 1.1, ("A", 0)),
    "world_import_price": ("PWM", 1.2, ("C", 3)),
    "world_export_price": ("PWE", 0.9, ("C", 0)),
    "import_tariff": ("tm", 0.3, None),
    "sales_tax": ("tq", 1.5, None),
    "factor_tax": ("tf", 2.0, None),
    "direct_tax": ("tins", 1.2, ("H", 0)),
    "savings_rate": ("mps", 0.8, ("H", 1)),
    "transfers": ("from_gov", 1.5, None),
    "transfers_from_abroad": ("from_row", 0.8, None),
    "government_consumption": ("QG", 1.1, ("C", 5)),
    "private_investment": ("QINV", 0.9, ("C", 3)),
    "labour_supply": ("QFS", 1.05, ("F", 0)),
}
ONLY_IN = {
    "ifpri_test": {
        "activity_tax": ("ta", 0.5, None),
        "value_added_tax": ("tva", 3.0, None),
        "export_tax": ("te", 1.3, None),
    },
    "generated": {
        "world_import_price": ("PWM", 1.2, ("C", 0)),
        "government_consumption": ("QG", 1.1, ("C", 2)),
        "private_investment": ("QINV", 0.9, ("C", 1)),
        "activity_tax": ("ta", 0.5, None),
        "value_added_tax": ("tva", 3.0, None),
        "export_tax": ("te", 1.3, None),
        "stock_change": ("qdst", 2.0, None),
        "factor_income_abroad": ("to_row", 1.2, None),
    },
    "philippines": {
        "capital_stock": ("QFS", 0.95, ("F", 4)),
        "land_supply": ("QFS", 1.1, ("F", 3)),
        "stock_change": ("qdst", 2.0, None),
        "factor_income_abroad": ("to_row", 1.2, None),
    },
}
# Settings, and the variables that they leave at their base values.
CLOSURES = {
    "savings-driven": ({}, "CPI FSAV GADJ DMPS MPSADJ DTINS TINSADJ"),
    "taxes scaled, with the DPI": (
        {"closure.government": "direct_tax_scaled", "numeraire": "dpi", "elasticity.top": 0.6},
        "DPI FSAV GADJ DMPS MPSADJ DTINS GSAV",
    ),
    "shares, with the exchange rate": (
        {
            "closure.savings": "absorption_shares_points",
            "closure.government": "direct_tax_points",
            "numeraire": "exchange_rate",
        },
        "EXR FSAV INVSHR GOVSHR MPSADJ TINSADJ GSAV",
    ),
    "scaled shares, pegged": (
        {
            "closure.savings": "absorption_shares_scaled",
            "closure.foreign": "foreign_savings_adjust",
        },
        "CPI EXR INVSHR GOVSHR DMPS DTINS TINSADJ",
    ),
}


def exogenous(case, b):
    sam, tax, C, A, F = b.sam, case.taxes, case.C, case.A, case.F
    return SimpleNamespace(
        alphava=b.QA * 0 + 1,
        tm=over(sam.loc[tax["tm"], C], b.PWM * b.QM),
        te=over(sam.loc[tax["te"], C], b.PWE * b.QE),
        tq=over(sam.loc[tax["tq"], C], b.PQ * b.QQ),
        ta=sam.loc[tax["ta"], A] / b.QA,
        tva=sam.loc[tax["tva"], A] / b.QVA,
        tf=sam.loc[tax["tf"], F] / b.YF,
        from_gov=sam.loc[b.YI.index, case.gov] / b.CPI,
        from_row=sam.loc[[*b.YI.index, case.gov], case.row],
        to_row=sam.loc[case.row, F],
        **{"tins": b.TINS, "mps": b.MPS},
        **{name: getattr(b, name) for name in ("PWM", "PWE", "QG", "QINV", "qdst", "QFS")},
    )


def nest(case, parameter, key, whole, parts, sign=1):
    """A CES function and its first-order conditions. Each argument is (Q, Q0, P, P0)."""
    parts = [part for part in parts if part[1] > 1e-9]
    sigma = sign * case.elasticity(parameter, key, 4.0)
    values = np.array([q0 * p0 for _, q0, _, p0 in parts])
    power, grown = 1 - 1 / sigma, np.array([q / q0 for q, q0, _, _ in parts])
    if parts:
        yield f"{parameter} {key}", whole, (values / values.sum() @ grown**power) ** (1 / power)
        margins = [q / q0 * (p / p0) ** sigma for q, q0, p, p0 in parts]
        yield f"{parameter} {key}, mix", min(margins), max(margins)


def supply_side(case, v, b, x, top):
    def part(quantity, price, key):
        return [getattr(s, name).loc[key] for name in (quantity, price) for s in (v, b)]

    def margin(account, quantity):
        recipe = over(b.sam.loc[case.C, account] / (b.sam[account].sum() or 1), b.PQ)
        return recipe, over(b.sam.loc[account, case.C], getattr(b, quantity))

    used = [margin(*pair) for pair in zip(case.margins, ("QD", "QM", "QE"), strict=True)]
    icd, icm, ice = (recipe @ v.PQ * rate for recipe, rate in used)
    volumes = zip(used, (v.QD, v.QM, v.QE), strict=True)
    yield "QT", v.QT, sum(recipe * (rate @ volume) for (recipe, rate), volume in volumes)
    yield "PM", v.PM, x.PWM * (1 + x.tm) * v.EXR + icm
    yield "PE", v.PE, x.PWE * (1 - x.te) * v.EXR - ice
    yield "PDD", v.PDD, v.PDS + icd
    yield "PQ", v.PQ * (1 - x.tq) * v.QQ, v.PDD * v.QD + v.PM * v.QM
    grown = {name: over(getattr(v, name), getattr(b, name)) for name in ("QQ", "QX", "QVA", "QA")}
    for c in case.C:
        home, sold = part("QD", "PDD", c), part("QD", "PDS", c)
        yield from nest(case, "sigma_armington", c, grown["QQ"][c], [home, part("QM", "PM", c)])
        yield from nest(case, "sigma_cet", c, grown["QX"][c], [sold, part("QE", "PE", c)], -1)
        makers = [part("QXAC", "PXAC", (a, c)) for a in case.A]
        yield from nest(case, "sigma_output_aggregation", c, grown["QX"][c], makers)
    for a in case.A:
        factors = [part("QF", "WFA", (f, a)) for f in case.F]
        yield from nest(case, "sigma_va", a, grown["QVA"][a] / x.alphava[a], factors)
    unit_cost = v.PA * (1 - x.ta) / (b.PA * (1 - b.sam.loc[case.taxes["ta"], case.A] / b.QA))
    yield "QVA", grown["QVA"], grown["QA"] * (unit_cost / v.PVA) ** top
    inputs = grown["QA"] * (unit_cost * b.PINTA / v.PINTA) ** top
    yield "QINT", v.QINT, b.QINT * inputs
    yield "PINTA", v.PINTA * v.QINTA, v.PQ @ v.QINT
    yield "PA", v.PA * (1 - x.ta) * v.QA, v.PVA * v.QVA + v.PINTA * v.QINTA
    kept = v.QHA.groupby(level=[0, 1]).sum().unstack()
    yield "revenue", v.PA * v.QA, (v.PXAC * (v.QXAC + kept)).sum(axis=1)[case.A]
    yield "PVA", v.PVA * (1 - x.tva) * v.QVA, (v.WFA * v.QF).sum()
    yield "QFS", v.QFS, x.QFS


def demand_side(case, v, b, x):
    H, gov, prices = case.H, case.gov, base_prices(case)
    shif = b.YIF / b.YIF.sum()
    yield "YIF", v.YIF, shif * ((1 - x.tf) * v.YF - x.to_row * v.EXR)
    transfers = x.from_gov * v.CPI + x.from_row.drop(gov) * v.EXR
    yield "YI", v.YI, v.YIF.sum(axis=1) + v.TRII.sum(axis=1) + transfers
    yield "TINS", v.TINS, x.tins * (1 + v.TINSADJ) + v.DTINS
    yield "MPS", v.MPS, x.mps * (1 + v.MPSADJ) + v.DMPS
    left, left0 = ((1 - s.MPS) * (1 - s.TINS) * s.YI for s in (v, b))
    yield "TRII", v.TRII, b.TRII * left / left0
    yield "EH", v.EH, left[H]
    for h in H:
        homes = [(a, c) for (a, c, owner), q in b.QHA.items() if owner == h and q]
        (q, p), (q0, p0) = (
            (
                np.array([*s.QH[h], *(s.QHA[a, c, h] for a, c in homes)]),
                np.array([*s.PQ, *(s.PXAC.loc[a, c] for a, c in homes)]),
            )
            for s in (v, b)
        )
        e = [case.elasticity("income_elasticity", f"{c}|{h}") for c in case.C]
        e += [case.elasticity("income_elasticity_home", f"{a}|{c}|{h}") for a, c in homes]
        beta = p0 * q0 * e / (p0 * q0 @ e)
        gamma = q0 + over(pd.Series(beta), pd.Series(p0)) * b.EH[h] / case.elasticity("frisch", h)
        yield f"LES {h}", p * q, p * gamma + beta * (v.EH[h] - p @ gamma)
    yield "QINV", v.QINV, v.IADJ * x.QINV
    yield "QG", v.QG, v.GADJ * x.QG
    yield "qdst", v.qdst, x.qdst
    imports, exports = x.PWM * v.QM, x.PWE * v.QE
    direct = v.TINS @ v.YI + x.tf @ v.YF
    on_production = x.ta @ (v.PA * v.QA) + x.tva @ (v.PVA * v.QVA) + x.tq @ (v.PQ * v.QQ)
    on_trade = (x.tm @ imports + x.te @ exports + x.from_row[gov]) * v.EXR
    yield "YG", v.YG, direct + on_production + on_trade
    yield "GSAV", v.YG, v.PQ @ v.QG + x.from_gov.sum() * v.CPI + v.GSAV
    yield "FSAV", imports.sum() + x.to_row.sum(), exports.sum() + x.from_row.sum() + v.FSAV
    saved = v.MPS @ ((1 - v.TINS) * v.YI) + v.GSAV + v.FSAV * v.EXR
    yield "WALRAS", saved, v.PQ @ (v.QINV + v.qdst)
    yield "CPI", v.CPI, prices.cwts @ v.PQ
    yield "DPI", v.DPI, prices.dwts @ v.PDS


@pytest.mark.parametrize("closure", CLOSURES)
@pytest.mark.parametrize("economy", ONLY_IN)
def test_every_shock_at_once_satisfies_ifpris_equations(request, tmp_path, economy, closure):
    (case, data), (settings, fixed) = request.getfixturevalue(economy), CLOSURES[closure]
    if economy == "philippines":
        settings = {"closure.capital": "mobile", **settings}
    shocks = [
        (ours, theirs, factor, where and getattr(case, where[0])[where[1]])
        for ours, (theirs, factor, where) in (SHOCKS | ONLY_IN[economy]).items()
    ]
    rows = [(ours, "multiply", factor, account) for ours, _, factor, account in shocks]
    report = cgemig.load(write_scenario(tmp_path / "run.xlsx", data, settings, rows)).run()
    v, b = levels(case, report), levels(case, report, baseline=True)
    x = deepcopy(exogenous(case, b))
    for _, theirs, factor, account in shocks:
        getattr(x, theirs)[account or slice(None)] *= factor

    capital = case.F[-1]
    equations = [
        *supply_side(case, v, b, x, settings.get("elasticity.top", 0)),
        *demand_side(case, v, b, x),
        *((name, getattr(v, name), getattr(b, name)) for name in fixed.split()),
        ("mobile labour", v.WFA.iloc[0], v.WFA.iloc[0] * 0 + v.WF.iloc[0]),
        ("mobile capital", v.WFA.loc[capital].min(), v.WFA.loc[capital].max())
        if "closure.capital" in settings
        else ("fixed capital", v.QF.loc[capital], b.QF.loc[capital]),
    ]
    for name, left, right in equations:
        assert np.asarray(left) == pytest.approx(np.asarray(right), rel=1e-7, abs=1e-7), name
