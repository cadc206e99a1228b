"""Imports are the largest part of a rerun, so NumPy is loaded with no more than a run uses."""

import os
import sys
from importlib.util import LazyLoader, find_spec, module_from_spec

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
