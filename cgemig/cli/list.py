"""`list`: the scenarios at hand, and whether their reports are up to date."""

from cgemig.cli.arguments import REPORTS, Out


def list_scenarios(out: Out = REPORTS) -> None:
    """List the scenarios at hand, and mark reports that are out of date or used --set.

    These are the workbooks in the study's scenarios/ or, outside a study, the bundled ones.

    \b
    Example: cgemig list
    """
    from cgemig.reporting.contents.catalogue import catalogue
    from cgemig.reporting.formats.console import print_lines

    print_lines(catalogue(out))
