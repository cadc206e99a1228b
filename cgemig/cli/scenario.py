"""`scenario`: run scenarios, each with its baseline, and write their reports."""

from typing import Annotated

import typer

from cgemig.cli.arguments import REPORTS, ClusterAddress, Cores, Out, Set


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
    watch: Annotated[
        bool, typer.Option("--watch", help="Run again whenever one of the workbooks is saved.")
    ] = False,
    opens: Annotated[bool, typer.Option("--open", help="Open the page in a browser.")] = False,
    cores: Cores = None,
    cluster: ClusterAddress = None,
    out: Out = REPORTS,
) -> None:
    """Run scenarios, each with its baseline, into reports/NAME/. Several also give a comparison.

    \b
    Example: cgemig scenario A1_invest --set last_year=2030
    """
    from cgemig.cli.request import Request
    from cgemig.workbooks.scenario.files import scenarios_at_hand

    typed = [*(names or ()), *(scenarios_at_hand() if every else ())]
    request = Request(typed, changes, decompose, returns, sam_years, cores, cluster, out, opens)
    if watch:
        from cgemig.cli.watching import Watch

        Watch(request).until_stopped()
    else:
        request.run(*request.read())
