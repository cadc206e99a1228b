import signal
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

from cgemig import load
from cgemig.cli import main
from cgemig.core.folders import bundled_folder
from cgemig.workbooks.data import load_economy
from tests.small import write_study

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def ctrl_c_is_heard():
    """A suite that is started in the background ignores Ctrl-C, as would its commands."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def impatient(monkeypatch):
    """A file that stays held is given up at once."""
    monkeypatch.setattr("cgemig.core.files.PATIENCE", 0)


@pytest.fixture(scope="session")
def shared():
    """Published files that are not ours to distribute. They lie beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("the folder of published files is absent")
    return folder


@dataclass
class Outcome:
    status: int
    out: str
    err: str


@pytest.fixture
def cgemig(tmp_path, monkeypatch, capsys):
    """Runs a command as a user would, in an empty folder: cgemig("sam", "check", path)."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        capsys.readouterr()
        monkeypatch.setattr(sys, "argv", ["cgemig", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        printed = capsys.readouterr()
        return Outcome(stop.value.code or 0, printed.out, printed.err)

    return run


@pytest.fixture(scope="session")
def small(tmp_path_factory):
    """The baseline of a two-region economy, to change and run through the Python API."""
    return load(write_study(tmp_path_factory.mktemp("small")))


@pytest.fixture
def study(tmp_path):
    """The folder that `cgemig` runs in, with that economy and its baseline."""
    write_study(tmp_path)
    return tmp_path


@pytest.fixture(scope="session")
def bundled_data():
    return bundled_folder() / "data"


@pytest.fixture(scope="session")
def south_africa(bundled_data):
    return load_economy(bundled_data / "south_africa_2015.xlsx")
