"""With the sheet Jobs, our solutions satisfy IFPRI's equations with its WFDIST."""

from copy import deepcopy

import numpy as np
import openpyxl
import pandas as pd
import pytest

import cgemig
from tests.model.books import write_scenario
from tests.model.ifpri import levels, over
from tests.model.test_ifpri_equations import CLOSURES, demand_side, exogenous, supply_side


def in_persons(v, persons_per_pay):
    """IFPRI counts labour in persons, and each activity pays WF times its own WFDIST."""
    v.QF = v.QF * persons_per_pay
    v.WFA, v.QFS = over(v.sam.loc[v.QF.index, v.QF.columns], v.QF), v.QF.sum(axis=1)
    return v


@pytest.mark.parametrize("closure", CLOSURES)
def test_the_second_copy_of_the_equations_holds(generated, tmp_path, closure):
    (case, data), (settings, fixed) = generated, CLOSURES[closure]
    labour, pay = case.F[:-1], case.sam.loc[case.F, case.A]
    persons_per_pay = pd.DataFrame(
        np.random.default_rng(0).uniform(1, 6, pay.shape), case.F, case.A
    )
    persons_per_pay.iloc[-1] = 1.0  # capital
    book, jobs = openpyxl.load_workbook(data), (pay * persons_per_pay).loc[labour].stack()
    sheet = book.create_sheet("Jobs")
    for row in [("skill", "sector", "workers"), *((*cell, n) for cell, n in jobs.items() if n)]:
        sheet.append(row)
    book.save(tmp_path / "data.xlsx")
    shocks = [
        ("productivity", "multiply", 1.2, case.A[0]),
        ("labour_supply", "multiply", 1.05, labour[0]),
    ]
    run = write_scenario(tmp_path / "run.xlsx", tmp_path / "data.xlsx", settings, shocks)
    report = cgemig.load(run).run()

    v, b = (in_persons(levels(case, report, each), persons_per_pay) for each in (False, True))
    x = deepcopy(exogenous(case, b))
    x.alphava[case.A[0]] *= 1.2
    x.QFS[labour[0]] *= 1.05
    wfdist = b.WFA.div(pay.sum(axis=1) / b.QFS, axis=0).loc[labour]
    wage = (v.WFA.loc[labour] / wfdist).where(wfdist > 0)
    assert wfdist.max(axis=None) > 1.3
    for name, left, right in [
        *supply_side(case, v, b, x, settings.get("elasticity.top", 0)),
        *demand_side(case, v, b, x),
        *((name, getattr(v, name), getattr(b, name)) for name in fixed.split()),
        ("one WF, with WFDIST fixed", wage.min(axis=1), wage.max(axis=1)),
    ]:
        assert np.asarray(left) == pytest.approx(np.asarray(right), rel=1e-7, abs=1e-7), name
    assert list(v.QFS[labour]) == pytest.approx(list(x.QFS[labour]), rel=1e-10)
