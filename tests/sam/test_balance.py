import json
import re
import shlex

import numpy as np
import openpyxl
import pytest
from scipy.optimize import minimize

from cgemig.core.errors import InputError
from cgemig.core.folders import bundled_folder
from cgemig.sam.balance.balancing import balance
from cgemig.sam.balance.scaling import Locks
from cgemig.workbooks.data import load_economy, read_sam

UNBALANCED = """
act = activity: com 120; lab 70; cap 30
com = commodity: act 240; gov 12; row 45
lab = labour: hhd 66
cap = capital: hhd 35
hhd = household: com 90; gov 6; s-i 12
gov = government: com 24; hhd 4; s-i -5
s-i = savings_investment: com 25
row = rest_of_world: com 28; s-i 11
"""
METHODS = pytest.mark.parametrize("cross_entropy", [False, True])


def least_divergence(matrix, *more):
    """Minimises sum |a| (z log z - z + 1) with a general-purpose optimiser."""
    filled = matrix.nonzero()
    weights = np.abs(matrix[filled])

    def scaled(z):
        result = matrix.copy()
        result[filled] *= z
        return result

    rules = [lambda m: (m.sum(0) - m.sum(1))[1:], *more]
    found = minimize(
        lambda z: weights @ (z * np.log(z) - z + 1),
        np.ones(len(weights)),
        jac=lambda z: weights * np.log(z),
        method="SLSQP",
        bounds=[(0.01, None)] * len(weights),
        constraints=[{"type": "eq", "fun": lambda z, rule=rule: rule(scaled(z))} for rule in rules],
        options={"ftol": 1e-13, "maxiter": 500},
    )
    return scaled(found.x)


def test_a_single_circuit_has_closed_forms(table):
    sam = table("a = activity: f 4\nf = labour: h 9\nh = household: a 6").sam()
    assert balance(sam).sam.matrix.data == pytest.approx([(4 * 9 * 6) ** (1 / 3)] * 3)
    assert balance(sam, cross_entropy=True).sam.matrix.data == pytest.approx([19 / 3] * 3)


def test_gras_is_what_scaling_one_account_at_a_time_converges_to(table):
    typed = table(UNBALANCED)
    found = balance(typed.sam()).sam.matrix.toarray()
    assert found == pytest.approx(typed.balanced().matrix, rel=1e-9)


def test_cross_entropy_keeps_the_grand_total(table):
    typed = table(UNBALANCED)
    expected = least_divergence(typed.matrix, lambda m: abs(m).sum() - abs(typed.matrix).sum())
    found = balance(typed.sam(), cross_entropy=True).sam.matrix.toarray()
    assert found == pytest.approx(expected, rel=1e-5)


@METHODS
def test_locked_cells_and_totals_hold_at_the_least_divergence(table, cross_entropy):
    typed = table(UNBALANCED)
    locks = Locks(frozenset({("com", "hhd")}), {"lab": 68.0})
    found = balance(typed.sam(), locks, cross_entropy=cross_entropy).sam
    expected = least_divergence(typed.matrix, lambda m: m[1, 4] - 90, lambda m: m[2].sum() - 68)
    assert found.matrix.toarray() == pytest.approx(expected, rel=1e-5)
    assert found.cell("com", "hhd") == 90
    assert found.receipts == pytest.approx(found.payments, rel=1e-12)


@METHODS
def test_locks_that_contradict_each_other_are_refused(table, cross_entropy):
    locks = Locks(frozenset({("lab", "act"), ("hhd", "lab")}))
    with pytest.raises(InputError, match=r"stay out: .*lab"):
        balance(table(UNBALANCED).sam(), locks, cross_entropy=cross_entropy)


def test_an_account_that_only_receives_is_merged_and_named(table):
    typed = table(UNBALANCED.replace("cap 30", "cap 27; rent 3") + "rent = capital")
    balanced = balance(typed.sam())
    assert balanced.notices == ("rent has receipts of 3 and no payments. It was merged into cap.",)
    assert balanced.sam.matrix.toarray() == pytest.approx(table(UNBALANCED).balanced().matrix)


def test_check_lists_gaps_and_odd_cells_and_exits_2(table, cgemig, tmp_path):
    typed = table(UNBALANCED.replace("com 24", "gov 7; com 24"))
    outcome = cgemig("sam", "check", typed.save(tmp_path / "sam.csv"), "--json")
    found = json.loads(outcome.out)
    assert outcome.status == 2 and "sam balance" in outcome.err
    assert (found["accounts"], found["total"], found["max_imbalance"]) == (8, 820, 20)
    assert not found["balanced"] and found["imbalances"]["lab"] == 4
    assert found["negative_cells"] == [["s-i", "gov", -5]]
    assert found["diagonal_cells"] == [["gov", "gov", 7]]
    assert found["roles"] == typed.roles


def test_locks_by_option_by_address_and_on_a_sheet(table, cgemig, tmp_path):
    typed, book = table(UNBALANCED), openpyxl.Workbook()
    book.active.append(["", *typed.roles])
    for name, row in zip(typed.roles, typed.matrix.tolist(), strict=True):
        book.active.append([name, *row])
    locks = book.create_sheet("Locks")
    for row in (["row", "column", "total"], ["com", "gov"], ["cap", None, "payments"]):
        locks.append(row)
    book.save(tmp_path / "sam.xlsx")
    before = (tmp_path / "sam.xlsx").read_bytes()
    options = ["--lock", "F3", "--lock", "ROW,com", "--total", "lab=68"]
    assert cgemig("sam", "balance", "sam.xlsx", *options).status == 0
    sam = load_economy("sam_balanced.xlsx").sam
    kept = [("com", "hhd"), ("row", "com"), ("com", "gov"), ("cap", "act"), ("lab", "act")]
    assert [sam.cell(*cell) for cell in kept] == pytest.approx([90, 45, 24, 35, 68])
    assert cgemig("sam", "balance", "sam.xlsx").status == 2  # the copy is not overwritten
    assert (tmp_path / "sam.xlsx").read_bytes() == before


def test_a_small_edit_of_the_bundled_sam_is_refused_and_the_advice_keeps_it(cgemig):
    book = openpyxl.load_workbook(bundled_folder() / "data/south_africa_2015.xlsx")
    sheet = book["SAM"]
    cell = next(c for c in sheet["B"][1:] if c.value and c.value > 100)
    cell.value += 0.01
    receiver, payer = sheet.cell(cell.row, 1).value, sheet["B1"].value
    book.save("edited.xlsx")
    refused = cgemig("sam", "check", "edited.xlsx", "--json")
    assert refused.status == 2
    assert f"{receiver} (receives" in refused.err and f"{payer} (receives" in refused.err
    advice = re.search(rf"`python -m cgemig (.* --lock {receiver},{payer})`", refused.err)[1]
    assert cgemig(*shlex.split(advice)).status == 0
    repaired = read_sam("edited_balanced.xlsx").sam
    assert repaired.cell(receiver, payer) == pytest.approx(cell.value, rel=1e-14)
    assert repaired.receipts == pytest.approx(repaired.payments, rel=1e-10)
