"""Markdown tables, and the goals that their figures meet or miss."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from benchmarks import measure
from benchmarks.measure import Used


@dataclass
class Sheet:
    """What a part works with: a folder for its files, and a count of repeats for short work."""

    folder: Path
    repeats: int
    missed: list[str] = field(default_factory=list)

    def call(self, function: str, *arguments: object) -> Used:
        return measure.call(function, *arguments, folder=self.folder)

    def table(self, header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
        lines = [" | ".join(map(str, row)) for row in (header, *rows)]
        print(f"| {lines[0]} |", "|" + "---|" * len(header), sep="\n")
        print(*(f"| {line} |" for line in lines[1:]), sep="\n", end="\n\n", flush=True)

    def goal(self, words: str, is_met: bool) -> str:
        if not is_met:
            self.missed.append(words)
        return f"{words}: {'met' if is_met else '**missed**'}"

    def at_most(self, found: float, limit: float, unit: str = "") -> str:
        return self.goal(f"at most {limit:g} {unit}".strip(), found <= limit)

    def at_least(self, found: float, limit: float, unit: str = "") -> str:
        return self.goal(f"at least {limit:g} {unit}".strip(), found >= limit)


Part = Callable[[Sheet], None]


def figure(value: float) -> str:
    """Two or three digits, which is as far as one run repeats another."""
    return f"{value:,.0f}" if value >= 100 else f"{value:.1f}" if value >= 10 else f"{value:.2f}"


def gap(value: float) -> str:
    return f"{value:.0e}"


def spent(used: Used) -> tuple[str, str, str]:
    return figure(used.cpu), figure(used.wall), figure(used.gigabytes)


def stage(seconds: dict[str, float]) -> tuple[str, str]:
    return figure(seconds["cpu"]), figure(seconds["wall"])
