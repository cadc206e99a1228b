"""Imports are the largest part of a rerun, so libraries load no more than a run uses."""

import os
import sys
from importlib.util import LazyLoader, find_spec, module_from_spec
from types import ModuleType

UNUSED = ("f2py", "testing")


def load_numpy_lightly() -> None:
    """SciPy names every part of NumPy, and so loads them all. Some now load when first used."""
    # A job uses one thread, and the others would only spin while the imports go on.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    import numpy

    for part in UNUSED:
        if f"numpy.{part}" not in sys.modules and (spec := find_spec(f"numpy.{part}")):
            assert spec.loader
            spec.loader = LazyLoader(spec.loader)
            sys.modules[spec.name] = module = module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(numpy, part, module)


def leave_out_cyipopts_wrapper() -> None:
    """cyipopt loads all of scipy.optimize for `minimize_ipopt`, which no command calls."""
    wrapper = "cyipopt.scipy_interface"
    sys.modules.setdefault(wrapper, ModuleType(wrapper))
