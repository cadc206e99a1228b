"""The errors that users see. Each says where the fault is and what to do about it."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches

MOST_PROBLEMS_SHOWN = 40


def cell_name(row: int, column: int) -> str:
    """Excel has this name for the cell, with rows and columns counted from 1."""
    letters = ""
    while column:
        column, rest = divmod(column - 1, 26)
        letters = chr(ord("A") + rest) + letters
    return f"{letters}{row}"


@dataclass(frozen=True)
class Place:
    """A value came from here. For a command-line option, `file` holds the option as typed."""

    file: str = ""
    sheet: str = ""
    cell: str = ""

    def __str__(self) -> str:
        """Warnings go into reports, which are sent on, so the user's folders are left out."""
        is_path = self.sheet or os.path.isabs(self.file)
        return self._in(os.path.basename(self.file) if is_path else self.file)

    @property
    def in_full(self) -> str:
        return self._in(self.file)

    def _in(self, file: str) -> str:
        parts = [file, self.sheet and f"sheet {self.sheet}", self.cell and f"cell {self.cell}"]
        return ", ".join(part for part in parts if part)


@dataclass(frozen=True)
class Problem:
    place: Place
    message: str

    def __str__(self) -> str:
        return f"{self.place.in_full}: {self.message}" if self.place.in_full else self.message


class CgemigError(Exception):
    """These failures are explained to the user, with no traceback."""

    exit_status = 1

    @property
    def for_a_report(self) -> str:
        """The message names no folder."""
        return str(self)


class InputError(CgemigError):
    """What the user gave has one or more faults."""

    exit_status = 2

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = tuple(dict.fromkeys(problems))

    @classmethod
    def at(cls, place: Place, message: str) -> "InputError":
        return cls(Problem(place, message))

    @property
    def for_a_report(self) -> str:
        return str(InputError(*(Problem(Place(str(p.place)), p.message) for p in self.problems)))

    def __str__(self) -> str:
        lines = [str(problem) for problem in self.problems[:MOST_PROBLEMS_SHOWN]]
        if len(self.problems) > MOST_PROBLEMS_SHOWN:
            lines.append(f"... and {len(self.problems) - MOST_PROBLEMS_SHOWN} more.")
        return "\n".join(lines)


class NoSolution(CgemigError):
    """The inputs are valid, but no equilibrium was found or a target is out of reach."""

    exit_status = 3


class Impossible(InputError, NoSolution):
    """The input asks for what no economy can do. So it is refused, and it has no solution."""


class Problems:
    """Faults are collected, so that the user hears of all of them at once."""

    def __init__(self) -> None:
        self.found: list[Problem] = []

    def add(self, place: Place, message: str) -> None:
        self.found.append(Problem(place, message))

    def raise_if_any(self) -> None:
        if self.found:
            raise InputError(*self.found)


def listing(names: Iterable[str], most: int = 8) -> str:
    """Names are joined for a message, and cut short when there are many."""
    names = list(names)
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def unknown(kind: str, word: str, valid: Iterable[str]) -> str:
    """The message reads 'there is no sector "agric". Did you mean "agri"?'"""
    by_lower_case = {name.casefold(): name for name in valid}
    opening = f'there is no {kind} "{word}".'
    if not by_lower_case:
        return opening
    nearest = get_close_matches(word.casefold()[:200], by_lower_case, n=1, cutoff=0.5)
    if nearest:
        return f'{opening} Did you mean "{by_lower_case[nearest[0]]}"?'
    return f"{opening} Choose from: {listing(by_lower_case.values(), 12)}."
