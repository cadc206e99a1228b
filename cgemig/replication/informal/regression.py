"""Table 3 of the informal-sector paper: the informal share regressed on six parameters."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from cgemig.replication.claims import Claim
from cgemig.replication.figures import listed
from cgemig.replication.informal.runs import GRID, Regression, regress
from cgemig.replication.judging import compared, judged

# Garcia-Diaz and Moreno-Monroy (2012), Table 3.
TABLE_3 = Regression(
    pd.Series([0.632, -25.952, -0.279, 4.798, 24.782, 168.343, -52.965], [*GRID, "constant"]),
    pd.Series([0.009, 2.072, 0.041, 2.098, 0.311, 1.790, 1.275], [*GRID, "constant"]),
    r_squared=0.7827,
    f_statistic=4197.32,
)
LARGE_TERMS = ["side", "beta_m", "gamma_m", "constant"]
STATED, RESCALED = "Table 3, as stated", "Table 3, on N_s / sqrt(N_T)"
WHY_RESCALED = (
    "The table is said to explain 100 N_s / N_T, but lies much nearer N_s / sqrt(N_T). "
    "That measure was chosen with the table in view."
)


def regression_claims(runs: pd.DataFrame) -> Iterator[Claim]:
    causes = runs[list(GRID)]
    stated = regress(100 * runs["informal_share"], causes)
    rescaled = regress(runs["side"] * runs["informal_share"], causes)
    published = TABLE_3.coefficients

    yield _signs(STATED, LARGE_TERMS, stated)
    for term, tolerance in (("alpha_m", 8), ("lambda1", 0.15)):
        remark = "Perhaps by chance, as the other coefficients are far off."
        ours = stated.coefficients[term]
        yield compared(STATED, _named([term]), published[term], ours, tolerance, remark=remark)
    large = rescaled.coefficients[LARGE_TERMS]
    yield judged(
        RESCALED,
        _named(LARGE_TERMS),
        listed(published[LARGE_TERMS].tolist(), 3),
        large,
        "15%",
        (abs(large / published[LARGE_TERMS] - 1) <= 0.15).all(),
        basis="fitted",
        remark=WHY_RESCALED,
    )
    yield _signs(RESCALED, ["alpha_m", "lambda1"], rescaled)

    both = "as stated and on N_s / sqrt(N_T)"
    lambda2 = np.array([fit.coefficients["lambda2"] for fit in (stated, rescaled)])
    what = f"Coefficient of lambda2, {both}"
    remark = "Ours is noise around zero, with either sign."
    yield compared("Table 3", what, 4.798, lambda2, TABLE_3.errors["lambda2"], remark=remark)
    yield judged("3.1", what, "no effect", lambda2, "within 6 of zero", abs(lambda2).max() < 6)
    yield compared(
        "Table 3",
        f"R2, {both}",
        TABLE_3.r_squared,
        [stated.r_squared, rescaled.r_squared],
        0.02,
        remark=f"Our runs vary less, for no known reason. F is {stated.f_statistic:.0f} and "
        f"{rescaled.f_statistic:.0f} against {TABLE_3.f_statistic:.0f}. The rescaled standard "
        f"errors are {listed((rescaled.errors / TABLE_3.errors).tolist(), 2)} of the paper's.",
    )


def _signs(where: str, terms: list[str], fit: Regression) -> Claim:
    published, ours = TABLE_3.coefficients[terms], fit.coefficients[terms]
    agree = (published * ours > 0).all()
    shown = listed(published.tolist(), 3)
    return judged(where, _named(terms), shown, ours, "sign", agree, sign_only=True)


def _named(terms: list[str]) -> str:
    return "Coefficient of " + ", ".join(terms).replace("side", "sqrt(N_T)")
