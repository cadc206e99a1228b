"""What a run's figures rest on."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Assumption:
    """`claim` is for any reader, and `weight` says how much it moves the answer, where that is
    known. `advice` is for the modeller, and may name settings. One that `is_decisive` bears on
    this scenario's answer, so it is on the brief and among the warnings."""

    claim: str
    weight: str = ""
    advice: str = ""
    is_decisive: bool = False

    @property
    def for_readers(self) -> str:
        return f"{self.claim} {self.weight}".strip()

    def __str__(self) -> str:
        return f"{self.for_readers} {self.advice}".strip()
