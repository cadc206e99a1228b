"""`--watch`: the scenarios run again whenever one of their workbooks is saved."""

import math
import os
import sys
import time
from contextlib import closing, suppress
from pathlib import Path

from watchfiles import Change, watch

from cgemig.cli.request import Request, report_names
from cgemig.cli.running import store_in
from cgemig.core.errors import CgemigError, InputError, Problems
from cgemig.core.files import Held, patiently
from cgemig.core.folders import study_folder
from cgemig.reporting.publish import check_place
from cgemig.reporting.signal import signal_file, tell_page
from cgemig.reporting.text import file_name
from cgemig.study.study import Study
from cgemig.workbooks.scenario.files import DATA_SUFFIXES, find_scenario

QUIET_MILLISECONDS = 60  # a save is over when no file has changed for so long
FIRST_PAUSE = 0.5  # seconds, before a run that another program held up is tried again
LONGEST_PAUSE = 60.0
INPUTS = (*DATA_SUFFIXES, ".geojson", ".json")
RUNNING = "A workbook was saved, and is being run. These figures are from before that."
FAILED = "These figures are from before the last save, which could not be run:"


class Watch:
    def __init__(self, request: Request) -> None:
        self._request, self._store = request, store_in(request.out)
        self._scenarios = {find_scenario(name) for name in request.names}
        names = report_names(list({file.stem for file in self._scenarios}))
        self._stale_before = {request.out / file_name(name): 0.0 for name in names}
        self._files: set[Path] = set()
        self._every_folder = {(study_folder() / name).resolve() for name in ("scenarios", "data")}
        self._has_failed = False
        self._pause = FIRST_PAUSE
        self._try_again_at = math.inf

    def until_stopped(self) -> None:
        """Ctrl-C is the usual end, and so no error."""
        try:
            with suppress(KeyboardInterrupt):
                self._read()
                while True:
                    with suppress(FileNotFoundError):  # a folder went as its watch began
                        self._watch(self._folders())
        finally:
            for report in self._stale_before:
                with suppress(OSError):
                    patiently(signal_file(report).unlink)

    def _read(self) -> tuple[list[Study], Problems]:
        studies, problems = self._request.read()
        named = [*map(str, self._scenarios), *(file for study in studies for file in study.inputs)]
        named += [study.economy.map for study in studies if study.economy.map]
        named += filter(os.path.isfile, (problem.place.file for problem in problems.found))
        reports = {report.resolve() for report in self._stale_before}
        files = {file for name in named if (file := Path(name).resolve()).parent not in reports}
        self._files = files | self._files if problems.found else files  # a fault may hide some
        self._every_folder |= {file.parent for file in files}
        return studies, problems

    def _folders(self) -> dict[Path, int]:
        """Folders are watched, since Excel saves by putting a new file in the old one's place.
        Each comes with its number on the disk, which tells it from a copy of the same name."""
        return {f: f.stat().st_ino for f in self._every_folder if os.path.isdir(f)}

    def _watch(self, folders: dict[Path, int]) -> None:
        """This ends when a workbook names a file in another folder, or when a file is deleted, or
        when a folder comes, goes or is replaced: the system would go on watching the old one."""
        every_change = watch(
            *folders,
            watch_filter=lambda _, path: Path(path) in folders or self._matters(Path(path)),
            recursive=False,
            step=QUIET_MILLISECONDS,
            rust_timeout=200,
            yield_on_timeout=True,  # so the first run starts with the folders already watched
        )
        with closing(every_change):
            for turn, changes in enumerate(every_change):
                # A copy may get the number of the folder that was deleted. And on Windows that
                # folder may linger, empty, for as long as it is watched.
                deleted = [Path(path) for change, path in changes if change == Change.deleted]
                if not all(map(os.path.isfile, deleted)) or self._folders() != folders:
                    return
                is_saved = any(Path(path) not in folders for _, path in changes)
                if is_saved or not turn or self._may_try_again():
                    self._run_once()

    def _may_try_again(self) -> bool:
        """No file changes when another program lets go of one, so a run that was held up is
        repeated. That is not worth doing while a report is seen to be open."""
        if time.monotonic() < self._try_again_at:
            return False
        try:
            for report in self._stale_before:
                check_place(report.parent, report.name)
        except InputError:
            return False
        return True

    def _matters(self, file: Path) -> bool:
        """A new workbook may take the place of one of the same name. After a fault, the remedy may
        be any workbook or map, such as one that was missing."""
        is_input = file.suffix.casefold() in INPUTS and not file.name.startswith("~$")
        is_namesake = any(file.stem.casefold() == read.stem.casefold() for read in self._files)
        return file in self._files or (is_input and (is_namesake or self._has_failed))

    def _run_once(self) -> None:
        started, waiting = time.time(), dict(self._stale_before)

        def done(report: Path) -> None:
            waiting.pop(report, None)
            self._stale_before[report] = started
            tell_page(report, started)

        for report, stale_before in waiting.items():
            tell_page(report, stale_before, RUNNING)
        self._try_again_at = math.inf
        try:
            self._request.run(*self._read(), self._store, done)
            self._has_failed = False
            self._pause = FIRST_PAUSE
        except (CgemigError, OSError) as error:  # during a save, a file may go at any moment
            self._has_failed = True
            if isinstance(error, InputError) and any(isinstance(p, Held) for p in error.problems):
                self._try_again_at = time.monotonic() + self._pause
                self._pause = min(2 * self._pause, LONGEST_PAUSE)
            sys.stdout.flush()
            print(error, file=sys.stderr)
            for report, stale_before in waiting.items():
                tell_page(report, stale_before, FAILED, str(error))
        print(f"\n{time.strftime('%H:%M:%S')} Waiting for a save. Ctrl+C ends this.\n", flush=True)
