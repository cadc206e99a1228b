"""Which cgemig this is, to the letter. A version number does not change when a file is edited."""

import hashlib
from functools import cache
from pathlib import Path


@cache
def source_digest() -> str:
    """The digest is the same on every system, whatever its line endings."""
    package, digest = Path(__file__).parents[1], hashlib.sha256()
    for name in sorted(path.relative_to(package).as_posix() for path in package.rglob("*.py")):
        digest.update(name.encode() + (package / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()
