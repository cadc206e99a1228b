"""A published figure or statement beside ours."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from cgemig.core.exhibit import Chart

Basis = Literal["fitted", "predicted"]
VERDICTS = ("reproduces", "right in sign", "does not reproduce", "cannot be compared")
COLUMNS = ("where", "what", "published", "ours", "tolerance", "basis", "verdict", "remark")


@dataclass(frozen=True)
class Claim:
    """`ours` is computed on each run, and `holds` compares it with the published figure.

    `basis` is `fitted` where a parameter was chosen with this figure in view. `sign_only` marks a
    claim of which only the direction or order is compared. `holds` is None where the paper gives
    too little to compare with.
    """

    where: str
    what: str
    published: str
    ours: str
    tolerance: str
    basis: Basis
    holds: bool | None
    sign_only: bool = False
    remark: str = ""

    @property
    def verdict(self) -> str:
        met, in_sign, missed, unknown = VERDICTS
        if self.holds is None:
            return unknown
        if not self.holds:
            return missed
        return in_sign if self.sign_only else met

    @property
    def cells(self) -> tuple[str, ...]:
        return tuple(getattr(self, name) for name in COLUMNS)


Found = Iterator[Claim | Chart]


@dataclass(frozen=True)
class Replication:
    """Each paper's module returns one of these from `replicate(quick)`."""

    paper: str
    reference: str
    claims: tuple[Claim, ...]
    charts: tuple[Chart, ...] = ()
    notes: tuple[str, ...] = ()

    @classmethod
    def of(
        cls, paper: str, reference: str, found: Iterable[Claim | Chart], notes: Iterable[str]
    ) -> "Replication":
        found = list(found)
        claims = tuple(each for each in found if isinstance(each, Claim))
        charts = tuple(each for each in found if isinstance(each, Chart))
        return cls(paper, reference, claims, charts, tuple(notes))
