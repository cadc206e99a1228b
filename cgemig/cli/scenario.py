"""`scenario`: run scenarios, each with its baseline, and write their reports."""

from typing import TYPE_CHECKING, Annotated

import typer

from cgemig.cli.arguments import REPORTS, Out, Set, parse_set
from cgemig.cli.progress import progress_bar
from cgemig.core.errors import InputError, Place, Problems

if TYPE_CHECKING:
    from cgemig.study.study import Study

COMPARISON = "comparison"


def scenario(
    names: Annotated[
        list[str] | None, typer.Argument(metavar="NAME_OR_FILE...", help="See `cgemig list`.")
    ] = None,
    every: Annotated[bool, typer.Option("--all", help="Run all that `list` shows.")] = False,
    changes: Set = None,
    sam_years: Annotated[
        list[int] | None,
        typer.Option(
            "--sam-year", metavar="YEAR", help="Write this year's solved SAM, not the last's."
        ),
    ] = None,
    out: Out = REPORTS,
) -> None:
    """Run scenarios, each with its baseline, into reports/NAME/. Several also give a comparison.

    \b
    Example: cgemig scenario A1_invest --set last_year=2030
    """
    from cgemig.reporting.comparison import write_comparison
    from cgemig.reporting.publish import check_place
    from cgemig.reporting.scenario import write_results
    from cgemig.reporting.terminal import print_comparison, print_summary
    from cgemig.study.runner import Runner
    from cgemig.workbooks.scenario_files import scenarios_at_hand

    typed = [*(names or ()), *(map(str, scenarios_at_hand().values()) if every else ())]
    studies = _studies(typed, changes)
    for name in [*(study.scenario.name for study in studies), *[COMPARISON] * (len(studies) > 1)]:
        check_place(out, name)
    with progress_bar() as progress:
        runner = Runner(progress)
        found = [runner.run(study) for study in studies]
        written = []
        for number, results in enumerate(found):
            progress("Writing reports", number, len(found))
            written.append(write_results(results, out, sam_years))
        if len(found) > 1:
            written.append(write_comparison(found, out, COMPARISON))
    if len(found) > 1:
        print_comparison(found)
    else:
        print_summary(found[0])
    print("\nWritten:", *written, sep="\n  ")


def _studies(typed: list[str], changes: list[str] | None) -> list["Study"]:
    from cgemig.study.study import open_study

    problems = Problems()
    overrides = parse_set(changes, problems)
    if not typed:
        problems.add(Place(), "name a scenario, or give --all. `cgemig list` shows those at hand.")
    problems.raise_if_any()
    studies: dict[str, Study] = {}
    for name in typed:
        try:
            study = open_study(name, overrides)
        except InputError as error:
            problems.found += error.problems
            continue
        first = studies.setdefault(study.scenario.name.casefold(), study)
        if first.inputs != study.inputs:
            message = (
                f"{first.scenario.file} has the same name, and so the same report. Rename one."
            )
            problems.add(Place(study.scenario.file), message)
    problems.raise_if_any()
    return list(studies.values())
