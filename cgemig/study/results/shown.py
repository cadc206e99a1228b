"""A study's settings and overrides as a report shows them, with no path that names the user."""

import math
from contextlib import suppress

from cgemig.core.folders import portable
from cgemig.core.options import Given, Options

NAMING_FILES = ("data", "extends", "baseline")


def is_path(name: str, value: object) -> bool:
    return name.casefold() in NAMING_FILES and any(slash in str(value) for slash in "/\\")


def shown_value(name: str, value: object) -> object:
    return portable(str(value)) if is_path(name, value) else value


def shown_settings(settings: Options) -> dict[str, object]:
    values = settings.model_dump(by_alias=True)
    return {name: shown_value(name, value) for name, value in values.items()}


def shown_overrides(overrides: Given) -> dict[str, object]:
    """A number is the same override whether it was typed in a command or given in Python."""
    return {
        name: _as_number(str(shown_value(name, value))) for name, (value, _) in overrides.items()
    }


def _as_number(typed: str) -> object:
    with suppress(ValueError):
        if math.isfinite(number := float(typed)):
            return int(number) if number.is_integer() else number
    return typed
