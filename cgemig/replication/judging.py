"""Two short ways to write a claim: against published numbers, or against published words."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from cgemig.replication.claims import Claim
from cgemig.replication.figures import listed

Basis = Literal["fitted", "predicted"]


def compared(
    where: str,
    what: str,
    published: ArrayLike,
    ours: ArrayLike,
    tolerance: float,
    decimals: int = 3,
    basis: Basis = "predicted",
    remark: str = "",
) -> Claim:
    """Holds if each of our numbers is within the tolerance of the published one."""
    theirs, found = (np.ravel(np.asarray(values, dtype=np.float64)) for values in (published, ours))
    return Claim(
        where,
        what,
        ", ".join(f"{value:.10g}" for value in theirs),
        listed(found.tolist(), decimals),
        f"{tolerance:.3g}" if tolerance else "exact",
        basis,
        bool((np.abs(found - theirs) <= tolerance).all()),
        remark=remark,
    )


def judged(
    where: str,
    what: str,
    published: str,
    ours: ArrayLike,
    test: str,
    holds: bool | np.bool_,
    decimals: int = 3,
    basis: Basis = "predicted",
    remark: str = "",
    sign_only: bool = False,
) -> Claim:
    """`test` says in words what `holds` has computed from our numbers."""
    found = listed(np.ravel(np.asarray(ours, dtype=np.float64)).tolist(), decimals)
    return Claim(where, what, published, found, test, basis, bool(holds), sign_only, remark)
