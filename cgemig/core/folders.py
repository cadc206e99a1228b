"""Where the study is, and where the bundled data and scenarios are."""

import os
from pathlib import Path

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".ods", ".xls")


def bundled_folder() -> Path:
    """data/ and scenarios/ lie inside the wheel, or at the checkout's root."""
    package = Path(__file__).resolve().parents[1]
    return package / "bundled" if (package / "bundled").is_dir() else package.parent


def is_bundled(file: Path) -> bool:
    return any(
        file.resolve().is_relative_to(bundled_folder() / part) for part in ("data", "scenarios")
    )


def study_folder(start: Path = Path()) -> Path:
    """The study is the nearest folder upwards with a workbook in scenarios/, or else `start`."""
    for steps in range(len(start.resolve().parts)):
        folder = Path(os.path.normpath(start.joinpath(*[os.pardir] * steps)))
        if files_in(folder / "scenarios", WORKBOOK_SUFFIXES):
            return folder
    return start


def files_in(folder: Path, suffixes: tuple[str, ...]) -> list[Path]:
    """The files come in the order of `suffixes`. Hidden files and Excel's locks are left out."""
    try:
        files = sorted(file for file in folder.iterdir() if not file.name.startswith(("~$", ".")))
    except OSError:
        return []
    return [file for suffix in suffixes for file in files if file.suffix.casefold() == suffix]
