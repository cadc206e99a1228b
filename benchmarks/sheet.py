"""Markdown tables and their figures."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from benchmarks import measure
from benchmarks.measure import NotMeasured, Used

PROCESS_COLUMNS = ("CPU s", "Wall s", "Peak GB")


@dataclass
class Sheet:
    """What a part works with: a folder for its files, and a count of repeats for short work."""

    folder: Path
    repeats: int

    def call(self, function: str, *arguments: object) -> Used:
        return measure.call(function, *arguments, folder=self.folder)

    def table(self, header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
        lines = [" | ".join(map(str, row)) for row in (header, *rows)]
        print(f"| {lines[0]} |", "|" + "---|" * len(header), sep="\n")
        print(*(f"| {line} |" for line in lines[1:]), sep="\n", end="\n\n", flush=True)


Part = Callable[[Sheet], None]


def figure(value: float) -> str:
    """Two or three digits, which is as far as one run repeats another."""
    return f"{value:,.0f}" if value >= 100 else f"{value:.1f}" if value >= 10 else f"{value:.2f}"


def gap(found: float, allowed: float, what: str) -> str:
    """The time of a wrong answer is worth nothing, so a gap that is too large ends the part."""
    if not found <= allowed:
        raise NotMeasured(f"a check fails. {what}: {found:.0e}, where {allowed:.0e} is allowed.")
    return f"{found:.0e}"


def spent(used: Used) -> tuple[str, str, str]:
    return figure(used.cpu), figure(used.wall), figure(used.gigabytes)


def stage(seconds: dict[str, float]) -> tuple[str, str]:
    return figure(seconds["cpu"]), figure(seconds["wall"])
