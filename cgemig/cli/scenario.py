"""`scenario`: run scenarios, each with its baseline, and write their reports."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cgemig.cli.arguments import REPORTS, ClusterAddress, Cores, Out, Set, parse_set
from cgemig.cli.progress import progress_bar
from cgemig.cli.running import print_files, running
from cgemig.core.errors import InputError, NoSolution, Place, Problems

if TYPE_CHECKING:
    from cgemig.core.exhibit import Exhibit
    from cgemig.core.results import Results
    from cgemig.experiments.runner import Runner
    from cgemig.study.job import Job
    from cgemig.study.study import Study

    Solved = dict[Results, list[Exhibit]]  # each with its decomposition, if that was asked for

COMPARISON = "comparison"


def scenario(
    names: Annotated[
        list[str] | None, typer.Argument(metavar="NAME_OR_FILE...", help="See `cgemig list`.")
    ] = None,
    every: Annotated[bool, typer.Option("--all", help="Run all that `list` shows.")] = False,
    changes: Set = None,
    decompose: Annotated[
        bool, typer.Option("--decompose", help="Add what each shock and target contributes.")
    ] = False,
    returns: Annotated[
        str | None,
        typer.Option(
            "--returns", metavar="PARAMETER", help="Add what one more unit adds, by cell and year."
        ),
    ] = None,
    sam_years: Annotated[
        list[int] | None,
        typer.Option(
            "--sam-year", metavar="YEAR", help="Write this year's solved SAM, not the last's."
        ),
    ] = None,
    cores: Cores = None,
    cluster: ClusterAddress = None,
    out: Out = REPORTS,
) -> None:
    """Run scenarios, each with its baseline, into reports/NAME/. Several also give a comparison.

    \b
    Example: cgemig scenario A1_invest --set last_year=2030
    """
    problems = Problems()
    studies = _studies(names or [], every, changes, out, problems)
    _check_output(studies, sam_years or [], out, problems)
    with running(out, cores, cluster) as runner:
        jobs = list(runner.prepared(studies, problems))
        if not problems.found:
            print_files(studies)
        solved, failures = _solved(jobs, decompose, returns, runner, problems)
    _report(solved, sam_years, out, compare=len(solved) > 1 and not failures)
    if failures:
        lines = [f"{name} has no solution. {error}" for name, error in failures.items()]
        lines += dict.fromkeys(doubt for study in studies for doubt in study.economy.warnings)
        lines.append("Earlier reports of these, and any earlier comparison, are as they were.")
        raise NoSolution("\n".join(lines))


def _studies(
    names: list[str], every: bool, changes: list[str] | None, out: Path, problems: Problems
) -> list["Study"]:
    from cgemig.study.study import open_study
    from cgemig.workbooks.scenario.files import scenarios_at_hand

    typed = [*names, *(scenarios_at_hand() if every else ())]
    overrides = parse_set(changes, problems)
    if not typed:
        problems.add(Place(), "name a scenario, or give --all. `cgemig list` shows those at hand.")
    studies: dict[str, Study] = {}
    for name in typed:
        try:
            study = open_study(name, overrides, out)
        except InputError as error:
            problems.found += error.problems
            continue
        first = studies.setdefault(study.scenario.name.casefold(), study)
        if first.inputs != study.inputs:
            message = (
                f"{first.scenario.file} has the same name, and so the same report. Rename one."
            )
            problems.add(Place(study.scenario.file), message)
    if len(studies) > 1 and COMPARISON in studies:
        place = Place(studies[COMPARISON].scenario.file)
        problems.add(place, "the comparison's report has this name. Rename the scenario.")
    return list(studies.values())


def _check_output(
    studies: list["Study"], sam_years: list[int], out: Path, problems: Problems
) -> None:
    from cgemig.reporting.publish import check_place

    names = [study.scenario.name for study in studies]
    for name in [*names, COMPARISON] if len(names) > 1 else names:
        try:
            check_place(out, name)
        except InputError as error:
            problems.found += error.problems
    for study in studies:
        first, last = study.economy.base_year, study.last_year
        for year in (year for year in sam_years if not first <= year <= last):
            problems.add(Place(f"--sam-year {year}"), f"the run covers only {first} to {last}.")


def _solved(
    jobs: list["Job"], decompose: bool, returns: str | None, runner: "Runner", problems: Problems
) -> tuple["Solved", dict[str, NoSolution]]:
    """Nothing runs unless all the inputs are sound. After that, one failure stops no other."""
    from cgemig.study.choices.returns import ReturnsTo

    asked = {}
    for job in jobs:
        job.keeps_best = len(jobs) == 1
        try:
            if returns is not None:
                asked[job] = ReturnsTo.checked(job, returns, Place(f"--returns {returns}"))
        except InputError as error:
            problems.found += error.problems
    if decompose:
        from cgemig.experiments import contributions as shapley  # brings pandas

        if not problems.found and not any([*map(shapley.parts_of, jobs)]):
            message = "no shock or target sets this apart from its baseline."
            problems.add(Place("--decompose"), message)
    problems.raise_if_any()
    solved, failures = {}, {}
    for job, found in zip(jobs, runner.finish_all(jobs), strict=True):
        try:
            if isinstance(found, NoSolution):
                raise found
            if job in asked:
                found = replace(found, returns=asked[job].solved())
            contributions = shapley.decompose(job, runner) if decompose else None
            solved[found] = [contributions] if contributions else []
        except NoSolution as error:
            failures[job.study.scenario.name] = error
    if not solved:
        raise NoSolution("\n".join(dict.fromkeys(map(str, failures.values()))))
    return solved, failures


def _report(solved: "Solved", sam_years: list[int] | None, out: Path, compare: bool) -> None:
    from cgemig.reporting.comparison import keep_other_comparison, write_comparison
    from cgemig.reporting.contents.pivot import notes_on_files
    from cgemig.reporting.folder import what_to_open
    from cgemig.reporting.formats.terminal import print_comparison, print_exhibit, print_summary
    from cgemig.reporting.publish import earlier_files
    from cgemig.reporting.scenario import write_results
    from cgemig.reporting.text import printable

    found, written, kept = list(solved), list[Path](), list[Path]()
    with progress_bar() as progress:
        for results, extra in solved.items():
            progress("Writing reports", len(written), len(found))
            written.append(write_results(results, out, sam_years, extra))
            kept += earlier_files(written[-1])
        if compare:
            if other := keep_other_comparison(found, out / COMPARISON):
                kept.append(other)
            written.append(write_comparison(found, out, COMPARISON))
    if len(found) > 1:
        print_comparison(found)
    else:
        print_summary(found[0])
        for exhibit in solved[found[0]]:
            print()
            print_exhibit(exhibit)
    print("\nWritten:", *written, sep="\n  ")
    if kept:
        print("Kept from earlier runs, and not brought up to date:", *kept, sep="\n  ")
    for note in dict.fromkeys(note for results in found for note in notes_on_files(results)):
        print(printable(note))
    print(what_to_open(written[-1]))
