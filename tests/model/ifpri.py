"""A report in IFPRI's names and units, where base prices hold margins and taxes and are not 1.

Quantities are the solved SAM's values over the reported prices. Base levels come from the SAM as
published, by IFPRI's rules of calibration.
"""

from dataclasses import dataclass
from types import SimpleNamespace

import pandas as pd

from tests.model.books import by_item, square, summed


@dataclass(frozen=True)
class Case:
    """`margins` are the accounts of margins on domestic sales, imports and exports."""

    sam: pd.DataFrame
    elasticities: pd.DataFrame
    A: list
    C: list
    F: list
    H: list
    ent: str
    gov: str
    row: str
    si: str
    margins: tuple
    taxes: dict  # IFPRI's name for a rate -> its account
    stocks: str = "stocks"

    def elasticity(self, parameter, key, otherwise=0.0):
        given = self.elasticities.set_index(["parameter", "account"])["value"]
        return given.get((parameter, key), given.get((parameter, "all"), otherwise))


def over(top, bottom):
    """Whatever does not exist is 0."""
    return (top / bottom).where(abs(top) > 1e-14, 0.0).fillna(0.0)


def padded(case, sam):
    names = sorted({*sam.index, *case.margins, *case.taxes.values(), case.stocks})
    return sam.reindex(index=names, columns=names).fillna(0.0)


def base_prices(case):
    sam, A, C, tax = padded(case, case.sam), case.A, case.C, case.taxes
    home, imported, exported = (sam.loc[account, C] for account in case.margins)
    cif, fob, sales_tax = sam.loc[case.row, C], sam.loc[C, case.row], sam.loc[tax["tq"], C]
    QE = fob - sam.loc[tax["te"], C] - exported
    QD = (sam.loc[A, C].sum() - QE).where(lambda q: q > 1e-8, 0.0)
    PDD = over(QD + home, QD)
    PM = PDD.where(QD > 0, 1.0)
    QM = (cif + sam.loc[tax["tm"], C] + imported) / PM
    PQ = over(PM * (QD + QM) + sales_tax, QD + QM)
    bought = sam.loc[C, case.H].sum(axis=1)
    cwts = bought / bought.sum()
    inputs = sam.loc[C, A]
    PINTA = inputs.sum() / over(inputs.T, PQ).T.sum()
    dwts = (sam.loc[A, C].sum() - fob + exported).where(QD > 0, 0.0)
    return SimpleNamespace(
        **{"PDD": PDD, "PM": PM, "PQ": PQ, "PWM": over(cif, QM), "PWE": over(fob, QE)},
        **{"PINTA": PINTA, "CPI": cwts @ PQ, "cwts": cwts, "dwts": dwts / dwts.sum()},
    )


def home_use(case):
    """Base home consumption by activity, commodity and household."""
    return pd.Series(
        {
            (a, c, h): case.sam.loc[a, h] * case.elasticity("home_value_share", f"{a}|{c}|{h}")
            for a in case.A
            for c in case.C
            for h in case.H
        }
    )


def levels(case, report, baseline=False):
    A, C, F, H, gov, row, si = case.A, case.C, case.F, case.H, case.gov, case.row, case.si
    sam, base, tax = padded(case, square(report, baseline)), base_prices(case), case.taxes
    private = [case.ent, *H]

    def read(name, keys):
        return by_item(report, name, baseline).reindex(keys).fillna(0.0)

    def one(name):
        return summed(report, name, baseline)

    v = SimpleNamespace(sam=sam, EXR=one("exchange_rate"), DPI=one("producer_prices"))
    v.CPI, v.IADJ = base.CPI * one("consumer_prices"), one("investment_scale")
    v.GADJ = one("government_scale")
    v.DMPS, v.MPSADJ = one("savings_rate_points") / 100, one("savings_rate_scaling") / 100
    v.DTINS, v.TINSADJ = one("direct_tax_points") / 100, one("direct_tax_scaling") / 100
    v.PA, v.PVA, v.QA = read("activity_price", A), read("value_added_price", A), read("output", A)
    v.PX, v.PDS, v.PE = (read(f"{name}_price", C) for name in ("producer", "domestic", "export"))
    v.PQ, v.PDD = base.PQ * read("price", C), base.PDD * read("delivered_price", C)
    v.PINTA = base.PINTA * read("input_price", A)
    v.QM, v.QE = over(read("imports", C), base.PWM), over(read("exports", C), base.PWE)
    v.PM = base.PM * read("import_price", C)
    v.PWM, v.PWE = over(sam.loc[row, C], v.QM * v.EXR), over(sam.loc[C, row], v.QE * v.EXR)

    bought = over(sam.loc[C].drop(columns=row).T, v.PQ).T
    v.QINT, v.QH, v.QG, v.QINV = bought[A], bought[H], bought[gov], bought[si]
    v.qdst, v.QT, v.QQ = bought[case.stocks], bought[[*case.margins]].sum(axis=1), bought.T.sum()
    v.QINTA, v.QX = v.QINT.sum(), over(sam.loc[A, C].sum(), v.PX)
    v.QD = over(v.PX * v.QX - v.PE * v.QE, v.PDS).where(v.PDS > 0, 0.0)
    v.QVA = (sam.loc[F, A].sum() + sam.loc[tax["tva"], A]) / v.PVA

    kept = home_use(case)
    v.QHA = kept * 0.0
    if kept.any():
        v.QHA[:] = read("home_consumption", ["|".join(key) for key in kept.index]).to_numpy()
    made = case.sam.loc[A, C] + kept.groupby(level=[0, 1]).sum().unstack().loc[A, C]
    at_home = v.QHA.groupby(level=[0, 1]).sum().unstack().loc[A, C]
    v.QXAC = made.mul(v.QA / made.sum(axis=1), axis=0) - at_home
    v.PXAC = over(sam.loc[A, C], v.QXAC)

    use = read("factor_demand", [f"{f}|{a}" for f in F for a in A]).to_numpy()
    v.QF = pd.DataFrame(use.reshape(len(F), len(A)), F, A)
    v.WFA, v.QFS, v.YF = over(sam.loc[F, A], v.QF), v.QF.sum(axis=1), sam.loc[F].sum(axis=1)
    v.WF = read("factor_price", F).where(v.WFA.where(v.QF > 0).std(axis=1).fillna(0) < 1e-13, 1.0)
    v.WFDIST = v.WFA.div(v.WF, axis=0)

    v.YI, v.YIF, v.TRII = read("income", private), sam.loc[private, F], sam.loc[private, private]
    v.TINS, v.MPS = read("direct_tax_rate", private) / 100, read("savings_rate", private) / 100
    v.EH, v.YG, v.GSAV = read("spending", H), one("government_income"), one("government_savings")
    v.EG, v.FSAV = sam[gov].drop(si).sum(), one("foreign_savings") / v.EXR
    invested = v.PQ @ (v.QINV + v.qdst)
    v.TABS, v.WALRAS = v.EH.sum() + v.PQ @ v.QG + invested, sam.loc[si].sum() - invested
    v.GOVSHR, v.INVSHR = v.PQ @ v.QG / v.TABS, invested / v.TABS
    return v


def gdp_table(case, now, base):
    """IFPRI's GDPTAB1. The real column has base prices and base tax rates."""

    def column(prices):
        def at_prices(rate, keys, quantity):
            paid = prices.sam.loc[case.taxes[rate], keys]
            return over(paid, getattr(prices, quantity)) @ getattr(now, quantity)

        home = sum(prices.PXAC.loc[a, c] * q for (a, c, _), q in now.QHA.items())
        table = {
            "PRVCON": prices.PQ @ now.QH.sum(axis=1) + home,
            "GOVCON": prices.PQ @ now.QG,
            "FIXINV": prices.PQ @ now.QINV,
            "DSTOCK": prices.PQ @ now.qdst,
        }
        table["ABSORP"] = sum(table.values())
        table["EXPORTS"] = prices.EXR * prices.PWE @ now.QE
        table["IMPORTS"] = -prices.EXR * prices.PWM @ now.QM
        table["GDPMP"] = table["ABSORP"] + table["EXPORTS"] + table["IMPORTS"]
        table["GDPFC2"] = prices.PVA @ now.QVA - at_prices("tva", case.A, "QVA")
        table["NETITAX"] = (
            at_prices("ta", case.A, "QA")
            + at_prices("tva", case.A, "QVA")
            + at_prices("tq", case.C, "QQ")
            + at_prices("tm", case.C, "QM")
            + at_prices("te", case.C, "QE")
        )
        table["GDPMP2"] = table["GDPFC2"] + table["NETITAX"] if prices is now else 0.0
        return pd.Series(table)

    nominal, real = column(now), column(base)
    real["GDPMP2"] = 0.0
    columns = {
        "NOMINAL": nominal,
        "REAL": real,
        "NOMSHARE": 100 * nominal / nominal["GDPMP"],
        "REALSHARE": 100 * real / real["GDPMP"],
        "DEFLATOR": (100 * nominal / real).where(real != 0, 0.0),
    }
    return pd.DataFrame(columns).T
