"""Each odd flow is added to a plain economy as a closed circuit, so the answer can be read off."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.made_up_sams import made_up
from cgemig.core.errors import Place
from cgemig.core.sam import FACTORS, Role, Sam
from cgemig.sam.roles.guess import infer_roles
from cgemig.sam.standardise import rewrite
from cgemig.sam.standardise.form import departures
from cgemig.sam.totals import totals
from tests.sam.conftest import Table

PLAIN = """
afarm = activity: cmill 20; lab 50; cap 30
amill = activity: cfarm 40; lab 160
cfarm = commodity: afarm 100; row 30
cmill = commodity: amill 200; stax 20; row 60
lab = labour: poor 90; rich 120
cap = capital: ent 30
poor = household: cfarm 40; cmill 50
rich = household: cfarm 20; cmill 80; s-i 40
ent = enterprise: rich 20; s-i 10
gov = government: cmill 20
stax = sales_tax: gov 20
s-i = savings_investment: cmill 70
row = rest_of_world: cfarm 30; cmill 40; s-i 20
trf = transfer
trc = margin
"""
NAMES = list(Table.typed(PLAIN).roles)


def with_circuits(*circuits):
    """Each circuit is an amount, and accounts that pay it on, the last to the first."""
    typed = Table.typed(PLAIN)
    for amount, *names in circuits:
        path = [NAMES.index(name) for name in names]
        np.add.at(typed.matrix, (np.roll(path, -1), path), amount)
    return typed.sam()


def standard(*circuits):
    sam, rewrites = rewrite(with_circuits(*circuits), Place())
    assert sam.receipts == pytest.approx(sam.payments)
    return sam, " ".join(map(str, rewrites))


def test_empty_accounts_are_dropped_and_nothing_else_moves():
    sam, said = standard()
    assert set(sam.cells()) == set(with_circuits().cells())
    assert said == "Accounts that are empty, or were left so, are left out: trf, trc."


def test_transfers_between_households_are_modelled_as_they_stand():
    sam, said = standard((7, "rich", "poor", "s-i", "cmill", "amill", "lab"))
    assert sam.cell("poor", "rich") == 7 and "poor" not in said


def test_reexports_are_netted_and_the_trade_balance_kept():
    sam, said = standard((90, "row", "cfarm"))
    assert (sam.cell("cfarm", "row"), sam.cell("row", "cfarm")) == (100, 100)
    assert "Re-exports were netted off both exports and imports: cfarm (20)" in said


def test_negative_capital_income_becomes_a_subsidy():
    sam, said = standard((-5, "amill", "cap", "ent", "s-i", "cmill"))
    assert sam.cell("cap", "amill") == 0 and sam.cell("activity_tax", "amill") == -5
    assert sam.cell("gov", "cap") == 5 and sam.cell("ent", "cap") == 25
    assert "amill to cap (-5)" in said


def test_a_transfer_account_is_shared_out_in_proportion():
    sam, _ = standard((6, "rich", "trf", "poor"), (3, "gov", "trf", "ent"))
    paid = [sam.cell(to, payer) for payer in ("rich", "gov") for to in ("poor", "ent")]
    assert paid == pytest.approx([4, 2, 2, 1])


def test_one_margin_is_split_by_the_value_of_home_sales_and_imports():
    sam, _ = standard((10, "cfarm", "trc", "cmill", "amill", "lab", "poor"))
    assert [sam.cell(margin, "cfarm") for margin in ("trc-d", "trc-m")] == pytest.approx([7, 3])


def test_sectors_are_split_into_costs_and_sales(convention):
    sam, _ = rewrite(convention("hosoe_standard").sam(), Place())
    assert sam.cell("a-BRD", "c-BRD") == 21 + 17 + 20 + 15 + 5
    assert (sam.cell("c-MLK", "a-BRD"), sam.cell("EXT", "c-BRD")) == (17, 13)


def test_gtaps_imported_and_home_goods_become_one_commodity(convention):
    published = infer_roles(convention("gtap").sam(with_roles=False))
    sam, _ = rewrite(published, Place())
    assert [a.sector for a in sam.with_role(Role.COMMODITY)] == ["Agri", "Mnfc", "Serv"]
    imports = published.cell("ww_World", "m_Agri") + published.cell("OTP_World", "m_Agri")
    assert sam.cell("ww_World", "d_Agri") == pytest.approx(imports)


def test_the_stages_of_a_household_become_one_account(convention):
    published = infer_roles(convention("eurostat_sequence").sam(with_roles=False))
    sam, _ = rewrite(published, Place())
    [household] = sam.with_role(Role.HOUSEHOLD)
    wages = published.cell("Primary income: households", "Compensation of employees")
    assert sam.cell(household.name, "Compensation of employees") == wages
    assert sam.cell(household.name, household.name) == 0


circuits = st.lists(
    st.tuples(
        st.sampled_from([-3.1, -0.7, 1.3, 4.9]),
        st.lists(st.sampled_from(NAMES), min_size=1, max_size=4, unique=True),
    ).map(lambda pair: (pair[0], *pair[1])),
    max_size=4,
)


@settings(max_examples=60)
@given(circuits)
def test_any_odd_flows_end_in_balance_and_each_lost_cell_is_named(odd):
    published = with_circuits(*odd)
    sam, rewrites = rewrite(published, Place())
    assert not departures(sam)
    assert sam.receipts == pytest.approx(sam.payments, abs=1e-9)
    named = {word for r in rewrites for subject in r.subjects for word in subject.split()}
    kept = {cell[:2] for cell in sam.cells()}
    for receiver, payer, value in published.cells():
        assert (receiver, payer) in kept or named & {receiver, payer} or abs(value) < 1e-12


def test_factor_income_is_untouched_by_rewriting_a_published_layout(convention):
    def earnings(sam: Sam):
        return sam.block(FACTORS, [Role.ACTIVITY, Role.SECTOR]).sum()

    for name in ("french", "gtap", "jrc", "portuguese", "spanish", "eurostat_codes"):
        published = infer_roles(convention(name).sam(with_roles=False))
        assert earnings(rewrite(published, Place())[0]) == pytest.approx(earnings(published))


@pytest.mark.parametrize("seed", range(12))
def test_each_structure_ends_with_one_commodity_a_good_and_the_same_totals(seed):
    published, has = made_up(seed, "plain")
    sam, _ = rewrite(published, Place())
    assert totals(sam) == pytest.approx(totals(published))
    makers = len(published.with_role(Role.ACTIVITY, Role.SECTOR))
    assert len(sam.with_role(Role.ACTIVITY)) == len(sam.with_role(Role.COMMODITY)) == makers, has
