"""Which cgemig this is, to the letter. A version number does not change when a file is edited."""

import hashlib
import os
from functools import cache
from glob import glob
from pathlib import Path


@cache
def source_digest() -> str:
    """The digest is the same on every system, whatever its line endings."""
    package, digest = Path(__file__).parents[1], hashlib.sha256()
    names = glob("**/*.py", root_dir=package, recursive=True)
    for name in sorted(name.replace(os.sep, "/") for name in names):
        digest.update(name.encode() + (package / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()
