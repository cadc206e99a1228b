"""`check`, and equations of one's own. Each check must be able to fail."""

import pytest

from cgemig import Exogenous, Indicator, InputError, Unit
from tests.model.books import BASE_YEAR, by_item, summed, write_scenario

CHECKS = ("inputs", "square system", "base replication", "Walras' law", "homogeneity")


def test_a_sound_scenario_passes_every_check_and_is_not_run(cgemig, small_data, tmp_path):
    unsolvable = [("government_consumption", "multiply", 50)]
    scenario = write_scenario(tmp_path / "plan.xlsx", small_data, {}, unsolvable)
    outcome = cgemig("check", scenario, "--set", "labour_market=wage_curve", "--out", "found")
    assert outcome.status == 0
    lines = [" ".join(line.split()) for line in outcome.out.splitlines()]
    assert all(any(line.startswith(f"{name} passed") for line in lines) for name in CHECKS)
    assert "homogeneity" in (tmp_path / "found/plan_check/tables/checks.csv").read_text()
    assert not (tmp_path / "reports").exists()


def test_faults_in_the_inputs_are_named_together(cgemig, small_data, tmp_path):
    shocks = [("productivity", "percent", 5, "sector=fod"), ("import_tarif", "set", 0)]
    outcome = cgemig("check", write_scenario(tmp_path / "plan.xlsx", small_data, {}, shocks))
    assert outcome.status == 2
    assert 'cell D2: there is no sector "fod". Did you mean "food"?' in outcome.err
    assert 'Did you mean "import_tariff"?' in outcome.err


def test_settings_that_leave_a_price_open_fail_the_check(cgemig, small_data, tmp_path):
    scenario = write_scenario(tmp_path / "plan.xlsx", small_data, {"elasticity.top": 0}, [])
    outcome = cgemig("check", scenario, "--set", "elasticity.value_added=0")
    assert (outcome.status, "undetermined" in outcome.err) == (2, True)


def no_equation(m):
    m.variable("emissions")


def nothing_freed(m):
    @m.equation(["cfood"], determines=m["world_export_price"])
    def export_demand(c):
        return m["world_export_price"][c] == m.relative("exports")[c] ** -0.2


def both_faults(m):
    no_equation(m)
    nothing_freed(m)


def rule(name, key, right):
    """A block that gives one exogenous value a rule."""

    def block(m):
        m.free(m[name], [key])

        @m.equation([key], determines=m[name])
        def own_rule(*_):
            return m[name][key] == right(m, m[name][key].value)

    return block


def unbalanced_payment(m):
    m.ledger.pay("afood-town", "ent", 0.01, m["cpi"]())


def inequality(m):
    ceiling = m.variable("ceiling")

    @m.equation(determines=ceiling)
    def at_most():
        return ceiling() <= 2


@pytest.mark.parametrize(
    ("block", "fault"),
    [
        (no_equation, r"\d+ equations and \d+ unknowns.*\n.*determine emissions"),
        (nothing_freed, r"\d+ equations and \d+ unknowns.*\n.*left for export_demand\[cfood\]"),
        (both_faults, r"cannot be paired.\n.*determine emissions.*\n.*export_demand\[cfood\]"),
        (
            rule("productivity", "afood-town", lambda m, base: 1.1),
            r"base year is not reproduced.*own_rule\[afood-town\] \(off by 0.095\)",
        ),
        (unbalanced_payment, "check of base replication: with no shock, ent pays afood-town"),
        (
            rule("ownership", ("cap", "ent"), lambda m, base: base * m["output"]["afood-town"]),
            "check of Walras' law: .* do not balance: .*cap",
        ),
        (
            rule("transfers", "poor-town", lambda m, base: base / m["cpi"]()),
            "check of homogeneity: a doubled numeraire has real effects",
        ),
        (inequality, "at_most: an equation must return left == right"),
        (lambda m: m["prise"], 'Did you mean "price"'),
        (lambda m: m.report(Indicator("gdp", "", ""), 1.0), "already an indicator called gdp"),
    ],
)
def test_a_faulty_block_is_named(small, block, fault):
    with pytest.raises(InputError, match=fault):
        small.with_block(block).check()


def export_demand(m):
    size = m.given(Exogenous("export_market", Unit.INDEX, "sector", "Demand abroad."), {"cfood": 1})
    price, exports = m["world_export_price"], m.relative("exports")
    m.free(price, size)

    @m.equation(size, determines=price)
    def demand_abroad(c):
        return exports[c] == size[c] * price[c] ** -3

    m.report(Indicator("food_price_abroad", "index", "In foreign currency."), price["cfood"])


def test_a_block_brings_its_own_parameter_and_indicator(small):
    scenario = small.with_block(export_demand).set(last_year=BASE_YEAR + 2)
    assert set(scenario.check()["result"]) == {"passed"}
    report = scenario.shock("export_market", "percent", 20, "food", BASE_YEAR + 2).run()
    price = summed(report, "food_price_abroad")
    base = report.indicator("exports")["all", "cfood"].iloc[0]
    assert by_item(report, "exports")["cfood"] == pytest.approx(base * 1.2 * price**-3)
    assert price > 1.01 * summed(report, "food_price_abroad", baseline=True)
    assert "food_price_abroad" in set(report.frame["indicator"])


def test_a_blocks_parameter_can_meet_a_target_for_its_indicator(small):
    scenario = small.with_block(export_demand)
    report = scenario.target("food_price_abroad", "level", 1.05, "export_market").run()
    assert summed(report, "food_price_abroad") == pytest.approx(1.05)


def test_what_a_block_determines_cannot_be_shocked(small):
    with pytest.raises(InputError, match="world_export_price is solved for"):
        small.with_block(export_demand).shock("world_export_price", "percent", 5).run()
