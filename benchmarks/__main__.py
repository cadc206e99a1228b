"""Measures time and memory, and prints Markdown tables with each figure beside its goal.

The exit status is 1 if a goal is missed, or if a part could not be measured.
"""

import argparse
import os
import platform
import sys
import tempfile
from contextlib import suppress
from importlib import metadata
from pathlib import Path

import psutil

from benchmarks.measure import NotMeasured, keep_to_two_cores
from benchmarks.parts import PARTS, PEERS
from benchmarks.sheet import Sheet

PACKAGES = ("cgemig", "numpy", "scipy", "pyomo", "casadi", "cyipopt", "numba", "mesa", *PEERS)


def processor() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


def machine(cores: int) -> str:
    versions = [f"Python {platform.python_version()}"]
    for package in PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            versions.append(f"{package} {metadata.version(package)}")
    return (
        f"{processor()}, {cores} cores, {psutil.virtual_memory().total / 1e9:.0f} GB, "
        f"{platform.system()}; load average {os.getloadavg()[0]:.1f} at the start.\n"
        f"{', '.join(versions)}.\n"
    )


def main() -> int:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}")
    parser.add_argument("--repeats", type=int, default=3, help="of short work; 3 by default")
    given = parser.parse_args()
    if strays := [name for name in given.parts if name not in PARTS]:
        parser.error(f"there is no part {strays[0]}. Choose from {', '.join(PARTS)}.")
    if given.repeats < 1:
        parser.error("--repeats must be 1 or more.")

    print(machine(keep_to_two_cores()))
    short = []
    for name in given.parts or PARTS:
        print(f"## {PARTS[name].__doc__}\n", flush=True)
        with tempfile.TemporaryDirectory() as folder:
            sheet = Sheet(Path(folder), given.repeats)
            try:
                PARTS[name](sheet)
            except NotMeasured as error:
                print(f"Not measured, as {error}\n")
                sheet.missed.append("not measured")
        short += [name] if sheet.missed else []
    print(f"These parts fall short: {', '.join(short)}." if short else "Every goal is met.")
    return 1 if short else 0


if __name__ == "__main__":
    sys.exit(main())
