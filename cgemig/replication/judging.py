"""Every claim is made here, against published numbers or against published words."""

import numpy as np
from numpy.typing import ArrayLike

from cgemig.replication.claims import Basis, Claim
from cgemig.replication.figures import listed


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
    """The claim holds if each of our numbers is within the tolerance of the published one."""
    theirs, found = (np.ravel(np.asarray(values, dtype=np.float64)) for values in (published, ours))
    shown = ", ".join(f"{value:.10g}" for value in theirs)
    test = f"{tolerance:.3g}" if tolerance else "exact"
    holds = (np.abs(found - theirs) <= tolerance).all()
    return judged(where, what, shown, found, test, holds, decimals, basis, remark)


def judged(
    where: str,
    what: str,
    published: str,
    ours: ArrayLike | str,
    test: str,
    holds: bool | np.bool_ | None,
    decimals: int = 3,
    basis: Basis = "predicted",
    remark: str = "",
    sign_only: bool = False,
) -> Claim:
    """`test` says in words what `holds` has computed from our numbers."""
    if not isinstance(ours, str):
        ours = listed(np.ravel(np.asarray(ours, dtype=np.float64)).tolist(), decimals)
    verdict = None if holds is None else bool(holds)
    return Claim(where, what, published, ours, test, basis, verdict, sign_only, remark)
