"""A comparison's folder, and the mark that it gets once a scenario has been run again differently.

Its results are then no longer at hand, so the mark is put into the files as they stand.
"""

import html
import io
import re
import zipfile
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from cgemig.core.errors import listing
from cgemig.core.files import fingerprint
from cgemig.reporting.record import digests_in, overrides_in, read_record, save_record
from cgemig.reporting.text import PAGE, file_name, printable

COMPARISON, TITLE = "comparison", "Scenarios compared"
LONGEST_NAME = 60  # of its folder, which its workbook repeats; paths on Windows are short
_ON_THE_PAGE = re.compile(rb'(<p class="subtitle outdated"[^>]*>[^<]*</p>)?</header>')
_IN_THE_TITLE = re.compile(rf"<t>{TITLE}[^<]*</t>".encode())
_LOOK = "color: white; background: #991b1b; padding: 8px 14px; font-weight: 600"


def comparison_name(scenarios: Iterable[str]) -> str:
    """The same scenarios have the same folder, in whatever order they are given."""
    return file_name(f"{COMPARISON}_{'+'.join(sorted(scenarios))}", LONGEST_NAME)


def outdated_comparisons(reports: Path) -> dict[Path, str]:
    """Each comparison in the folder comes with why it is out of date, which is empty if not."""
    records = {folder: read_record(folder) for folder in sorted(reports.glob(f"{COMPARISON}*"))}
    found = {}
    for folder, record in records.items():
        if record and isinstance(names := record.get("scenarios"), list):
            again = [
                name for name in map(str, names) if _differs(reports / file_name(name), record)
            ]
            has = "has" if len(again) == 1 else "have"
            found[folder] = (
                f"{listing(again)} {has} been run again since, with other inputs. "
                "Run the scenarios together to compare them afresh."
                if again
                else ""
            )
    return found


def _differs(report: Path, compared: dict[str, Any]) -> bool:
    """A run with the same workbooks, overrides and version gives the same figures."""
    if not (own := read_record(report)):
        return False
    return (
        not digests_in(own) <= digests_in(compared)
        or overrides_in(own) != overrides_in(compared)
        or own.get("version") != compared.get("version")
    )


def mark_comparisons(reports: Path) -> None:
    """A mark goes again if the scenarios are put back as they were. A file that the user has
    edited is left alone, and one that cannot be written now is marked by a later run."""
    for folder, reason in outdated_comparisons(reports).items():
        record = read_record(folder) or {"files": {}}
        if not reason and "outdated" not in record:
            continue
        mark = html.escape(printable(reason and f"Out of date: {reason}"))
        for name, digest in record["files"].items():
            file, rewrite = folder / name, _marked_page if name == PAGE else _marked_workbook
            if name == PAGE or (name.endswith(".xlsx") and file.parent == folder):
                with suppress(OSError):
                    if fingerprint(file) == digest:
                        _replace(file, rewrite(file.read_bytes(), mark))
                        record["files"][name] = fingerprint(file)
        with suppress(OSError):
            save_record({**record, "outdated": reason}, folder)


def _replace(file: Path, content: bytes) -> None:
    """The file is changed whole, or not at all."""
    if content != file.read_bytes():
        draft = file.with_name(f".{file.name}.marking")
        try:
            draft.write_bytes(content)
            draft.replace(file)
        finally:
            draft.unlink(missing_ok=True)


def _marked_page(page: bytes, mark: str) -> bytes:
    """As a subtitle, the mark also goes on each slide. It brings its own look, for older pages."""
    line = mark and f'<p class="subtitle outdated" style="{_LOOK}">{mark}</p>'
    return _ON_THE_PAGE.sub(lambda _: f"{line}</header>".encode(), page, count=1)


def _marked_workbook(workbook: bytes, mark: str) -> bytes:
    """The mark follows the title, which is the first of the workbook's texts to start so."""
    title, marked = f"<t>{TITLE}{mark and f'. {mark}'}</t>".encode(), io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as old, zipfile.ZipFile(marked, "w") as new:
        for part in old.infolist():
            content = old.read(part)
            if part.filename == "xl/sharedStrings.xml":
                content = _IN_THE_TITLE.sub(lambda _: title, content, count=1)
            new.writestr(part, content)
    return marked.getvalue()
