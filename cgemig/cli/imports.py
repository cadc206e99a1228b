"""Imports are the largest part of a rerun, so those that it never uses are put off."""

import sys
from importlib.util import LazyLoader, find_spec, module_from_spec

import numpy

UNUSED = ("f2py", "testing")


def put_off_unused_numpy() -> None:
    """SciPy names every part of NumPy, and so loads them all. These now load when first used."""
    for part in UNUSED:
        if f"numpy.{part}" not in sys.modules and (spec := find_spec(f"numpy.{part}")):
            assert spec.loader
            spec.loader = LazyLoader(spec.loader)
            sys.modules[spec.name] = module = module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(numpy, part, module)
