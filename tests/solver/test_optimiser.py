"""IPOPT as an optimiser, through each interface that is installed."""

from importlib.util import find_spec

import numpy as np
import pytest

from cgemig.solver.optimiser import Programme, minimise

pytestmark = pytest.mark.parametrize("interface", [*filter(find_spec, ("casadi", "cyipopt"))])


def budget(values):
    """Two goods share a budget of 4, and the first gives three times the utility."""

    def slopes(x):
        return np.array([[-3 / x[0], -1 / x[1]], [1, 1]])

    return Programme(values, slopes, np.zeros(2), np.full(2, 10.0), np.zeros(1), np.full(1, 4.0))


def utility(x):
    return np.array([-3 * np.log(x[0]) - np.log(x[1]), x.sum()])


def test_an_undefined_trial_shortens_the_step(interface, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ipopt.opt").write_text("max_iter 0\n")
    start, trials = np.array([1.0, 1.0]), []

    def values(x):
        """The first trial, wherever it falls, is undefined."""
        if not any(np.array_equal(x, known) for known in (start, *trials)):
            trials.append(x)
        return np.full(2, np.nan) if trials and np.array_equal(x, trials[0]) else utility(x)

    ending = minimise(budget(values), start, interface)
    assert ending.is_optimal
    assert list(trials[1]) == pytest.approx(list((start + trials[0]) / 2))
    assert list(ending.point) == pytest.approx([3, 1], abs=1e-3)
    assert ending.multipliers[0] == pytest.approx(1, abs=1e-3)


def test_an_exception_ends_the_search_and_comes_out(interface):
    def values(x):
        if x[0] > 1:
            raise LookupError
        return utility(x)

    with pytest.raises(LookupError):
        minimise(budget(values), np.array([0.3, 1.0]), interface)
