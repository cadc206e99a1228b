import multiprocessing
import os
import socket
import subprocess
import sys
import threading
import time
from contextlib import ExitStack
from pathlib import Path

import pytest

from cgemig import InputError, load
from cgemig.core.errors import Place
from cgemig.parallel import cluster
from cgemig.parallel.cluster import WorkersLost
from cgemig.parallel.workers import PATIENCE, Workers


def until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_other_processes_take_over_when_work_is_slow(monkeypatch):
    def process(seconds):
        time.sleep(seconds)
        return os.getpid()

    monkeypatch.setattr("loky.cpu_count", lambda: 2)
    first, *rest = Workers().map(process, [PATIENCE, 0, 0])
    assert first == os.getpid() and first not in rest
    kept = {child.pid for child in multiprocessing.active_children()}
    assert set(Workers(2).map(process, [0, 0])) <= kept


def test_an_error_or_a_crash_in_another_process_is_explained():
    def refuse(seconds):
        time.sleep(seconds)
        raise InputError.at(Place("book.xlsx", "Shocks", "B2"), "no.")

    started = time.monotonic()
    with pytest.raises(InputError, match="sheet Shocks, cell B2: no"):
        Workers(2).map(refuse, [100, 0])
    assert time.monotonic() - started < 100, "the other task was stopped"
    with pytest.raises(WorkersLost, match="fewer --cores"):
        Workers(2).map(os._exit, [1, 1])
    assert Workers(2).map(abs, [-1, -2]) == [1, 2]


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import time\nfrom cgemig.parallel.workers import Workers\nprint('once')\n"
        "print(Workers(2).map(lambda x: time.sleep(0.05) or x * x, range(4)))"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=120)
    assert (done.stdout, done.stderr) == ("once\n[0, 1, 4, 9]\n", "")


def test_several_scenarios_give_what_each_gives_alone(cgemig, scenario):
    scenario("mobile", [("migration_rate", None, "multiply", 3)], theta=0.2)
    assert cgemig("scenario", "--all", "--cores", 2).status == 0
    assert len(list(Path("reports").glob("comparison_*boost*mobile*/report.html"))) == 1
    for name in ("boost", "mobile"):
        assert cgemig("scenario", name, "--out", name).status == 0
        together, alone = (Path(folder, name, "results.csv") for folder in ("reports", name))
        assert together.read_text() == alone.read_text()


def test_every_fault_of_every_scenario_is_named_before_any_run(cgemig, scenario, walks):
    scenario("first", [("productivty", None, "percent", 1)])
    scenario("second", [("productivity", "mil", "percent", 1)], numeraire="gold")
    outcome = cgemig("scenario", "boost", "first", "second", "absent")
    assert outcome.status == 2 and not walks and not Path("reports").exists()
    assert all(word in outcome.err for word in ("productivty", '"mil"', "gold", "absent"))


def test_one_with_no_solution_stops_no_other_and_spoils_no_report(cgemig, scenario):
    scenario("exodus", [("migration_rate", None, "set", 2, "rate")])
    command = ("scenario", "boost", "exodus", "--cores", 1)
    assert cgemig(*command).status == 0
    both = "comparison_boost+exodus"
    records = {name: Path("reports", name, "run.json") for name in ("boost", "exodus", both)}
    before = {name: record.read_text() for name, record in records.items()}
    compared = {file: file.read_bytes() for file in Path("reports", both, "tables").iterdir()}
    scenario("exodus", [("migration_rate", None, "set", 95)])
    outcome = cgemig(*command, "--set", "growth=2")
    assert outcome.status == 3 and "exodus has no solution" in outcome.err
    changed = [name for name in records if records[name].read_text() != before[name]]
    assert changed == ["boost", both]
    assert "boost has been run again" in records[both].read_text()
    assert compared and all(file.read_bytes() == content for file, content in compared.items())


@pytest.fixture
def scheduler(tmp_path_factory):
    """A real one on loopback. Its `start_worker` starts a process in a folder with no inputs."""
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    options["scheduler_kwargs"] = {"dashboard": False}
    with ExitStack() as stack:
        started = distributed.LocalCluster(n_workers=0, processes=True, silence_logs=100, **options)
        stack.enter_context(started)

        def start_worker():
            command = [
                sys.executable,
                "-m",
                "distributed.cli.dask_worker",
                started.scheduler_address,
            ]
            command += ["--host=127.0.0.1", "--dashboard-address=127.0.0.1:0", "--no-nanny"]
            command += ["--nthreads=2"]  # as by Dask's default; they must not share a model
            folder = tmp_path_factory.mktemp("worker")
            worker = subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL)
            stack.callback(worker.wait)
            stack.callback(worker.kill)
            return worker

        started.start_worker = start_worker
        yield started


def test_a_cluster_that_loses_a_worker_gives_the_local_numbers(
    cgemig, scenario, scheduler, walks, monkeypatch
):
    command = ("scenario", "boost", "--set", "migration=ising", "--set", "runs=16")
    assert cgemig(*command, "--cores", 1, "--out", "local").status == 0
    workers, state = [scheduler.start_worker() for _ in range(2)], scheduler.scheduler
    until(lambda: len(state.workers) == 2)
    unfinished = []

    def kill_one_midway():
        until(lambda: len(list(Path("reports").glob(".cgemig-cache/*"))) >= 7)
        busiest = max(list(state.workers.values()), key=lambda worker: len(worker.processing))
        unfinished.append(len(busiest.processing))
        next(worker for worker in workers if worker.pid == busiest.pid).kill()

    killer = threading.Thread(target=kill_one_midway, daemon=True)
    killer.start()
    walks.clear()
    outcome = cgemig(*command, "--cluster", scheduler.scheduler_address)
    assert outcome.status == 0, outcome.err
    killer.join()
    assert unfinished[0] > 0 and walks.count("boost") == 1
    assert sorted(worker.poll() is None for worker in workers) == [False, True]
    assert Path("reports/boost/runs.csv").read_text() == Path("local/boost/runs.csv").read_text()

    many = load("boost").set(migration="ising", runs=3, seed=7)
    checked = cluster._checked
    monkeypatch.setattr(cluster, "_checked", lambda run, digest: checked(run, "another version's"))
    with pytest.raises(WorkersLost, match="another version"):
        many.run(cluster=scheduler.scheduler_address)


def test_a_scheduler_with_no_workers_is_named(cgemig, scenario, scheduler, monkeypatch):
    monkeypatch.setattr(cluster, "SECONDS_FOR_A_WORKER", 0.2)
    outcome = cgemig("scenario", "boost", "--cluster", scheduler.scheduler_address)
    assert outcome.status == 2 and "has no workers" in outcome.err


@pytest.mark.parametrize("listens", [False, True])
def test_an_address_that_does_not_answer_is_named(cgemig, scenario, monkeypatch, walks, listens):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "SECONDS_TO_ANSWER", 0.3)
    with socket.socket() as port:
        port.bind(("127.0.0.1", 0))
        if listens:
            port.listen()
        address = f"tcp://127.0.0.1:{port.getsockname()[1]}"
        outcome = cgemig("sweep", "boost", "--vary", "gain=1,2", "--cluster", address)
    assert outcome.status == 2 and f"--cluster {address}: no Dask scheduler" in outcome.err
    assert not walks and not Path("reports").exists()


def test_a_cluster_without_dask_says_what_to_install(cgemig, scenario, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    outcome = cgemig("scenario", "boost", "--cluster", "tcp://127.0.0.1:0")
    assert outcome.status == 2 and "pip install" in outcome.err


def test_a_command_that_used_other_processes_ends_quietly(tmp_path):
    options = ["--set", "runs=4", "--set", "L=20", "--cores", "2", "--out", tmp_path]
    command = [sys.executable, "-m", "cgemig", "abm", "ising", *options]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    said = [line for line in done.stderr.splitlines() if not line.endswith(" Running ising")]
    assert (done.returncode, said) == (0, [])
