"""run.json says how a report was made, from which inputs, and which files are its own."""

import json
import math
import os
from collections.abc import Mapping, Sequence
from pathlib import Path, PureWindowsPath
from typing import Any

import numpy as np

from cgemig.core.files import fingerprint, read_bytes
from cgemig.core.folders import portable_names, study_folder
from cgemig.core.version import __version__

RECORD = "run.json"
FORMAT = 1


def write_record(record: Mapping[str, object], folder: Path) -> None:
    """The record is written last, since it lists the other files."""
    written = sorted(path for path in folder.rglob("*") if path.is_file())
    files = {path.relative_to(folder).as_posix(): fingerprint(path) for path in written}
    whole = {"program": "cgemig", "version": __version__, "format": FORMAT, **record}
    save_record({**whole, "files": files}, folder)


def save_record(whole: Mapping[str, object], folder: Path) -> None:
    (folder / RECORD).write_text(json.dumps(_plain(whole), indent=2) + "\n", "utf-8")


def named_inputs(inputs: Mapping[str, str]) -> dict[str, str]:
    return {name: inputs[file] for file, name in portable_names(inputs).items()}


def read_record(folder: Path) -> dict[str, Any] | None:
    """The record is None where the folder holds no report of ours."""
    try:
        record = json.loads(read_bytes(folder / RECORD))
    except (OSError, ValueError):
        return None
    is_ours = isinstance(record, dict) and record.get("program") == "cgemig"
    return record if is_ours and isinstance(record.get("files"), dict) else None


def overrides_in(record: Mapping[str, Any]) -> dict[str, object]:
    return _part(record, "overrides")


def digests_in(record: Mapping[str, Any]) -> set[str]:
    return set(map(str, _part(record, "inputs").values()))


def _part(record: Mapping[str, Any], key: str) -> dict[str, Any]:
    return part if isinstance(part := record.get(key), dict) else {}


def changed_inputs(record: Mapping[str, Any], in_use: Sequence[Path]) -> list[str]:
    """These inputs of a report have changed or gone.

    Each is looked for among the files that a run would use now, since the study may have been
    moved or copied, and failing that where it was then. An override may have named a file
    outside the study, whose place is not recorded.
    """
    changed = []
    for file, digest in _part(record, "inputs").items():
        name = PureWindowsPath(file).name  # which reads either kind of slash
        candidates, then = [path for path in in_use if path.name == name], study_folder() / file
        if not overrides_in(record):
            candidates = candidates or [then]
        elif os.path.isfile(then):
            candidates.append(then)
        if candidates and not any(_unchanged(path, digest) for path in candidates):
            changed.append(name)
    return changed


def _unchanged(path: Path, digest: str) -> bool:
    try:
        return fingerprint(path) == digest
    except (OSError, ValueError):
        return False


def _plain(value: object) -> object:
    """The value is put into JSON's own types. JSON has no NaN."""
    if isinstance(value, np.generic | np.ndarray):
        return _plain(value.tolist())
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, int | str) else str(value)
