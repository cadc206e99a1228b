"""Sections 3.2 and 3.3 of the informal-sector paper: social influence from none to very strong."""

from collections.abc import Iterator, Sequence

import numpy as np

from cgemig.core.arrays import Floats
from cgemig.replication.claims import Claim
from cgemig.replication.figures import rises
from cgemig.replication.informal.runs import Experiment, experiment
from cgemig.replication.judging import compared, judged

BY_KAPPA2 = "at neighbours' weight 0, 1, 2, 3"
ROBUSTNESS_SEEDS = 10  # an informal sector forms in some runs and not in others; a few can miss it


def influence_claims(by_kappa2: Sequence[Experiment], hire_first: Experiment) -> Iterator[Claim]:
    """`hire_first` is at neighbours' weight 2."""
    informal = _means(by_kappa2, "informal_share")
    swapped = hire_first.second_half["informal_share"].mean()
    for kappa2, remark in ((2, f"With order = hire_first it is {swapped:.3f}."), (3, "")):
        what = f"Informal share at neighbours' weight 0 and {kappa2}"
        pair = informal[[0, kappa2]]
        yield judged("Fig. 2", what, "falls", pair, "order", pair[1] < pair[0], remark=remark)

    halfway = [
        (each.path["informal_share"] >= level / 2).idxmax()
        for each, level in zip(by_kappa2[:3], informal, strict=False)
    ]
    what = "Step at which informal work reaches half its final level, at neighbours' weight 0, 1, 2"
    yield judged("Fig. 2", what, "later and later", halfway, "order", rises(halfway), 0)

    idle = _means(by_kappa2, "unemployed_share")
    published = "falls at 1; job search displaces informal work at 3"
    holds = idle[1] < idle[0] < idle[3]
    yield judged("Fig. 3", f"Unemployed share {BY_KAPPA2}", published, idle, "order", holds)

    clustering = [each.clustering for each in by_kappa2]
    what = f"Neighbours in one's own sector, above a random mix, {BY_KAPPA2}"
    published = "loose clusters, then lasting patches, then segregation"
    yield judged("Figs 4-6", what, published, clustering, "order", rises(clustering))

    yield from _inclination_claims(by_kappa2)
    for column, name in (
        ("rural_share", "Rural share"),
        ("modern_share", "Modern share"),
        ("employed_share", "Share in modern jobs"),
        ("price", "The modern price"),
    ):
        ours = _means(by_kappa2, column)
        yield judged("3.3", f"{name} {BY_KAPPA2}", "lowest at 1", ours, "order", ours.argmin() == 1)


def robustness_claims() -> Iterator[Claim]:
    """The paper says that very strong influence stifles informal work whatever Act and phi are."""
    for name, values in (("Act", (0.3, 0.5, 0.75)), ("phi", (3, 15, 25))):
        for value in values:
            runs = experiment(ROBUSTNESS_SEEDS, 7500, 500, kappa2=3, **{name: value})
            shares = runs.last(500)["informal_share"].groupby("run").mean()
            what, mean = (
                f"Informal share at neighbours' weight 3 and {name} = {value}",
                shares.mean(),
            )
            remark = f"An informal sector forms in {(shares >= 0.01).sum()} of {len(shares)} runs."
            yield judged(
                "3.2", what, "unchanged, near nil", mean, "below 0.01", mean < 0.01, remark=remark
            )


def _inclination_claims(by_kappa2: Sequence[Experiment]) -> Iterator[Claim]:
    """An inclination is the probability of choosing a sector, leaving neighbours aside."""
    preferred, other = (
        np.array([each.second_half[f"{kind}_inclination_informal"].median() for each in by_kappa2])
        for kind in ("preferred", "other")
    )
    what = f"median inclination to informal work {BY_KAPPA2}"
    peaks, dips = preferred.argmax() == 1, other.argmin() == 1
    yield judged("Fig. 7a", f"The preferred's {what}", "highest at 1", preferred, "order", peaks)
    yield judged("Fig. 7b", f"The others' {what}", "lowest at 1", other, "order", dips)

    rural = _means(by_kappa2, "preferred_inclination_rural")
    what = "The preferred's inclination to rural work"
    yield judged("3.3", f"{what} {BY_KAPPA2}", "highest at 1", rural, "order", rural.argmax() == 1)
    yield compared("Footnote 13", f"{what} at its peak", 0.2, rural.max(), 0.05)

    modern = _means(by_kappa2, "other_inclination_modern")
    what = f"The others' inclination to the modern sector {BY_KAPPA2}"
    yield judged("3.3", what, "almost nil", modern, "below 0.03", modern.max() < 0.03)


def _means(experiments: Sequence[Experiment], column: str) -> Floats:
    return np.array([each.second_half[column].mean() for each in experiments])
