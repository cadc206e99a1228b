"""`--watch`: the scenarios run again whenever one of their workbooks is saved."""

import os
import sys
import time
from contextlib import closing, suppress
from pathlib import Path

from watchfiles import watch

from cgemig.cli.request import Request, report_names
from cgemig.cli.running import store_in
from cgemig.core.errors import CgemigError, InputError, Problems
from cgemig.core.folders import study_folder
from cgemig.reporting.publish import check_place
from cgemig.reporting.signal import signal_file, tell_page
from cgemig.reporting.text import file_name
from cgemig.study.study import Study
from cgemig.workbooks.scenario.files import DATA_SUFFIXES, find_scenario

QUIET_MILLISECONDS = 60  # a save is over when no file has changed for so long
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
        self._has_failed = self._was_held_up = False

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
        named += [study.economy.map for study in studies if study.economy.map]
        named += filter(os.path.isfile, (problem.place.file for problem in problems.found))
        reports = {report.resolve() for report in self._stale_before}
        files = {file for name in named if (file := Path(name).resolve()).parent not in reports}
        self._files = files | self._files if problems.found else files  # a fault may hide some
        self._every_folder |= {file.parent for file in files}
        return studies, problems

    def _folders(self) -> set[Path]:
        """Folders are watched, since Excel saves by putting a new file in the old one's place."""
        return set(filter(os.path.isdir, self._every_folder))

    def _watch(self, folders: set[Path]) -> None:
        """This ends when a workbook names a file in another folder, or a folder comes or goes."""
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
                if changes or not turn or (self._was_held_up and not self._is_held_up()):
                    self._run_once()
                if self._folders() != folders:
                    return

    def _is_held_up(self) -> bool:
        """A report cannot be replaced while its workbook is open."""
        try:
            for report in self._stale_before:
                check_place(report.parent, report.name)
        except InputError:
            return True
        return False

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
        try:
            self._request.run(*self._read(), self._store, done)
            self._has_failed = self._was_held_up = False
        except (CgemigError, OSError) as error:  # during a save, a file may go at any moment
            self._has_failed, self._was_held_up = True, self._is_held_up()
            sys.stdout.flush()
            print(error, file=sys.stderr)
            for report, stale_before in waiting.items():
                tell_page(report, stale_before, FAILED, str(error))
        print(f"\n{time.strftime('%H:%M:%S')} Waiting for a save. Ctrl+C ends this.\n", flush=True)
