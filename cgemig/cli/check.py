"""`check`: test a scenario's inputs and its model, without the run."""

from pathlib import Path
from typing import Annotated

import typer

from cgemig.cli.arguments import REPORTS, Name, Set, parse_set
from cgemig.cli.progress import progress_bar
from cgemig.cli.running import print_files
from cgemig.core.errors import Problems
from cgemig.core.folders import study_folder


def check(
    name: Name,
    changes: Set = None,
    out: Annotated[
        Path | None,
        typer.Option("--out", metavar="DIR", help="Also write the findings to DIR/NAME_check."),
    ] = None,
) -> None:
    """Check a scenario without running it: its inputs, that the system is square, that it gives
    back the base year, Walras' law and homogeneity.

    Exits with 2 where a check fails.

    \b
    Example: cgemig check A1_invest --set closure.capital=mobile
    """
    from cgemig.core.exhibit import Exhibit, Table
    from cgemig.reporting.exhibits import write_exhibit
    from cgemig.reporting.folder import what_to_open
    from cgemig.reporting.formats.terminal import print_exhibit
    from cgemig.study.checks import check_study, require_passed
    from cgemig.study.study import open_study

    problems = Problems()
    overrides = parse_set(changes, problems)
    problems.raise_if_any()
    with progress_bar(f"Checking {name}"):
        study = open_study(name, overrides, out or study_folder() / REPORTS)
        checks = check_study(study)
    exhibit = Exhibit(
        f"{study.scenario.name}_check",
        f"Checks of {study.scenario.name}",
        tables=(Table.of("checks", "Checks", checks.table),),
        notes=(*checks.warnings, "Only a run shows whether its shocks and targets can be solved."),
    )
    print_files([study])
    print_exhibit(exhibit)
    if out:
        folder = write_exhibit(exhibit, out)
        print(f"Written to {folder}\n{what_to_open(folder)}")
    require_passed(checks)
