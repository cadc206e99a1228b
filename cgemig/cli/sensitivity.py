"""`sensitivity`: how a scenario's results depend on the values that nobody knows well."""

import sys
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from cgemig.cli.arguments import REPORTS, ClusterAddress, Cores, Name, Out, Set, parse_set
from cgemig.cli.running import print_files, running
from cgemig.core.errors import Problems

RANGES_HELP = "Take the ranges from this workbook, not the scenario's Ranges sheet or the defaults."
TEMPLATE_HELP = "Write the ranges to a workbook to edit, and run nothing."
SAMPLES = 16
SAMPLES_HELP = (
    f"For Sobol indices: a power of two, by default {SAMPLES}. Each sample takes two more runs "
    "than there are indices. 0 gives the tornado chart alone."
)
NO_SALIB = "Sobol indices are left out, since they need SALib: pip install SALib."


def sensitivity(
    name: Name,
    file: Annotated[Path | None, typer.Option("--ranges", metavar="FILE", help=RANGES_HELP)] = None,
    template: Annotated[
        Path | None, typer.Option("--write-ranges", metavar="FILE", help=TEMPLATE_HELP)
    ] = None,
    samples: Annotated[
        int | None, typer.Option("--samples", metavar="N", help=SAMPLES_HELP)
    ] = None,
    changes: Set = None,
    cores: Cores = None,
    cluster: ClusterAddress = None,
    out: Out = REPORTS,
) -> None:
    """Vary elasticities and other uncertain values, into reports/NAME_sensitivity/.

    It names each assumption that alone changes a result's sign, and gives a tornado chart,
    Sobol indices, and how often each result keeps its sign.

    \b
    Example: cgemig sensitivity A1_invest --samples 0
    """
    from cgemig.experiments.default_ranges import default_ranges
    from cgemig.experiments.ranges import stated_ranges, write_ranges
    from cgemig.experiments.sensitivity import open_sensitivity
    from cgemig.experiments.sensitivity_report import run_sensitivity
    from cgemig.reporting.exhibits import write_exhibit
    from cgemig.reporting.folder import what_to_open
    from cgemig.reporting.formats.terminal import print_exhibit
    from cgemig.reporting.publish import check_place
    from cgemig.study.runner import Runner
    from cgemig.study.study import open_study

    problems = Problems()
    overrides = parse_set(changes, problems)
    problems.raise_if_any()
    study = open_study(name, overrides, out)
    ranges, source = stated_ranges(study, file)
    ranges = ranges or default_ranges(study, overrides, Runner())
    if template:
        problems.found += study.problems
        problems.raise_if_any()
        print(f"Written:\n  {write_ranges(template, study, ranges)}")
        return
    if samples is None:
        samples = SAMPLES if find_spec("SALib") else 0
        if not samples:
            print(NO_SALIB, file=sys.stderr)
    with running(out, cores, cluster) as runner:
        plan = open_sensitivity(study, overrides, ranges, source, samples, runner)
        check_place(out, plan.name)
        print_files([study])
        print(f"{plan.runs} runs. If they are stopped, the same command goes on.", file=sys.stderr)
        exhibit = run_sensitivity(plan, runner)
    folder = write_exhibit(exhibit, out)
    print_exhibit(exhibit)
    print(f"\nWritten:\n  {folder}\n{what_to_open(folder)}")
