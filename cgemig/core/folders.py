"""Where the bundled data and scenarios are."""

import os
from pathlib import Path


def bundled_folder() -> Path:
    """The folder that holds data/ and scenarios/: inside the wheel, or the checkout's root."""
    package = Path(__file__).resolve().parents[1]
    return package / "bundled" if (package / "bundled").is_dir() else package.parent


def data_file(name: str) -> Path:
    """The file at this path, or else the workbook of this name in ./data or among the bundled."""
    workbook = name if name.casefold().endswith(".xlsx") else f"{name}.xlsx"
    roots = (Path("data"), bundled_folder() / "data", bundled_folder())
    candidates = (Path(name), *(root / workbook for root in roots))
    return next((path for path in candidates if os.path.isfile(path)), Path(name))
