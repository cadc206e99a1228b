"""What differs between systems and installs, as far as one system can stand in for another."""

import io
import os
import subprocess
import sys
from pathlib import Path

import pytest

from cgemig.agents.firms.choice import compiled
from cgemig.cli import main
from cgemig.core.errors import InputError
from cgemig.workbooks.writing import TableSheet, write_book
from tests.small import BASE_YEAR, write_scenario

# A parent that dies once its worker is serving. The second kind is started as on Windows, with a
# handle on its parent, whose id it goes on seeing.
ORPHAN = """
import multiprocessing, os, sys, time
from cgemig.parallel import workers

def as_on_windows(ready):
    parent = os.getppid()
    os.getppid = lambda: parent
    workers._serve()
    ready.send(True)
    time.sleep(120)

if __name__ == "__main__":
    if sys.argv[1] == "here":
        workers._pool_of(1).submit(abs, 1).result()
    else:
        ours, theirs = multiprocessing.Pipe()
        multiprocessing.get_context("spawn").Process(target=as_on_windows, args=[theirs]).start()
        ours.recv()
    print("serving", flush=True)
    os._exit(0)
"""


@pytest.mark.parametrize("system", ["here", "as on Windows"])
def test_a_worker_ends_with_its_parent(tmp_path, system):
    """The worker holds the output open, so reading it to the end waits for the worker."""
    script = tmp_path / "parent.py"
    script.write_text(ORPHAN)
    environment = {**os.environ, "PYTHONPATH": str(Path(__file__).parents[1])}
    command = [sys.executable, script, system]
    ran = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=60)
    assert ran.stdout == "serving\n"


def test_output_in_a_narrow_encoding_takes_any_name(study, monkeypatch):
    write_scenario(study, "Łódź", [("productivity", None, "percent", 5)], last_year=BASE_YEAR)
    monkeypatch.chdir(study)
    for arguments in (["scenario", "Łódź"], ["list"], ["init", "Łódź"]):
        file = io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True)
        monkeypatch.setattr(sys, "stdout", file)
        monkeypatch.setattr(sys, "argv", ["cgemig", *arguments])
        with pytest.raises(SystemExit) as stop:
            main()
        assert not stop.value.code and "?ód?" in file.buffer.getvalue().decode("cp1252")


def test_a_kernel_compiles_where_numba_can_keep_no_cache():
    """A function with no file meets the same refusal as a read-only install with no home."""
    assert compiled(eval(compile("lambda x: 2 * x", "nowhere.py", "eval")))(4) == 8


def test_a_draft_lies_beside_its_workbook_and_never_stays(tmp_path, monkeypatch, impatient):
    """So on Windows it takes the rights of that folder."""
    drafts = []

    def refuse(draft, path):
        drafts.append(draft)
        raise PermissionError("Access is denied")

    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(InputError, match="cannot be written"):
        write_book(tmp_path / "book.xlsx", [TableSheet("Sheet", ["a"], [[1]])])
    assert {draft.parent for draft in drafts} == {tmp_path} and not os.listdir(tmp_path)
