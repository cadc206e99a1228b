"""Poverty, inequality and deciles against direct calculations, and as targets and limits."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.stats import norm

from cgemig import InputError, load_data
from tests.model.books import BASE_YEAR, square, write_book
from tests.surveys import ACCOUNTS, LINES, directly, growth_of, records, reported, write_data

LAST = BASE_YEAR + 3
SPREAD = 0.8  # of log spending
SCORES = norm.ppf(np.linspace(0, 1, 21))
BANDS = [("household", "band", "persons", "consumption")] + [
    (name, str(number), 1, part)
    for name in ("poor", "rich")
    for number, part in enumerate(np.diff(norm.cdf(SCORES - SPREAD)))
]
PERCENTILES = [("region", "percentile", "spending")] + [
    (None, p, 1000 * np.exp(SPREAD * norm.ppf(p / 100))) for p in (10, 25, 50, 75, 90)
]


@pytest.fixture
def data(tmp_path):
    return lambda **sheets: load_data(write_data(tmp_path / "economy.xlsx", **sheets))


def with_grant(economy):
    return economy.set(last_year=LAST).shock("transfers", "add", 3, "poor-land")


def one_household(path, notes=(), **sheets):
    """Whatever this economy gains, everyone gains alike."""
    names = {"act": "activity", "com": "commodity", "lab": "labour", "hhd": "household"}
    payer = {"act": "com", "com": "hhd", "lab": "act", "hhd": "lab"}
    return write_book(
        path,
        SAM=[[None, *names], *([r, *(100 * (c == payer[r]) for c in names)] for r in names)],
        Accounts=[("account", "role"), *names.items()],
        Population=[("account", "persons"), ("hhd", 1000)],
        Notes=[("item", "value"), ("base_year", BASE_YEAR), *notes],
        **sheets,
    )


def test_the_synthetic_survey_in_the_base_year_and_after_a_uniform_gain(shared, tmp_path):
    file = shared / "countries" / "synthetic_survey.csv"
    names = [
        ("name", "column", "value", "per"),
        *(("weight", "hhweight"), ("persons", "hhsize"), ("spending", "pc_exp")),
        *(("household", "urbrur"), ("hhd", "urbrur", 1), ("hhd", "urbrur", 2)),
        ("spending.com", "exp_01", None, "household"),
    ]
    sheets = {"Survey names": names, "Poverty lines": [("name", "line"), ("low", 1500)]}
    data = one_household(tmp_path / "one.xlsx", [("survey", str(file))], **sheets)
    report = load_data(data).shock("productivity", "percent", 7).run()
    survey = pd.read_csv(file)
    for gain, baseline in ((1, True), (1.07, False)):
        expected = directly(survey.hhweight * survey.hhsize, gain * survey.pc_exp, 1500)
        assert 10 < expected[0] < 50
        assert_allclose(reported(report, "low", baseline), expected, rtol=1e-12, atol=1e-9)


@pytest.mark.parametrize(
    ("country", "published"), [("ZAF", 17.4), ("KEN", 45.5), ("ETH", 38.6), ("GHA", 39.0)]
)
def test_percentiles_give_the_published_headcounts(shared, data, country, published):
    table = pd.read_csv(shared / "countries" / "spending_percentiles.csv", index_col=0).loc[country]
    rows = [("percentile", "spending"), *((int(p), level) for p, level in table.items())]
    report = data(Percentiles=rows).set(poverty_line=3 * 365).run()
    assert reported(report)[0] == pytest.approx(published, abs=0.2)


def test_each_record_follows_its_own_account(data):
    survey = records()
    report = with_grant(data(Survey=survey, Poverty_lines=LINES)).run()

    def moved(indicator, baseline):
        return growth_of(report, indicator, baseline)[survey.household].to_numpy()

    people, their_people = (survey.weight * survey.persons * moved("population", b) for b in (0, 1))
    spending, theirs = (survey.spending * moved("welfare", b) for b in (False, True))
    for item, line in (("all", 900), ("basic", 900), ("upper", 2000)):
        assert_allclose(reported(report, item)[:3], directly(people, spending, line)[:3], rtol=1e-9)
    deciles = directly(their_people, spending, 900, ranked_by=theirs)[3:]
    assert_allclose(reported(report)[3:], deciles, rtol=1e-9)
    here = survey.household.str.endswith("land")
    rows = report.frame.query("scenario != 'baseline' and year == @LAST and region == 'land'")
    found = rows[rows["item"] == "all"].set_index("indicator").value
    expected = directly(people[here], spending[here], 900)[:3]
    assert_allclose(found[["poverty_headcount", "poverty_gap", "gini"]], expected, rtol=1e-9)

    fewer = (reported(report, baseline=True)[0] - reported(report)[0]) / 100
    fewer *= report.indicator("population").loc[LAST].sum()
    cost = report.tables["poverty_cost"].loc[str(LAST)].iloc[:2]
    assert cost.tolist() == pytest.approx([fewer / 1000, 3e6 / fewer], rel=0.05)


def test_a_persons_own_mix_counts_and_is_scaled_to_the_accounts_total(data):
    survey, random = records(), np.random.default_rng(1)
    on_food, granted = random.uniform(0.1, 0.7, 400), random.choice([0, 0.6], 400)
    survey["spending.food"] = on_food * survey.spending
    survey["income.transfers"] = granted * survey.spending
    economy = data(Survey=survey, Poverty_lines=LINES)
    report = economy.shock("transfers", "add", 3, "poor").shock(
        "consumption_tax", "add", 20, "food"
    )
    report = report.run()

    def over_base(name):
        return growth_of(report, name)[survey.household].to_numpy()

    runs = (False, True)
    rest = [report.indicator("income", b) - report.indicator("transfers", b) for b in runs]
    rest = (rest[0] / rest[1]).iloc[0].droplevel("region")[survey.household].to_numpy()
    sam, people = square(report, baseline=True), survey.weight * survey.persons
    bought, spent = sam.loc[["cfood", "ccloth", "ctrade"], list(ACCOUNTS)], people * survey.spending

    def in_account(values):
        return values.groupby(survey.household).transform("sum")

    def at_most(shares, in_sam):
        in_survey = in_account(spent * shares) / in_account(spent)
        return shares * np.minimum(in_sam[survey.household].to_numpy() / in_survey, 1)

    on_food = at_most(on_food, bought.loc["cfood"] / bought.sum())
    granted = at_most(granted, sam["gov"] / sam.sum(axis=1))
    others = (bought * (1 + sam.loc["ctax", bought.columns] / bought.sum())).sum(axis=1)[1:]
    prices = growth_of(report, "household_price")
    other_price = np.average(prices[others.index], weights=others)
    income = granted * over_base("transfers") + (1 - granted) * rest
    own = survey.spending * income / (on_food * prices["cfood"] + (1 - on_food) * other_price)
    spending = own * in_account(spent) / in_account(people * own) * over_base("welfare")
    assert (spending / survey.spending / over_base("welfare")).std() > 0.01
    assert_allclose(reported(report)[:3], directly(people, spending, 900)[:3], rtol=1e-9)


@pytest.mark.parametrize("most_entries", [10**6, 0], ids=["in parts", "drawn"])
def test_accounts_overlap_and_leave_the_survey_as_it_is(data, monkeypatch, most_entries):
    monkeypatch.setattr("cgemig.analysis.distribution.surveyed.MOST_ENTRIES", most_entries)
    survey = records(3000).assign(region=lambda s: s.household.str[5:]).drop(columns="household")
    economy = data(Survey=survey, Poverty_lines=LINES).shock("transfers", "add", 3, "poor")
    narrow, wide = (economy.set(poverty_overlap=width).run() for width in (0.05, 1))
    expected = directly(survey.weight * survey.persons, survey.spending, 900)
    for report in (narrow, wide):
        assert_allclose(reported(report, baseline=True), expected, rtol=1e-9)
    # The rich are a quarter of all people. With a correlation of r between rank and account, so
    # many of a given rank are among them.
    poor, rich = (growth_of(wide, "welfare").filter(like=c).mean() for c in ("poor", "rich"))
    people = wide.indicator("population").iloc[0].droplevel("region")
    edge = norm.ppf(people.filter(like="poor").sum() / people.sum()) * np.hypot(1, 1)
    gain = np.divide(reported(wide), expected)[3:]
    for decile in (2, 5, 8):
        among_rich = norm.cdf(norm.ppf((decile + 0.5) / 10) - edge)
        assert (poor - gain[decile]) / (poor - rich) == pytest.approx(among_rich, abs=0.06)
    assert np.divide(reported(narrow), expected)[3 + 5] == pytest.approx(poor, abs=0.02 * poor)


def lognormal(median, line):
    score = np.log(line / median) / SPREAD
    gap = norm.cdf(score) - median * np.exp(SPREAD**2 / 2) / line * norm.cdf(score - SPREAD)
    return 100 * np.array([norm.cdf(score), gap, 2 * norm.cdf(SPREAD / np.sqrt(2)) - 1])


def test_bands_and_percentiles_give_the_closed_forms_of_a_lognormal(data, tmp_path):
    report = data(Percentiles=PERCENTILES).set(poverty_line=700).run()
    assert_allclose(reported(report)[:3], lognormal(1000, 700), atol=0.05)
    bands = [BANDS[0], *(("hhd", *row[1:]) for row in BANDS[1:21])]
    report = (
        load_data(one_household(tmp_path / "one.xlsx", Bands=bands)).set(poverty_line=0.06).run()
    )
    assert_allclose(reported(report)[:3], lognormal(0.1 / np.exp(SPREAD**2 / 2), 0.06), atol=0.6)


def test_without_a_spread_everyone_has_their_accounts_mean(data):
    report = data().run()
    people, welfare = (report.indicator(name).iloc[0] for name in ("population", "welfare"))
    report = data().set(poverty_line=welfare.mean()).run()
    assert_allclose(reported(report), directly(people, welfare, welfare.mean()))


@pytest.mark.parametrize(
    ("sheets", "within"),
    [({"Bands": BANDS}, 1e-8), ({"Percentiles": PERCENTILES}, 1e-8), ({"Survey": records()}, 0.5)],
    ids=["bands", "percentiles", "survey"],
)
def test_given_headcounts_are_met_at_any_prices(data, sheets, within):
    lines = [LINES[0], ("middle", None, 40), ("food", 300, 25.2), ("upper", 700, 55.5)]
    economy = data(Poverty_lines=lines, **sheets)
    report = economy.run()
    met = [reported(report, item)[0] for item in ("all", "middle", "food", "upper")]
    assert met == pytest.approx([40, 40, 25.2, 55.5], abs=within)
    assert report.tables["poverty_lines"].index.str.contains("fitted").tolist() == [0, 1, 1] * 2
    assert reported(economy.set(poverty_line=700).run())[0] == pytest.approx(55.5, abs=within)
    dearer = economy.set({"price_year": BASE_YEAR + 1, "price_year.inflation": 0.5}).run()
    factors = [1] * 3 + [1.5] * 10
    assert_allclose(reported(dearer, "food"), np.multiply(reported(report, "food"), factors))


def test_with_no_line_the_poor_groups_share_is_under_it(data):
    groups = [("group", "kind", "members"), ("poor", "household", "poor")]
    report = data(Bands=BANDS, Groups=groups).run()
    people = report.indicator("population").iloc[0].droplevel("region")
    assert reported(report)[0] == pytest.approx(
        100 * people.filter(like="poor").sum() / people.sum()
    )


AIMS = [  # with the place among the reported figures, and the change that is asked for
    ("poverty_headcount", "line=upper", 0, -1.5),
    ("poverty_gap", "upper", 1, -1.0),
    ("gini", "", 2, -0.5),
    ("decile_welfare", "decile=2", 4, 20.0),
]


@pytest.fixture(scope="module", params=["percentiles", "survey"])
def spread(request, tmp_path_factory):
    """An economy, and the points by which a headcount may miss: a survey moves by records."""
    survey = records(4000).assign(**{"income.transfers": lambda s: 300.0 * (s.persons > 3)})
    sheets = {"Survey": survey} if request.param == "survey" else {"Percentiles": PERCENTILES}
    file = write_data(tmp_path_factory.mktemp("aims") / "data.xlsx", Poverty_lines=LINES, **sheets)
    return load_data(file).set(last_year=LAST), 0.1 if request.param == "survey" else 1e-5


def effect(report, position, year=None):
    return (
        reported(report, "upper", False, year)[position]
        - reported(report, "upper", True, year)[position]
    )


@pytest.mark.parametrize(("outcome", "where", "position", "change"), AIMS)
def test_a_target_is_met_by_the_reports_own_figure(spread, outcome, where, position, change):
    economy, grain = spread
    report = economy.target(
        outcome, "difference_from_baseline", change, "transfers", where, "poor"
    ).run()
    for year in (BASE_YEAR + 1, LAST):
        assert effect(report, position, year) == pytest.approx(
            change, abs=1e-4 if position else grain
        )


def test_a_distant_target_is_met_through_capital(spread):
    economy, grain = spread
    aim = "poverty_headcount", "difference_from_baseline", -1, "labour_growth", "upper"
    assert effect(economy.target(*aim, start=LAST, end=LAST).run(), 0) == pytest.approx(
        -1, abs=grain
    )


@pytest.mark.parametrize(("outcome", "where", "position", "change"), AIMS)
def test_a_limit_binds_the_cheapest_grant(spread, outcome, where, position, change):
    economy, grain = spread
    side = {"low" if change > 0 else "high": change}
    cheapest = economy.set(objective="present_cost").choose(
        "transfers", where="poor", start=LAST, low=0
    )
    report = cheapest.limit(
        outcome, "difference_from_baseline", where=where, start=LAST, **side
    ).run()
    within = 0.002 * abs(change) if position else grain
    assert effect(report, position) == pytest.approx(change, abs=within)
    granted = report.indicator("transfers") - report.indicator("transfers", baseline=True)
    chosen = report.tables["choices"].select_dtypes("number").iloc[0, 0]
    assert chosen == pytest.approx(granted.loc[LAST].filter(like="poor").sum(), rel=0.02)


@pytest.mark.parametrize(
    ("outcome", "where", "fault"),
    [
        ("poverty_gap", "line=uper", 'Did you mean "upper"'),
        ("poverty_gap", "basic+upper", "name one line"),
        ("decile_welfare", "decile=11", 'no decile "11"'),
        ("decile_welfare", "1, region=town", "deciles are the nation's"),
    ],
)
def test_a_bad_where_is_refused(spread, outcome, where, fault):
    with pytest.raises(InputError, match=fault):
        spread[0].target(outcome, "level", 1, "transfers", where).run()


def test_the_brief_shows_who_pays_a_tax_and_words_a_line(data):
    economy = data(Percentiles=PERCENTILES, Poverty_lines=LINES).set(last_year=LAST)
    report = economy.shock("direct_tax", "add", 5, "rich", start=LAST - 1).run()
    ours, theirs = (np.array(reported(report, "all", b, LAST - 1)[3:]) for b in (False, True))
    bars = report.figures["who_pays"].data[0]
    assert_allclose(bars.x, 100 * (ours / theirs - 1), atol=1e-3)
    assert bars.x[-1] < bars.x[0] - 2
    assert "who_pays" not in economy.shock("productivity", "percent", 1).run().figures
    aimed = economy.target(
        "poverty_gap", "level", 40, "transfers", "line=upper, land", "poor"
    ).run()
    assert "at the upper line" in aimed.tables["targets"]["In words"].iloc[0]


def test_a_solved_sam_starts_from_its_years_poverty(data, tmp_path):
    lines = [LINES[0], ("middle", None, 40), ("upper", 700, 55.5)]
    report = with_grant(data(Bands=BANDS, Poverty_lines=lines)).run()
    solved = load_data(report.write(tmp_path) / f"sam_{LAST}.xlsx").run()
    for item in ("middle", "upper"):
        assert reported(solved, item)[0] == pytest.approx(reported(report, item)[0])
    assert reported(solved)[0] < 39
