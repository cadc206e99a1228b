"""A Pyomo model in which each equation names the variable that it determines."""

import inspect
from bisect import bisect_right
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from cgemig.core.arrays import Flags, Floats, Ints
from cgemig.core.errors import InputError, Place
from cgemig.core.garbage import without_garbage_collection
from cgemig.solver.algebra import ConcreteModel, Constraint, EqualityExpression, Var, log
from cgemig.solver.graph import Graph
from cgemig.solver.translate import translate

Expression = Any  # a Pyomo expression or a number
Relation = Any  # left == right
Rule = Callable[..., Relation]
Key = Hashable  # a name, a tuple of names, or None for a scalar


def label(name: str, key: Key) -> str:
    if key is None:
        return name
    return f"{name}[{', '.join(map(str, key)) if isinstance(key, tuple) else key}]"


class Variables:
    """A named block of Pyomo variables: `block[key]`, or `block()` for a scalar."""

    def __init__(self, name: str, data: dict[Key, Any], first: int, positive: bool) -> None:
        self.name = name
        self.keys: tuple[Any, ...] = tuple(data)
        self.positive = positive
        self.leaves = slice(first, first + len(data))  # their place in the vector of all values
        self._data = data
        self._leaf = {key: first + i for i, key in enumerate(data)}

    def __getitem__(self, key: Key) -> Expression:
        return self._data[key]

    def __call__(self) -> Expression:
        return self._data[None]

    def __contains__(self, key: Key) -> bool:
        return key in self._data

    def __iter__(self) -> Iterator[Any]:
        return iter(self.keys)

    def __len__(self) -> int:
        return len(self.keys)

    def get(self, key: Key, otherwise: Expression = 0.0) -> Expression:
        return self._data.get(key, otherwise)

    def leaf(self, key: Key = None) -> int:
        return self._leaf[key]


@dataclass(frozen=True, eq=False)
class Equations:
    name: str
    keys: tuple[Key, ...]
    determines: Variables
    rule: Rule

    @property
    def meaning(self) -> str:
        return inspect.getdoc(self.rule) or ""


class SquareSystem:
    """Variables are solved for. Exogenous values are fixed, until a closure says otherwise."""

    def __init__(self) -> None:
        self.pyomo = ConcreteModel()
        self.blocks: dict[str, Variables] = {}
        self.equations: list[Equations] = []
        self._leaves: list[Any] = []
        self._residuals: list[Expression] = []

    def variable(
        self,
        name: str,
        keys: Iterable[Key] = (None,),
        *,
        start: float | Mapping[Any, float] = 1.0,
        positive: bool = True,
    ) -> Variables:
        """A positive variable is solved in logarithms, so it cannot turn negative."""
        if name in self.blocks:
            raise InputError.at(Place(), f"there is already a variable called {name}.")
        keys = tuple(keys)
        component = Var(range(len(keys)))
        self.pyomo.add_component(f"var_{name}", component)
        data = dict(zip(keys, component.values(), strict=True))
        for key, variable in data.items():
            value = start if isinstance(start, int | float) else start[key]
            variable.set_value(float(value), skip_validation=True)
        self.blocks[name] = Variables(name, data, len(self._leaves), positive)
        self._leaves += data.values()
        return self.blocks[name]

    def exogenous(
        self,
        name: str,
        keys: Iterable[Key] = (None,),
        *,
        value: float | Mapping[Any, float] = 1.0,
        positive: bool = False,
    ) -> Variables:
        block = self.variable(name, keys, start=value, positive=positive)
        for key in block:
            block[key].fixed = True
        return block

    def equation(
        self,
        keys: Iterable[Key] | None = None,
        *,
        determines: Variables,
        relative: bool | None = None,
    ) -> Callable[[Rule], Rule]:
        """Adds `rule(key)` for each key, by default those of the variable that it determines.

        The residual is log(left / right) for a positive variable, and left - right for a signed
        one, which the rule should scale to about 1. `relative` overrides that choice.
        """
        index = tuple(determines if keys is None else keys)
        in_logs = determines.positive if relative is None else relative

        def add(rule: Rule) -> Rule:
            if strays := [key for key in index if key not in determines]:
                raise InputError.at(
                    Place(rule.__name__), f"there is no {label(determines.name, strays[0])}."
                )
            residuals = []
            for key in index:
                arguments = () if key is None else key if isinstance(key, tuple) else (key,)
                relation = rule(*arguments)
                if not isinstance(relation, EqualityExpression):
                    raise InputError.at(
                        Place(label(rule.__name__, key)),
                        "an equation must return left == right, with a variable in it.",
                    )
                left, right = relation.args
                residuals.append(log(left / right) if in_logs else left - right)
            self.pyomo.add_component(
                f"eq_{len(self.equations)}_{rule.__name__}",
                Constraint(range(len(index)), rule=lambda _, i: residuals[i] == 0),
            )
            self.equations.append(Equations(rule.__name__, index, determines, rule))
            self._residuals += residuals
            return rule

        return add

    def graph_of(self, expressions: Sequence[Expression]) -> Graph:
        """Other expressions in this system's variables, ready to evaluate."""
        with without_garbage_collection():
            return translate(expressions, self._leaves)

    def translate(self) -> "Translated":
        blocks = tuple(self.blocks.values())
        determined = [e.determines.leaf(key) for e in self.equations for key in e.keys]
        return Translated(
            graph=self.graph_of(self._residuals),
            start=np.array([leaf.value for leaf in self._leaves], dtype=np.float64),
            free=np.array([not leaf.fixed for leaf in self._leaves], dtype=np.bool_),
            positive=np.repeat([b.positive for b in blocks], [len(b) for b in blocks]),
            determined=np.array(determined, dtype=np.intp),
            blocks=blocks,
            equations=tuple(self.equations),
        )


@dataclass(frozen=True, eq=False)
class Translated:
    """The system as numbers. `start`, `free` and `positive` have an entry for each leaf."""

    graph: Graph
    start: Floats
    free: Flags
    positive: Flags
    determined: Ints  # for each equation, its variable
    blocks: tuple[Variables, ...]
    equations: tuple[Equations, ...]

    def leaf_name(self, leaf: int) -> str:
        block = self.blocks[bisect_right([block.leaves.stop for block in self.blocks], leaf)]
        return label(block.name, block.keys[leaf - block.leaves.start])

    def equation_name(self, row: int) -> str:
        for equations in self.equations:
            if row < len(equations.keys):
                return label(equations.name, equations.keys[row])
            row -= len(equations.keys)
        raise IndexError(row)
