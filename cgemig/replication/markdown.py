"""replication.md: the full run's tables, as the repository keeps them.

It holds no date and no time, so that it changes only when a figure does.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from cgemig.core.errors import InputError, Place
from cgemig.core.files import rename
from cgemig.replication.claims import COLUMNS, Replication
from cgemig.replication.report import HOW_TO_READ, TITLE, verdict_counts

OPENING = (
    f"# {TITLE}\n\nWritten by `python -m cgemig replicate`, which also draws the papers' figures "
    "again in `reports/replication/report.html`. The next full run replaces this file.\n"
)


def check_markdown_place(path: Path) -> None:
    """This is called before the run, so as to fail early."""
    heading = OPENING.splitlines()[0].encode()
    if path.exists() and not (path.is_file() and path.read_bytes().startswith(heading)):
        raise InputError.at(
            Place(str(path)),
            "cgemig did not write this, so it is left as it is. Move it, or choose another "
            "folder with --out.",
        )


def write_markdown(found: Sequence[Replication], path: Path) -> Path:
    """The file is written whole, or not at all."""
    check_markdown_place(path)
    draft = path.with_name(f".{path.name}.draft")
    try:
        draft.write_text("\n".join(_blocks(found)), "utf-8", newline="")
        rename(draft, path)
    except OSError as error:
        draft.unlink(missing_ok=True)
        raise InputError.at(
            Place(str(path)),
            f"this could not be written ({error.strerror or error}), and is as it was. The same "
            "rows are in replication.csv, in the folder beside it.",
        ) from error
    return path


def _blocks(found: Sequence[Replication]) -> Iterator[str]:
    counts = verdict_counts(found).reset_index()
    yield OPENING
    yield _bullets(HOW_TO_READ)
    yield _table(list(counts.columns), counts.astype(str).to_numpy().tolist())
    for each in found:
        yield f"## {each.paper}\n\n{_escaped(each.reference)}\n"
        yield _bullets(each.notes)
        yield _table(COLUMNS, [claim.cells for claim in each.claims])


def _bullets(lines: Iterable[str]) -> str:
    return "".join(f"- {_escaped(line)}\n" for line in lines)


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [[heading.capitalize() for heading in headings], ["---"] * len(headings), *rows]
    return "".join(f"| {' | '.join(map(_escaped, line))} |\n" for line in lines)


def _escaped(text: str) -> str:
    return re.sub(r"([|*<])", r"\\\1", " ".join(text.split()))
