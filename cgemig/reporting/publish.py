"""A report reaches the disk whole, or not at all.

It is written in a hidden folder beside its place, which then changes places with the earlier
report. Files that the user added or edited there, or may have built on, are carried over first.
"""

import ctypes
import errno
import glob
import os
import re
import shutil
import sys
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from cgemig.core.errors import InputError, Place
from cgemig.reporting.record import RECORD, fingerprint, read_record
from cgemig.reporting.text import file_name

A_DAY = 86_400  # seconds
SOLVED_SAM = re.compile(r"sam_\d+(_solved)?\.xlsx")
YOUR_COPY = "your copy"


def check_place(folder: Path | str, name: str) -> Path:
    """A report must be able to go to folder/NAME. A long run checks first, to fail early."""
    target = Path(folder) / file_name(name)
    with _explained(target):
        nearest = next(path for path in target.absolute().parents if path.exists())
        if not nearest.is_dir():
            raise _refusal(nearest, "this is a file, not a folder. Choose another with --out.")
        if target.is_symlink() or (target.exists() and not _replaceable(target)):
            raise _refusal(
                target,
                "this is not a report that cgemig wrote, so it is left as it is. "
                "Move it, or choose another folder with --out.",
            )
        for lock in (*target.rglob("~$*"), *target.rglob(".~lock.*#")):
            opened = lock.name.removeprefix("~$").removeprefix(".~lock.").removesuffix("#")
            raise _refusal(
                lock.parent / opened,
                "this file is open in Excel or LibreOffice, so the report stays as it was. Close "
                "it and run again, or choose another folder with --out. To keep it open beside "
                f"later runs, save a copy outside this folder. If nothing is open, delete {lock}.",
            )
    return target


@contextmanager
def publishing(folder: Path | str, name: str) -> Iterator[Path]:
    """The caller fills an empty folder, which becomes folder/NAME if all goes well."""
    target = check_place(folder, name)
    draft = target.with_name(f".{target.name}.draft-{os.getpid()}-{uuid.uuid4().hex[:8]}")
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
                draft.rename(target)
        finally:
            shutil.rmtree(draft, ignore_errors=True)


def earlier_files(report: Path) -> list[Path]:
    """These could be taken for the latest run's: earlier solved SAMs, and files that the user had
    edited, which have a new name."""
    latest = (read_record(report) or {}).get("files", {})
    sams = [p for p in report.iterdir() if SOLVED_SAM.fullmatch(p.name) and p.name not in latest]
    return sorted([*sams, *report.rglob(f"* ({YOUR_COPY} *)*")])


def copy_report(report: Path, name: str) -> Path:
    """What cgemig wrote is copied to a folder beside it. The user's own files stay behind."""
    ours = {RECORD, *(read_record(report) or {}).get("files", {})}
    with publishing(report.parent, name) as draft:
        for path in report.rglob("*"):
            if (inside := path.relative_to(report)).as_posix() in ours:
                (draft / inside).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy2(path, draft / inside)
    return report.with_name(file_name(name))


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
        raise _refusal(
            target,
            f"the report could not be written ({error.strerror or error}). {remedy} and run "
            "again, or choose another folder with --out. Any earlier report is as it was.",
        ) from error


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
    return not path.is_symlink() and fingerprint(path) == digest


def _replace(target: Path, draft: Path) -> None:
    if _exchange(target, draft):
        return
    # Two steps. If the run dies between them, the next one puts the earlier report back.
    aside = _aside(target)
    target.rename(aside)
    try:
        draft.rename(target)
    except BaseException:
        aside.rename(target)
        raise
    shutil.rmtree(aside, ignore_errors=True)


def _exchange(one: Path, other: Path) -> bool:
    """Two folders swap in one step, where the system can. Python has no call for this."""
    if sys.platform == "win32":
        return False
    system, paths = ctypes.CDLL(None), (os.fsencode(one), os.fsencode(other))
    here, swap = -100, 2  # AT_FDCWD; RENAME_EXCHANGE on Linux and RENAME_SWAP on macOS
    if hasattr(system, "renameat2"):
        return bool(system.renameat2(here, paths[0], here, paths[1], swap) == 0)
    return hasattr(system, "renamex_np") and system.renamex_np(*paths, swap) == 0


def _aside(target: Path) -> Path:
    return target.with_name(f".{target.name}.earlier")


def _tidy_after_killed_runs(target: Path) -> None:
    if _aside(target).is_dir() and not target.exists():
        _aside(target).rename(target)
    shutil.rmtree(_aside(target), ignore_errors=True)
    for draft in target.parent.glob(f".{glob.escape(target.name)}.draft-[0-9]*-*"):
        if _abandoned(draft):
            shutil.rmtree(draft, ignore_errors=True)


def _abandoned(draft: Path) -> bool:
    if sys.platform == "win32":  # where asking after a process would end it
        return time.time() - draft.stat().st_mtime > A_DAY
    try:
        os.kill(int(draft.name.split("-")[-2]), 0)  # signal 0 only asks whether it runs
    except (OSError, ValueError) as error:
        return isinstance(error, ProcessLookupError)
    return False
