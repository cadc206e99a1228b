"""The parts of Pyomo that equations are written with. Import them from here.

Where Pyomo finds SciPy loaded it imports scipy.stats, which nothing here uses and which takes
longer than solving twenty years. So SciPy is out of sight while Pyomo loads; Pyomo still imports
those parts when it needs them.
"""

# ruff: noqa: E402
import sys

import scipy

del sys.modules["scipy"]
try:
    import pyomo.common.dependencies  # noqa: F401
finally:
    sys.modules["scipy"] = scipy

from pyomo.core import ConcreteModel, Constraint, Var, atanh, exp, log, sinh, value
from pyomo.core.expr import numeric_expr
from pyomo.core.expr.numeric_expr import SumExpression
from pyomo.core.expr.numvalue import native_numeric_types
from pyomo.core.expr.relational_expr import EqualityExpression

__all__ = [
    "ConcreteModel",
    "Constraint",
    "EqualityExpression",
    "SumExpression",
    "Var",
    "atanh",
    "exp",
    "log",
    "native_numeric_types",
    "numeric_expr",
    "sinh",
    "value",
]
