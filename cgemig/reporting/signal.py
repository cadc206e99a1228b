"""How `--watch` speaks to an open page, with no server.

A page that was opened from disk cannot fetch a file, but it can load one as a script. So it loads
a small one again and again. That lies beside the report's folder, which is replaced at each run.
"""

import json
import time
from contextlib import suppress
from pathlib import Path

from cgemig.core.files import patiently
from cgemig.reporting.text import printable


def signal_file(report: Path) -> Path:
    """A report is being watched for as long as this file exists."""
    return report.with_name(f".{report.name}.watch.js")


def tell_page(report: Path, stale_before: float, notice: str = "", fault: str = "") -> None:
    """A page that was written before the time given loads itself again. Any other shows the notice
    and the fault, unless it is newer than they are, since a killed watch leaves its signal.
    A signal that cannot be written costs only the refresh."""
    times = {"staleBefore": stale_before, "toldAt": time.time()}
    signal = times | {"notice": notice, "fault": printable(fault)}
    script = f"onSignal({json.dumps(signal)});\n"
    with suppress(OSError):
        report.parent.mkdir(parents=True, exist_ok=True)
        patiently(lambda: signal_file(report).write_text(script, "ascii"))
