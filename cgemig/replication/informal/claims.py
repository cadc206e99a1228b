"""Garcia-Diaz and Moreno-Monroy's informal-sector model: their figures beside ours."""

from collections.abc import Iterator, Mapping

import numpy as np

from cgemig.core.arrays import Floats
from cgemig.replication.claims import Claim, Replication
from cgemig.replication.informal.charts import charts
from cgemig.replication.informal.influence import influence_claims, robustness_claims
from cgemig.replication.informal.regression import regression_claims
from cgemig.replication.informal.runs import Experiment, experiment, grid_runs
from cgemig.replication.judging import compared, judged

Experiments = Mapping[tuple[int, float], Experiment]  # by kappa2 and the preferred share

REFERENCE = (
    "Garcia-Diaz and Moreno-Monroy (2012), Social influence, agent heterogeneity and the "
    "emergence of the urban informal sector, Physica A 391, 1563-1574"
)
PREFERRED_SHARES = (0.25, 0.5, 0.75)
MEASURES = ["urban_share", "informal_share_of_urban", "unemployment"]
URBAN, INFORMAL, UNEMPLOYED = range(3)
# The paper's Table 4, by kappa2, preferred share and measure.
TABLE_4 = {
    0: ((0.683, 0.596, 0.016), (0.722, 0.572, 0.079), (0.759, 0.600, 0.085)),
    1: ((0.821, 0.730, 0.006), (0.897, 0.792, 0.014), (0.922, 0.818, 0.012)),
    2: ((0.682, 0.576, 0.041), (0.670, 0.568, 0.036), (0.795, 0.693, 0.024)),
}
# By kappa2: seeds, steps, and the last steps that are averaged.
FULL = {0: (100, 150, 50), 1: (100, 1000, 500), 2: (20, 7500, 3750), 3: (5, 7500, 3750)}
QUICK = {0: (50, 150, 50), 1: (8, 1000, 500)}
READING = (
    "Every parameter is the paper's. Where its text is open we read it with Table 4 in view: jobs "
    "persist, the employed also revise, neighbours count by sector, and workers move before firms "
    "hire. In eq. 8 a neighbour counts when it is in the sector being weighed; as printed, the "
    "term would cancel."
)
BY_READING = "We fit no parameter, but chose among readings of the text with this in view."
LEFT_OUT = (
    "The quick run uses fewer seeds, and leaves out Table 3 and whatever needs a weight of 2 or 3 "
    "on neighbours: "
    "the last row of Table 4, most of Figs 2 to 7, sections 3.2 and 3.3, and footnote 16."
)


def replicate(quick: bool) -> Replication:
    experiments = {
        (kappa2, share): experiment(*size, kappa2=kappa2, PrEd=share)
        for kappa2, size in (QUICK if quick else FULL).items()
        for share in (PREFERRED_SHARES if kappa2 in TABLE_4 else (0.5,))
    }
    claims = [*_baseline_claims(experiments[0, 0.5]), *_moderate_claims(experiments)]
    if not quick:
        hire_first = {
            (2, share): experiment(10, 7500, 3750, kappa2=2, PrEd=share, order="hire_first")
            for share in PREFERRED_SHARES
        }
        claims += _strong_claims(experiments, hire_first)
        claims += influence_claims([experiments[key, 0.5] for key in FULL], hire_first[2, 0.5])
        claims += [*robustness_claims(), *regression_claims(grid_runs())]
    notes = (READING, LEFT_OUT) if quick else (READING,)
    return Replication("informal", REFERENCE, tuple(claims), tuple(charts(experiments)), notes)


def _table_4(experiments: Experiments, kappa2: int) -> Floats:
    return np.array([experiments[kappa2, share].settled[MEASURES] for share in PREFERRED_SHARES])


def _baseline_claims(baseline: Experiment) -> Iterator[Claim]:
    unpaid = 100 * experiment(10, 150, 50, tau=1).settled["informal_share"]
    what = "Informal share in per cent when the informal wage is 0"
    yield compared("Footnote 8", what, 1.5, unpaid, 0.3, 2, "fitted", BY_READING)

    workers = baseline.runs["informal_share"].unstack("run") * baseline.parameters.N_T
    last_wage = baseline.runs["informal_wage"].unstack("run").shift()
    workers, last_wage = workers.loc[50:], last_wage.loc[50:]
    swing = [workers.min().mean(), workers.max().mean()]
    yield compared(
        "Fig. 1",
        "Lowest and highest number of informal workers in steps 50 to 150",
        [1000, 4000],
        swing,
        600,
        0,
    )
    link = workers.corrwith(last_wage).mean()
    what = "Correlation of their number with the last informal wage"
    yield judged("Fig. 1", what, "it follows the wage", link, "above 0.4", link > 0.4, 2)

    shares = baseline.path["informal_share"].loc[[25, 50, 100, 150]]
    steady = (abs(shares - baseline.settled["informal_share"]) <= 0.05).all()
    what = "Informal share at steps 25, 50, 100, 150"
    yield judged("3.1", what, "150 steps suffice", shares, "0.05 from the final mean", steady)


def _moderate_claims(experiments: Experiments) -> Iterator[Claim]:
    none, moderate = _table_4(experiments, 0), _table_4(experiments, 1)
    for kappa2, ours, tolerance in ((0, none, 0.02), (1, moderate, 0.025)):
        what = "Urban share, informal share of urban and unemployment at 25, 50, 75% preferred"
        where = f"Table 4, kappa2 = {kappa2}"
        yield compared(where, what, TABLE_4[kappa2], ours, tolerance, 3, "fitted", BY_READING)

    before, after = (experiments[key, 0.5].second_half["informal_share"].mean() for key in (0, 1))
    yield compared(
        "Fig. 2",
        "Informal workers at neighbours' weight 1, over those at 0",
        1.72,
        after / before,
        0.15,
        2,
    )

    influence, mix = 100 * np.diff([none[1, INFORMAL], *moderate[1:, INFORMAL]])
    what = "Points of informal share from neighbours' weight 1 and 75% preferred: both, and each"
    yield compared("3.4", what, [24.64, 22.05, 2.59], [influence + mix, influence, mix], 2.5, 1)

    urban = 100 * (moderate[[2, 0], URBAN] - moderate[1, URBAN])
    what = "Points of urbanisation from 75% and from 25% preferred, at neighbours' weight 1"
    yield compared("3.4", what, [2.5, -8], urban, 2, 1)

    few, many = (experiments[1, share].second_half.mean() for share in (0.25, 0.75))
    for column, name, published, sign in (
        ("modern_share", "Modern share", "falls", -1),
        ("informal_share", "Informal share", "rises", 1),
        ("price", "The modern price", "falls", -1),
    ):
        what = f"{name} at 25% and 75% preferred, with neighbours' weight 1"
        pair = [few[column], many[column]]
        yield judged("Fig. 8", what, published, pair, "sign", sign * (pair[1] - pair[0]) > 0)


def _strong_claims(experiments: Experiments, hire_first: Experiments) -> Iterator[Claim]:
    ours = np.array([_table_4(experiments, kappa2) for kappa2 in TABLE_4])
    published, swapped = np.array(TABLE_4[2]), _table_4(hire_first, 2)
    where, shares = "Table 4, kappa2 = 2", [URBAN, INFORMAL]
    gap = np.abs(swapped - published).max()
    yield compared(
        where,
        "Urban share and informal share of urban at 25, 50, 75% preferred",
        published[:, shares],
        ours[2][:, shares],
        0.025,
        remark=f"With order = hire_first the row's largest gap is {gap:.3f}.",
    )
    what = "Unemployment at 25, 50, 75% preferred"
    yield compared(where, what, published[:, UNEMPLOYED], ours[2, :, UNEMPLOYED], 0.02)

    peaks = ours[:, :, shares].max(axis=(0, 1))
    what, there = "The highest urban and informal shares", (peaks == ours[1, 2, shares]).all()
    yield judged(
        "3.4", what, "at neighbours' weight 1 and 75% preferred", peaks, "same place", there
    )

    effect, effect_swapped = 100 * (ours[2] - ours[0]), 100 * (swapped - ours[0])
    for where, name, measure, points in (
        ("3.4", "urbanisation", URBAN, -5),
        ("Footnote 16", "unemployment", UNEMPLOYED, -4.3),
    ):
        what = f"Points of {name} from neighbours' weight 2, at 50% preferred"
        remark = f"With order = hire_first it is {effect_swapped[1, measure]:.1f}."
        yield compared(where, what, points, effect[1, measure], 2, 1, remark=remark)
    what = "Points of urban and informal share from neighbours' weight 2, at 75% preferred"
    gains = effect[2, shares]
    yield judged("3.4", what, "3.6, 9.3", gains, "sign", gains.min() > 0, 1, sign_only=True)
