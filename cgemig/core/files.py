"""Reading, renaming and removing files, with patience for other programs.

A virus scanner, a search index or OneDrive opens each new file for a moment. Until it lets go,
Windows refuses to rename or remove that file, or the folder that it is in.
"""

import hashlib
import shutil
import stat
import sys
from collections.abc import Callable
from contextlib import suppress
from io import BufferedReader
from pathlib import Path
from typing import TypeVar

from cgemig.core.errors import InputError, Place, Problem
from cgemig.core.sharing import open_shared

Result = TypeVar("Result")

PATIENCE = 3.0  # seconds
LONGEST_PATH = 259 if sys.platform == "win32" else 4095  # characters


class Held(Problem):
    """Another program has a file open, so this fault may pass by itself."""


def patiently(action: Callable[[], Result]) -> Result:
    """An action that is denied is tried again for a while."""
    with suppress(PermissionError):
        return action()
    import tenacity  # only now, since it is slow to load and seldom needed

    return tenacity.Retrying(
        retry=tenacity.retry_if_exception_type(PermissionError),
        wait=tenacity.wait_exponential(multiplier=0.01, max=0.25),
        stop=tenacity.stop_after_delay(PATIENCE),
        reraise=True,
    )(action)


def open_to_read(path: Path) -> BufferedReader:
    """Every file of a user's is opened here, so that it may stay open in Excel."""
    return patiently(lambda: open_shared(path))


def read_bytes(path: Path) -> bytes:
    with open_to_read(path) as file:
        return file.read()


def fingerprint(path: Path) -> str:
    with open_to_read(path) as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def rename(old: Path, new: Path) -> None:
    """A file that has the new name already is replaced."""
    patiently(lambda: old.replace(new))


def remove_folder(folder: Path) -> None:
    """As much as can be removed is. OneDrive marks folders read-only, and Windows removes nothing
    with that mark, so the marks go first."""
    with suppress(OSError):
        for path in (folder, *folder.rglob("*")):
            if not path.is_symlink():
                path.chmod(path.stat().st_mode | stat.S_IWRITE)
        patiently(lambda: shutil.rmtree(folder))
    shutil.rmtree(folder, ignore_errors=True)


def refusal(path: Path, fault: str, error: OSError, remedy: str = "") -> InputError:
    """The fault is told with its cause, and with the remedy for that cause if none is given."""
    cause, kind = error.strerror or str(error), Problem
    if len(str(Path(error.filename or path).absolute())) > LONGEST_PATH:
        cause = f"its path is longer than the {LONGEST_PATH} characters that this system allows"
        remedy = "Use shorter names, or a folder that is less deep."
    elif isinstance(error, PermissionError):
        remedy, kind = remedy or "If it is open in another program, close it.", Held
    return InputError(kind(Place(str(path)), f"{fault} ({cause}). {remedy}".rstrip()))


def unreadable(path: Path, error: OSError) -> InputError:
    return refusal(path, "the file cannot be read", error)
