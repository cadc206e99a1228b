"""`replicate`: the papers' published figures beside ours."""

from typing import Annotated

import typer

from cgemig.cli.arguments import REPORTS, Cores, Out
from cgemig.cli.progress import progress_bar
from cgemig.replication.papers import PAPERS, chosen_papers, replicate_papers


def replicate(
    papers: Annotated[
        list[str] | None,
        typer.Argument(metavar="[PAPER]...", help=f"{', '.join(PAPERS)}. By default all."),
    ] = None,
    quick: Annotated[
        bool, typer.Option("--quick", help="Use fewer seeds, and leave out the longest runs.")
    ] = False,
    cores: Cores = None,
    out: Out = REPORTS,
) -> None:
    """Put each published figure beside ours, in reports/replication/.

    Only the full run of all the papers, which takes minutes, also writes reports/replication.md.

    \b
    Example: cgemig replicate imitation ising --quick
    """
    from cgemig.replication.markdown import check_markdown_place, write_markdown
    from cgemig.replication.report import NAME, verdict_exhibit, write_replications
    from cgemig.reporting.folder import what_to_open
    from cgemig.reporting.formats.terminal import print_exhibit
    from cgemig.reporting.publish import check_place

    names = chosen_papers(papers or ())
    is_whole = not quick and len(names) == len(PAPERS)
    markdown = out / f"{NAME}.md"
    check_place(out, NAME)
    if is_whole:
        check_markdown_place(markdown)
    with progress_bar() as progress:
        found = replicate_papers(names, quick, cores, progress)
        written = [write_replications(found, quick, out)]
    if is_whole:
        written.append(write_markdown(found, markdown))
    print_exhibit(verdict_exhibit(found, quick))
    print("\nWritten:", *written, sep="\n  ")
    if not is_whole:
        print(f"{markdown} is written only by the full run of all the papers.")
    print(what_to_open(written[0]))
