"""Where the bundled data and scenarios are."""

from pathlib import Path


def bundled_folder() -> Path:
    """The folder that holds data/ and scenarios/: inside the wheel, or the checkout's root."""
    package = Path(__file__).resolve().parents[1]
    return package / "bundled" if (package / "bundled").is_dir() else package.parent
