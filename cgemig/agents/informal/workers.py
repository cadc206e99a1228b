"""Workers on the informal model's lattice revise their choices, and are hired or dismissed."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from cgemig.agents.informal.rule import NEIGHBOURS
from cgemig.agents.lattice.torus import PICTURE_SIDE, around
from cgemig.core.arrays import Floats, Ints

STATES = ("rural", "informal", "unemployed", "employed")  # the last two are the modern sector
RURAL, INFORMAL, UNEMPLOYED, EMPLOYED = range(4)
PREFERRED, OTHER = range(2)

# A worker's company is one small number: 9 x modern neighbours + informal neighbours, at most 72.
_BASE = NEIGHBOURS + 1
_COMPANY_CODE = np.array([0, 1, _BASE, _BASE], dtype=np.uint8)
_MODERN, _INFORMAL = np.divmod(np.arange(_BASE * NEIGHBOURS + 1), _BASE)
COMPANY_SHARES = np.array([NEIGHBOURS - _INFORMAL - _MODERN, _INFORMAL, _MODERN]) / NEIGHBOURS


def _lowest(lots: Floats, number: int) -> Ints:
    """These are the places of the lowest lots. Most lots are too high to be worth ranking."""
    ranked = np.flatnonzero(lots < (number + 5 * number**0.5 + 5) / lots.size)
    if ranked.size <= number:
        ranked = np.arange(lots.size)
    return ranked[lots[ranked].argpartition(number)[:number]]


class Workforce:
    """Firms hire these workers and dismiss them, here and in each labour market of the CGE."""

    def __init__(
        self, state: NDArray[Any], kind: NDArray[Any], random: np.random.Generator
    ) -> None:
        self.state = state.astype(np.uint8).ravel()
        self.kind = kind.ravel()
        self.random = random
        self.counts = self._count(self.state, self.kind)  # by state and kind
        self._of_kind = (self.kind == PREFERRED, self.kind == OTHER)

    def staff(self, jobs: int, eta: float) -> None:
        """Firms dismiss or hire until `jobs` are held, or no townsperson is left to hire."""
        vacancies = jobs - int(self.counts[EMPLOYED].sum())
        if vacancies < 0:
            self.shift(-vacancies, EMPLOYED, UNEMPLOYED)
            return
        for kind in (PREFERRED, OTHER):
            if vacancies:
                vacancies -= self._hire_applicants(vacancies, kind, eta)
        for kind in (PREFERRED, OTHER):  # what is left goes to informal workers who did not apply
            hired = min(vacancies, int(self.counts[INFORMAL, kind]))
            self._transfer(hired, kind, INFORMAL, EMPLOYED)
            vacancies -= hired

    def shift(self, number: int, source: int, target: int) -> None:
        """Up to that many workers, picked at random whatever their kind, change state."""
        preferred, other = self.counts[source].tolist()
        number = min(number, preferred + other)
        first = self._drawn_from_first(preferred, other, number)
        self._transfer(first, PREFERRED, source, target)
        self._transfer(number - first, OTHER, source, target)

    def _hire_applicants(self, vacancies: int, kind: int, eta: float) -> int:
        """All the unemployed apply, and each informal worker with chance `eta`."""
        unemployed = int(self.counts[UNEMPLOYED, kind])
        informal = int(self.random.binomial(self.counts[INFORMAL, kind], eta))
        hired = min(vacancies, unemployed + informal)
        were_unemployed = self._drawn_from_first(unemployed, informal, hired)
        self._transfer(were_unemployed, kind, UNEMPLOYED, EMPLOYED)
        self._transfer(hired - were_unemployed, kind, INFORMAL, EMPLOYED)
        return hired

    def _drawn_from_first(self, first: int, second: int, drawn: int) -> int:
        """So many of `drawn` people, picked at random from two groups, come from the first."""
        return int(self.random.hypergeometric(first, second, drawn)) if drawn else 0

    def _transfer(self, number: int, kind: int, source: int, target: int) -> None:
        """That many workers of a kind, picked at random, move from one state to another."""
        if number:
            pool = np.flatnonzero((self.state == source) & self._of_kind[kind])
            if number < pool.size:
                pool = pool[_lowest(self.random.random(pool.size), number)]
            self.state[pool] = target
            self.counts[source, kind] -= number
            self.counts[target, kind] += number

    @staticmethod
    def _count(state: NDArray[np.uint8], kind: NDArray[Any]) -> Ints:
        return np.bincount(2 * state + kind, minlength=2 * len(STATES)).reshape(-1, 2)


class Workers(Workforce):
    """Each cell of a square torus has one worker, who changes state but never cell or kind."""

    def __init__(self, state: Ints, kind: Ints, random: np.random.Generator) -> None:
        super().__init__(state, kind, random)
        self.side = len(state)

    def revise(self, chances: Floats, activity: float) -> None:
        """Active workers draw a sector from `chances`, indexed by sector, kind and company."""
        draws = self.random.random(self.state.size)
        active = np.flatnonzero(draws < activity)
        draws = draws[active] / activity  # uniform again among the active
        before, kind = self.state[active], self.kind[active]
        case = kind * chances.shape[2] + self._company().take(active)
        rural, informal = chances[0].take(case), chances[1].take(case)
        modern = draws >= rural + informal
        keeps_job = modern & (before == EMPLOYED)
        after = (draws >= rural).astype(np.uint8) + modern + keeps_job
        self.state[active] = after
        self.counts += self._count(after, kind) - self._count(before, kind)

    def picture(self) -> NDArray[np.uint8]:
        return self.state.reshape(self.side, self.side)[:PICTURE_SIDE, :PICTURE_SIDE].copy()

    def clustering(self) -> float:
        """Clustering is the share of neighbours in one's own sector, less that of a random mix."""
        sector = np.minimum(self.state, UNEMPLOYED)
        shares = np.bincount(sector) / sector.size
        return float(COMPANY_SHARES[sector, self._company()].mean() - shares @ shares)

    def _company(self) -> NDArray[np.uint8]:
        own = _COMPANY_CODE.take(self.state).reshape(self.side, self.side)
        company: NDArray[np.uint8] = np.add.reduce(around(own, NEIGHBOURS), dtype=np.uint8)
        return company.ravel()
