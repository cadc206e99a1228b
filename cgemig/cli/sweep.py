"""`sweep`: one scenario at several values of its settings or of its named rows."""

from typing import Annotated

import typer

from cgemig.cli.arguments import (
    REPORTS,
    ClusterAddress,
    Cores,
    Name,
    Out,
    Set,
    parse_set,
    parse_vary,
)
from cgemig.cli.running import print_files, running
from cgemig.core.errors import Place, Problems

VARY_HELP = (
    "A setting, or the name of a shock or target. x0.5 is half the study's own value. Several "
    "keys give a grid."
)


def sweep(
    name: Name,
    vary: Annotated[
        list[str] | None, typer.Option("--vary", metavar="KEY=A,B,C", help=VARY_HELP)
    ] = None,
    changes: Set = None,
    cores: Cores = None,
    cluster: ClusterAddress = None,
    out: Out = REPORTS,
) -> None:
    """Run a scenario for each of several values, into reports/NAME_sweep/.

    \b
    Example: cgemig sweep tariff_cut --vary cut=-25,-50,-100
    """
    from cgemig.experiments.sweep import open_sweep, run_sweep
    from cgemig.reporting.exhibits import write_exhibit
    from cgemig.reporting.folder import what_to_open
    from cgemig.reporting.formats.terminal import print_exhibit
    from cgemig.reporting.publish import check_place

    problems = Problems()
    overrides, varied = parse_set(changes, problems), parse_vary(vary, problems)
    if not vary:
        problems.add(Place(), "say what to vary, with --vary KEY=A,B,C.")
    problems.raise_if_any()
    with running(out, cores, cluster) as runner:
        grid = open_sweep(name, overrides, varied, runner, out)
        check_place(out, grid.name)
        print_files(grid.variants)
        exhibit = run_sweep(grid, runner)
    folder = write_exhibit(exhibit, out)
    print_exhibit(exhibit)
    print(f"\nWritten:\n  {folder}\n{what_to_open(folder)}")
