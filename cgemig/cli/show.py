"""`show`: one scenario as text, with what it inherits."""

from cgemig.cli.arguments import REPORTS, Name, Out, Set, parse_set
from cgemig.core.errors import InputError, Problems


def show(
    name: Name,
    changes: Set = None,
    out: Out = REPORTS,
) -> None:
    """Show a scenario as text: its settings, shocks and targets, and those that it inherits.

    \b
    Example: cgemig show A1_invest --set last_year=2030
    """
    from cgemig.reporting.contents.study_text import study_text
    from cgemig.reporting.formats.console import print_lines
    from cgemig.study.study import open_study

    problems = Problems()
    overrides = parse_set(changes, problems)
    problems.raise_if_any()
    study = open_study(name, overrides, out)
    if study.problems:
        raise InputError(*study.problems)
    print_lines(study_text(study, out))
