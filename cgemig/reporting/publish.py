"""A report reaches the disk whole, or not at all.

It is written as a draft, in a hidden folder beside its place. Files that the user added or edited
in the earlier report, or may have built on, are carried over. Then the earlier report steps aside,
and the draft takes its name.
"""

import errno
import os
import re
import shutil
import sys
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from cgemig.core import files
from cgemig.core.errors import InputError, Place
from cgemig.core.sharing import is_held
from cgemig.reporting.record import RECORD, read_record
from cgemig.reporting.text import file_name

A_DAY = 86_400  # seconds
SOLVED_SAM = re.compile(r"sam_\d+(_solved)?\.xlsx")
YOUR_COPY = "your copy"
LONGEST_ENDING = len(f"_solution ({YOUR_COPY} 1).xlsx")  # of a file that has the report's name
LONGEST_TABLE = len("tables/gdp_by_sector_and_region_in_money.csv")


def check_place(folder: Path | str, name: str) -> Path:
    """A report must be able to go to folder/NAME. A long run checks first, to fail early."""
    target = Path(folder) / file_name(name)
    with _explained(target):
        _check_length(target)
        nearest = next(path for path in target.absolute().parents if path.exists())
        if not nearest.is_dir():
            raise _refusal(nearest, "this is a file, not a folder. Choose another with --out.")
        if target.is_symlink() or (target.exists() and not _replaceable(target)):
            raise _refusal(
                target,
                "this is not a report that cgemig wrote, so it is left as it is. "
                "Move it, or choose another folder with --out.",
            )
        _check_closed(target)
    return target


def _check_length(target: Path) -> None:
    """Even where Windows is set to allow a longer path, Excel does not open it."""
    folder = max(len(os.path.abspath(path)) for path in (target, _draft_beside(target)))
    longest = folder + len(os.sep) + max(len(target.name) + LONGEST_ENDING, LONGEST_TABLE)
    if longest > files.LONGEST_PATH:
        raise _refusal(
            target,
            f"this report's files would need paths of up to {longest} characters, and this system "
            f"allows {files.LONGEST_PATH}. Give the scenario a shorter name, move the study to a "
            "folder that is less deep, or choose one with --out.",
        )


def _check_closed(report: Path) -> None:
    """Excel and LibreOffice put a lock file beside an open workbook. Beside an open CSV file Excel
    puts none, and only Windows knows of it."""

    def refuse(file: Path, program: str, otherwise: str = "") -> InputError:
        message = (
            f"this file is open in {program}, so the report stays as it was. Close it and run "
            "again, or choose another folder with --out. To keep it open beside later runs, save "
            f"a copy outside this folder.{otherwise}"
        )
        return InputError(files.Held(Place(str(file)), message))

    def try_each_file() -> None:
        for file in filter(is_held, report.rglob("*")):
            raise PermissionError(errno.EACCES, "it is open", file)

    for lock in (*report.rglob("~$*"), *report.rglob(".~lock.*#")):
        opened = lock.name.removeprefix("~$").removeprefix(".~lock.").removesuffix("#")
        otherwise = f" If nothing is open, delete {lock}."
        raise refuse(lock.parent / opened, "Excel or LibreOffice", otherwise)
    try:
        files.patiently(try_each_file)
    except PermissionError as error:
        raise refuse(error.filename, "Excel or another program") from None


@contextmanager
def publishing(folder: Path | str, name: str) -> Iterator[Path]:
    """The caller fills an empty folder, which becomes folder/NAME if all goes well."""
    target = check_place(folder, name)
    draft = _draft_beside(target)
    with _explained(target):
        target.parent.mkdir(parents=True, exist_ok=True)
        _tidy_after_killed_runs(target)
        draft.mkdir()
        try:
            yield draft
            check_place(folder, name)
            if target.exists():
                _carry_over(target, draft)
                _replace(target, draft)
            else:
                files.rename(draft, target)
        finally:
            files.remove_folder(draft)


def earlier_files(report: Path) -> list[Path]:
    """These could be taken for the latest run's: earlier solved SAMs, and files that the user had
    edited, which have a new name."""
    latest = (read_record(report) or {}).get("files", {})
    sams = [p for p in report.iterdir() if SOLVED_SAM.fullmatch(p.name) and p.name not in latest]
    return sorted([*sams, *report.rglob(f"* ({YOUR_COPY} *)*")])


def _replaceable(target: Path) -> bool:
    return target.is_dir() and (read_record(target) is not None or not any(target.iterdir()))


def _refusal(path: Path, message: str) -> InputError:
    return InputError.at(Place(str(path)), message)


@contextmanager
def _explained(target: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            remedy = "The disk is full: free some space"
        elif isinstance(error, PermissionError):
            remedy = "Close any of its files that are open in Excel, check that you may write here"
        else:
            remedy = "Put that right"
        remedy += " and run again, or choose another folder with --out. "
        remedy += "Any earlier report is as it was."
        raise files.refusal(target, "the report could not be written", error, remedy) from error


def _carry_over(earlier: Path, draft: Path) -> None:
    """The draft gets whatever the user added to the earlier report, or changed in it. It also
    gets the solved SAMs of years that it lacks, since another study may start from them."""
    ours = (read_record(earlier) or {}).get("files", {})
    for path in sorted(earlier.rglob("*")):
        name = path.relative_to(earlier).as_posix()
        if path.is_dir() and not path.is_symlink():
            (draft / name).mkdir(exist_ok=True)
        elif SOLVED_SAM.fullmatch(name) and not (draft / name).exists():
            shutil.copy2(path, draft / name, follow_symlinks=False)
        elif name != RECORD and not (name in ours and _is_intact(path, ours[name])):
            kept, count = draft / name, 0
            while os.path.lexists(kept) or (
                count and (earlier / name).with_name(kept.name).exists()
            ):
                count += 1
                kept = kept.with_name(f"{path.stem} ({YOUR_COPY} {count}){path.suffix}")
            shutil.copy2(path, kept, follow_symlinks=False)


def _is_intact(path: Path, digest: str) -> bool:
    return not path.is_symlink() and files.fingerprint(path) == digest


def _replace(target: Path, draft: Path) -> None:
    """If the run dies between the two steps, the next one puts the earlier report back."""
    aside = _aside(target)
    try:
        files.rename(target, aside)
        files.rename(draft, target)
    finally:
        with suppress(OSError):
            _settle_aside(target)


def _settle_aside(target: Path) -> None:
    """A report that has stepped aside goes back, unless a new one has taken its place."""
    aside = _aside(target)
    if aside.is_dir() and not target.exists():
        files.rename(aside, target)
    elif aside.is_dir():
        # Under a draft's name, whatever cannot be removed today is in no later run's way.
        files.rename(aside, spent := _draft_beside(target))
        files.remove_folder(spent)


def _aside(target: Path) -> Path:
    return target.with_name(f".{target.name}.earlier")


def _draft_beside(target: Path) -> Path:
    """The name is short, since paths on Windows are."""
    return target.with_name(f".draft-{os.getpid()}-{uuid.uuid4().hex[:6]}")


def _tidy_after_killed_runs(target: Path) -> None:
    _settle_aside(target)
    for draft in target.parent.glob(".draft-[0-9]*-*"):
        with suppress(FileNotFoundError):  # another command has just finished with it
            if _abandoned(draft):
                files.remove_folder(draft)


def _abandoned(draft: Path) -> bool:
    if sys.platform == "win32":  # where asking after a process would end it
        return time.time() - draft.stat().st_mtime > A_DAY
    try:
        os.kill(int(draft.name.split("-")[-2]), 0)  # signal 0 only asks whether it runs
    except (OSError, ValueError) as error:
        return isinstance(error, ProcessLookupError)
    return False
