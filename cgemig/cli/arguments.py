"""The options that several verbs share, and the reading of KEY=VALUE and KEY=A,B,C."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated

import typer

from cgemig.core.errors import Place, Problems
from cgemig.core.folders import study_folder


def _in_the_study(context: typer.Context, out: Path) -> Path:
    """A folder that was typed is taken from where we are, and the default from the study."""
    source = context.get_parameter_source("out")
    return study_folder() / out if source and source.name == "DEFAULT" else out


Set = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change one value. May be repeated."),
]
Vary = Annotated[
    list[str] | None,
    typer.Option(
        "--vary", metavar="KEY=A,B,C", help="Run once for each value. Two keys give a grid."
    ),
]
Out = Annotated[
    Path,
    typer.Option(
        "--out",
        metavar="DIR",
        callback=_in_the_study,
        help="Reports go to a folder inside this one.",
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print the final figures by name, as JSON.")]
Cores = Annotated[
    int | None,
    typer.Option("--cores", metavar="N", min=1, help="Use so many cores, and not all of them."),
]
ClusterAddress = Annotated[
    str | None,
    typer.Option("--cluster", metavar="ADDRESS", help="Run on this Dask scheduler's workers."),
]
Name = Annotated[str, typer.Argument(metavar="NAME_OR_FILE", help="See `cgemig list`.")]
REPORTS = Path("reports")


def parse_set(typed: Sequence[str] | None, problems: Problems) -> dict[str, tuple[str, Place]]:
    """Each --set is put as `from_given` takes it. Of a key given twice, the last value counts."""
    pairs = _pairs("--set", "KEY=VALUE", typed, problems)
    return {key: (value, place) for key, value, place in pairs}


def parse_vary(
    typed: Sequence[str] | None, problems: Problems
) -> dict[str, tuple[tuple[str, ...], Place]]:
    """Each --vary gives its key, with the values in the order typed."""
    varied: dict[str, tuple[tuple[str, ...], Place]] = {}
    for key, text, place in _pairs("--vary", "KEY=A,B,C", typed, problems):
        values = tuple(value.strip() for value in text.split(","))
        if key in varied:
            problems.add(place, f"{key} is varied twice. Give all its values in one list.")
        elif not all(values):
            problems.add(place, "a value is missing between the commas. Write KEY=A,B,C.")
        elif any(re.match("0[0-9]", value) for value in values[1:]):
            problems.add(place, "commas part the values, so write 1,000 as 1000 and 0,05 as 0.05.")
        elif len(set(values)) < len(values):
            problems.add(place, "a value is listed twice. Give each once.")
        else:
            varied[key] = (values, place)
    return varied


def _pairs(
    option: str, form: str, typed: Sequence[str] | None, problems: Problems
) -> Iterator[tuple[str, str, Place]]:
    for text in typed or ():
        key, _, value = (part.strip() for part in text.partition("="))
        place = Place(f"{option} {text}")
        if key and value:
            yield key, value, place
        else:
            problems.add(place, f"write {option} {form}, with no space around the = sign.")
