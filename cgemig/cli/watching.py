"""`--watch`: the scenarios run again whenever one of their workbooks is saved."""

import os
import sys
import time
from contextlib import closing, suppress
from pathlib import Path

from watchfiles import watch

from cgemig.cli.request import Request, report_names
from cgemig.cli.running import store_in
from cgemig.core.errors import CgemigError, Problems
from cgemig.core.folders import study_folder
from cgemig.reporting.signal import signal_file, tell_page
from cgemig.reporting.text import file_name
from cgemig.study.study import Study
from cgemig.workbooks.scenario.files import DATA_SUFFIXES, find_scenario

QUIET_MILLISECONDS = 60  # a save is over when no file has changed for so long
RUNNING = "A workbook was saved, and is being run. These figures are from before that."
FAILED = "These figures are from before the last save, which could not be run:"


class Watch:
    def __init__(self, request: Request) -> None:
        self._request, self._store = request, store_in(request.out)
        self._scenarios = {find_scenario(name) for name in request.names}
        names = report_names([file.stem for file in self._scenarios])
        self._stale_before = {request.out / file_name(name): 0.0 for name in names}
        self._files: set[Path] = set()
        self._has_failed = False

    def until_stopped(self) -> None:
        """Ctrl-C is the usual end, and so no error."""
        try:
            with suppress(KeyboardInterrupt):
                self._read()
                while True:
                    self._watch(self._folders())
        finally:
            for report in self._stale_before:
                with suppress(OSError):
                    signal_file(report).unlink()

    def _read(self) -> tuple[list[Study], Problems]:
        studies, problems = self._request.read()
        named = [*map(str, self._scenarios), *(file for study in studies for file in study.inputs)]
        named += filter(os.path.isfile, (problem.place.file for problem in problems.found))
        self._files = {Path(file).resolve() for file in named}
        return studies, problems

    def _folders(self) -> set[Path]:
        """Folders are watched, since Excel saves by putting a new file in the old one's place."""
        own = {(study_folder() / name).resolve() for name in ("scenarios", "data")}
        return set(filter(Path.is_dir, own | {file.parent for file in self._files}))

    def _watch(self, folders: set[Path]) -> None:
        """This ends when a workbook comes to name a file in another folder."""
        every_change = watch(
            *folders,
            watch_filter=lambda _, file: self._matters(Path(file)),
            recursive=False,
            step=QUIET_MILLISECONDS,
            rust_timeout=200,
            yield_on_timeout=True,  # so the first run starts with the folders already watched
        )
        with closing(every_change):
            for turn, changes in enumerate(every_change):
                if changes or not turn:
                    self._run_once()
                    if not self._folders() <= folders:
                        return

    def _matters(self, file: Path) -> bool:
        """After a fault, the remedy may be any workbook, such as one that was missing."""
        is_workbook = file.suffix.casefold() in DATA_SUFFIXES and not file.name.startswith("~$")
        return file in self._files or (self._has_failed and is_workbook)

    def _run_once(self) -> None:
        started, waiting = time.time(), dict(self._stale_before)

        def done(report: Path) -> None:
            waiting.pop(report, None)
            self._stale_before[report] = started
            tell_page(report, started)

        for report, stale_before in waiting.items():
            tell_page(report, stale_before, RUNNING)
        try:
            self._request.run(*self._read(), self._store, done)
            self._has_failed = False
        except CgemigError as error:
            self._has_failed = True
            sys.stdout.flush()
            print(error, file=sys.stderr)
            for report, stale_before in waiting.items():
                tell_page(report, stale_before, FAILED, str(error))
        print(f"\n{time.strftime('%H:%M:%S')} Waiting for a save. Ctrl+C ends this.\n", flush=True)
