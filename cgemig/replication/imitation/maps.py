"""Figures 6-14 of the imitation paper: where the lattice settles, over pairs of parameters."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import product

import pandas as pd

from cgemig.agents.lattice import imitation
from cgemig.core.exhibit import Chart
from cgemig.replication.claims import Claim
from cgemig.replication.figures import falls, listed, rises, spread
from cgemig.replication.judging import judged
from cgemig.two_sector import harris_todaro
from cgemig.two_sector.long_run import equilibrium

MAPPED = {"urban_share": "share", "wage_gap": "gap", "unemployment": "unemployment"}
AXES = {
    "alpha": (0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9),
    "phi": (0.1, 0.3, 0.5, 0.7, 0.9),
    "gamma": (0, 1, 2, 4, 6, 8),
    "w_m": (0.8, 0.9, 1.0, 1.1, 1.2, 1.3),
}
MAPS = (("alpha", "w_m"), ("gamma", "w_m"), ("alpha", "phi"))
RANKS_ONLY = (
    "Workers compare the ranks of wages, not their sizes. While the rural wage is below the "
    "minimum, only the number of jobs sets the lattice's share."
)


@cache
def _settled(parameters: imitation.Parameters) -> dict[str, float]:
    tail = imitation.simulate(parameters).tail
    return {**tail.mean().to_dict(), "swing": tail["urban_share"].std()}


def _over(**axes: Sequence[float]) -> pd.DataFrame:
    """Each combination of the values gets a row."""
    points = list(product(*axes.values()))
    small = {"L": 100, "steps": 600, "tail": 0.5}
    cases = [small | dict(zip(axes, point, strict=True)) for point in points]
    rows = [_settled(imitation.Parameters.model_validate(case)) for case in cases]
    return pd.DataFrame(rows, index=pd.MultiIndex.from_tuples(points))


def _shown(frame: pd.DataFrame, *figures: str) -> str:
    return "; ".join(f"{MAPPED[name]} {listed(frame[name])}" for name in figures or MAPPED)


def charts() -> list[Chart]:
    drawn: list[Chart] = []
    words = imitation.Parameters.meanings()
    for x, y in MAPS:
        grid = _over(**{x: AXES[x], y: AXES[y]})
        for figure in MAPPED:
            title = (
                f"Fig. {6 + len(drawn)}: {figure.replace('_', ' ')} by {words[x]} and {words[y]}"
            )
            drawn.append(Chart.of(title, grid[figure].unstack(), words[x], words[y], "heatmap"))
    return drawn


def claims() -> Iterator[Claim]:
    by_wage, by_gamma = _over(w_m=(0.8, 0.9, 1.0, 1.3)), _over(gamma=(0, 2, 8))
    yield judged(
        "Figs 6-11",
        "The lattice at w_m = 0.8, 0.9, 1.0, 1.3",
        "w_m hardly changes the urban share, the gap or unemployment",
        _shown(by_wage),
        "each moves by under 0.05",
        all(spread(by_wage[figure]) < 0.05 for figure in MAPPED),
        remark=RANKS_ONLY,
    )
    yield from _alpha_claims()
    yield judged(
        "Figs 9, 10",
        "The lattice at gamma = 0, 2, 8",
        "a higher gamma gives a much lower urban share and a higher gap",
        _shown(by_gamma, "urban_share", "wage_gap"),
        "direction",
        falls(by_gamma["urban_share"]) and rises(by_gamma["wage_gap"]),
        sign_only=True,
        remark="The change is small. At w_m = 1, gamma has no effect on the share.",
    )
    yield judged(
        "Fig. 11",
        "Unemployment at the same values",
        "rises with gamma",
        by_gamma["unemployment"],
        "direction",
        rises(by_gamma["unemployment"]),
        remark="Jobs are fixed, so the urban share and unemployment cannot move apart.",
    )
    yield from _technology_claims()
    yield from _agreement_claims(by_wage["urban_share"], by_gamma["urban_share"])


def _alpha_claims() -> Iterator[Claim]:
    low, high = _over(alpha=(0.3, 0.5, 0.7, 0.9)), _over(alpha=(0.5, 0.7, 0.9), w_m=(1.3,))
    published = "a higher alpha gives a lower urban share, more unemployment and a wider gap"

    def as_published(frame: pd.DataFrame) -> bool:
        return falls(frame["urban_share"]) and rises(frame["unemployment"])

    yield judged(
        "Figs 6-8",
        "The lattice at alpha = 0.3, 0.5, 0.7, 0.9",
        published,
        _shown(low),
        "direction",
        as_published(low),
        remark="At the published wage, jobs rise with alpha.",
    )
    yield judged(
        "Figs 6-8",
        "The same at w_m = 1.3, for alpha = 0.5, 0.7, 0.9",
        published,
        _shown(high),
        "direction, of the share and unemployment",
        as_published(high),
        sign_only=True,
        remark="Here jobs fall with alpha. The gap does not widen steadily.",
    )


def _technology_claims() -> Iterator[Claim]:
    grid = _over(alpha=(0.3, 0.5, 0.7), phi=(0.1, 0.5, 0.9))
    share, diagonal = grid["urban_share"], grid.iloc[[0, 4, 8]]
    yield judged(
        "Fig. 12",
        "Over alpha from 0.3 to 0.7 and phi from 0.1 to 0.9: the range of the urban share, and "
        "its largest standard deviation in one run",
        "convergence to a plausible share is robust",
        f"range {listed([share.min(), share.max()])}; sd {grid['swing'].max():.3f}",
        "every run settles: sd below 0.03",
        grid["swing"].max() < 0.03,
        sign_only=True,
        remark="Convergence is robust, but the share reached is not.",
    )
    yield judged(
        "Figs 13, 14",
        "The lattice at (alpha, phi) = (0.3, 0.1), (0.5, 0.5), (0.7, 0.9)",
        "no figure and no claim",
        _shown(diagonal, "wage_gap", "unemployment"),
        "none",
        holds=None,
    )


def _agreement_claims(by_wage: pd.Series, by_gamma: pd.Series) -> Iterator[Claim]:
    def against_analytic(key: str, lattice: pd.Series) -> Claim:
        values = lattice.index.get_level_values(0)
        cases = [harris_todaro.Parameters.model_validate({key: value}) for value in values]
        analytic = [equilibrium(case).urban_share for case in cases]
        return judged(
            "IV",
            f"The urban share at {key} = {', '.join(f'{value:g}' for value in values)}",
            f"the effect of {key} agrees with the analytic model",
            f"lattice {listed(lattice)}; analytic {listed(analytic)}",
            "0.03",
            (lattice - analytic).abs().max() < 0.03,
            sign_only=True,
        )

    yield against_analytic("gamma", by_gamma)
    yield against_analytic("w_m", by_wage)
