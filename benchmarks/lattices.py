"""The lattices' speed on one core, beside plain Mesa versions, and their memory at full size.

Our time is that of a whole run, with its set-up and records. Mesa's is that of its steps alone.
Peak memory is read on Linux and macOS.
"""

import math
import os
import subprocess
import sys
import tempfile
import time

import mesa
from mesa.discrete_space import FixedAgent, OrthogonalVonNeumannGrid

from cgemig.agents.lattice import imitation, ising

MESA_STEPS = 10
REPEATS = 5
LARGE_SIDE = math.ceil(math.sqrt(50e6))


class Worker(FixedAgent):
    def __init__(self, model, cell, urban):
        super().__init__(model)
        self.cell, self.urban, self.moving, self.pay = cell, urban, False, 0.0

    def review(self):
        self.moving = self.random.random() < self.model.given.a and self.wants_to_move()

    def move(self):
        self.urban ^= self.moving


class Imitator(Worker):
    def earn(self, market, unemployment):
        if not self.urban:
            self.pay = market.rural_wage
        else:
            self.pay = market.urban_wage if self.random.random() >= unemployment else 0.0

    def wants_to_move(self):
        others = self.cell.neighborhood.agents
        return sum((self.pay > other.pay) - (self.pay < other.pay) for other in others) < 0


class Conformist(Worker):
    def wants_to_move(self):
        given = self.model.given
        pull = sum(1 if other.urban else -1 for other in self.cell.neighborhood.agents)
        utility = (1 if self.urban else -1) * (
            given.k * self.model.market.wage_gap + given.J * pull
        )
        return self.random.random() > 1 / (1 + math.exp(-given.beta * utility))


class MesaLattice(mesa.Model):
    """The same model as a Mesa user would write it: one object for each worker."""

    def __init__(self, given, worker):
        super().__init__(rng=given.seed)
        self.given, self.worker = given, worker
        grid = OrthogonalVonNeumannGrid((given.L, given.L), torus=True, random=self.random)
        for cell in grid.all_cells:
            worker(self, cell, self.random.random() < given.initial_urban_share)
            cell.neighborhood  # noqa: B018 (Mesa finds it on first use; that is set-up, not a step)

    def urban_share(self):
        return sum(worker.urban for worker in self.agents) / len(self.agents)

    def step(self):
        share = self.urban_share()
        if self.worker is Imitator:
            self.market = self.given.market(share, 1 - share)
            self.agents.do("earn", self.market, self.market.unemployment)
        else:
            self.market = self.given.market(share * self.given.L**2, (1 - share) * self.given.L**2)
        self.agents.do("review")
        self.agents.do("move")


MODELS = {"imitation": (imitation, Imitator), "ising": (ising, Conformist)}


def cpu_seconds(work):
    started = time.process_time()
    work()
    return time.process_time() - started


def speed(module, worker):
    given = module.Parameters(L=500)
    seconds = sorted(cpu_seconds(lambda: module.simulate(given)) for _ in range(REPEATS))
    model = MesaLattice(given, worker)
    mesa_seconds = sum(cpu_seconds(model.step) for _ in range(MESA_STEPS))
    return {
        "agent_steps_a_second": given.L**2 * given.steps / seconds[REPEATS // 2],
        "mesa_agent_steps_a_second": given.L**2 * MESA_STEPS / mesa_seconds,
        # These two show that the same model was timed.
        "urban_share": float(module.simulate(given).series["urban_share"][MESA_STEPS]),
        "mesa_urban_share": model.urban_share(),
    }


def memory(name):
    """The whole command, with its report, in a process of its own."""
    command = [sys.executable, "-m", "cgemig", "abm", name, f"--set=L={LARGE_SIDE}", "--json"]
    with tempfile.TemporaryDirectory() as folder:
        child = subprocess.Popen([*command, "--out", folder], stdout=subprocess.DEVNULL)
        _, status, used = os.wait4(child.pid, 0)
    if status:
        raise RuntimeError(f"`{' '.join(command)}` failed.")
    return {
        "large_gigabytes": used.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9,
        "large_seconds": used.ru_utime + used.ru_stime,
    }


def figures():
    # Memory comes first: a child's peak would count what this process holds for Mesa.
    found = {name: memory(name) for name in MODELS}
    for name, own in found.items():
        own |= speed(*MODELS[name])
        own["times_mesa"] = own["agent_steps_a_second"] / own["mesa_agent_steps_a_second"]
    return found
