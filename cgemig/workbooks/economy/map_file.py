"""Where a data workbook's map lies. It travels with the workbook, which never holds a full path."""

import filecmp
import os
import shutil
from pathlib import Path

from cgemig.core.errors import InputError, Place
from cgemig.core.folders import bundled_folder

MAP_LEFT_OUT = "is not beside this solved SAM, so it is left out."


def find_map(typed: str, folder: Path) -> str:
    """The path starts from the workbook's folder, or else from the bundled data."""
    typed = typed.replace("\\", "/")
    bundled = bundled_folder() / "data" / typed
    is_ours = os.path.isfile(bundled) and not os.path.isfile(folder / typed)
    return os.path.abspath(bundled if is_ours else folder / typed)


def name_of_map(file: Path, folder: Path) -> str:
    """A workbook in `folder` calls the map by this name. One from elsewhere will be copied in."""
    for start in (bundled_folder() / "data", Path(os.path.abspath(folder))):
        if file.is_relative_to(start):
            return file.relative_to(start).as_posix()
    copy, count = folder / file.name, 1
    while copy.exists() and not (file.exists() and filecmp.cmp(file, copy, shallow=False)):
        count += 1
        copy = folder / f"{file.stem}_{count}{file.suffix}"
    return copy.name


def copy_map(file: Path, name: str, folder: Path) -> None:
    if find_map(name, folder) == str(file) or (folder / name).exists():
        return
    try:
        shutil.copyfile(file, folder / name)
    except OSError as error:
        fault = f"the map cannot be copied to {folder} ({error.strerror}). Put it there by hand."
        raise InputError.at(Place(str(file)), fault) from error
