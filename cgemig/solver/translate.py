"""Pyomo expressions to a `Graph`. An expression object that is used twice is translated once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import sparse

from cgemig.core.arrays import Ints
from cgemig.core.errors import InputError, Place
from cgemig.solver.algebra import NumericConstant, Placeholder, Share, native_numeric_types
from cgemig.solver.algebra import numeric_expr as pyomo
from cgemig.solver.graph import OPERATIONS, Calls, Graph, Sums

SUMS = {pyomo.SumExpression, pyomo.LinearExpression, pyomo.NPV_SumExpression}
NEGATIONS = {pyomo.NegationExpression, pyomo.NPV_NegationExpression}
PRODUCTS = {pyomo.ProductExpression, pyomo.MonomialTermExpression, pyomo.NPV_ProductExpression}
FUNCTIONS = {pyomo.UnaryFunctionExpression, pyomo.NPV_UnaryFunctionExpression}
BINARY = {
    **dict.fromkeys(PRODUCTS, "product"),
    pyomo.DivisionExpression: "division",
    pyomo.NPV_DivisionExpression: "division",
    pyomo.PowExpression: "power",
    pyomo.NPV_PowExpression: "power",
    pyomo.MaxExpression: "maximum",
    Share: "share",
}


def translate(expressions: Sequence[Any], leaves: Mapping[int, int]) -> Graph:
    """`leaves` gives each variable's place among the values, by its id."""
    translator = _Translator(leaves)
    return translator.graph([translator.node(expression) for expression in expressions])


@dataclass
class _Group:
    """A group gathers the nodes of one kind in one layer, as they are found."""

    nodes: list[int] = field(default_factory=list)
    arguments: list[int] = field(default_factory=list)
    weights: list[float] = field(default_factory=list)
    ends: list[int] = field(default_factory=list)
    constants: list[float] = field(default_factory=list)


class _Translator:
    def __init__(self, leaves: Mapping[int, int]) -> None:
        self.leaf_count = len(leaves)
        self.seen = dict(leaves)
        self.depth = [0] * len(leaves)
        self.constants: dict[float, int] = {}
        self.groups: dict[tuple[int, str], _Group] = {}

    def node(self, expression: Any) -> int:
        found = self.seen.get(id(expression))
        if found is not None:
            return found
        kind = expression.__class__
        if kind in native_numeric_types:
            return self._constant(float(expression))
        if kind in SUMS or kind in NEGATIONS:
            found = self._sum(expression)
        elif kind in BINARY:
            found = self._call(BINARY[kind], expression.args)
        elif kind in FUNCTIONS and expression.getname() in OPERATIONS:
            found = self._call(expression.getname(), expression.args)
        elif kind is Placeholder:
            found = self.node(expression.expr)
        elif kind is NumericConstant:  # as a placeholder holds a number
            found = self._constant(float(expression.value))
        else:
            raise InputError.at(
                Place(),
                f"The solver cannot translate {str(expression)[:80]} ({kind.__name__}). Equations "
                "may use the system's own variables, + - * / **, and log, exp, sqrt, sinh, tanh "
                "and atanh.",
            )
        self.seen[id(expression)] = found
        return found

    def _constant(self, value: float) -> int:
        if value not in self.constants:
            self.constants[value] = len(self.depth)
            self.depth.append(0)
        return self.constants[value]

    def _call(self, operation: str, operands: Sequence[Any]) -> int:
        return self._add(operation, [self.node(operand) for operand in operands])[0]

    def _sum(self, expression: Any) -> int:
        sign = -1.0 if expression.__class__ in NEGATIONS else 1.0
        arguments, weights, constant = [], [], 0.0
        seen = self.seen
        for term in expression.args:
            weight = sign
            if term.__class__ in native_numeric_types:
                constant += sign * term
                continue
            if term.__class__ in PRODUCTS:
                first, second = term.args
                if first.__class__ in native_numeric_types:
                    weight, term = sign * first, second
            known = seen.get(id(term))
            arguments.append(self.node(term) if known is None else known)
            weights.append(weight)
        node, group = self._add("sum", arguments)
        group.weights += weights
        group.ends.append(len(group.weights))
        group.constants.append(constant)
        return node

    def _add(self, kind: str, arguments: list[int]) -> tuple[int, _Group]:
        depth = 1 + max(map(self.depth.__getitem__, arguments), default=0)
        group = self.groups.get((depth, kind)) or self.groups.setdefault((depth, kind), _Group())
        group.nodes.append(len(self.depth))
        group.arguments += arguments
        self.depth.append(depth)
        return group.nodes[-1], group

    def graph(self, outputs: list[int]) -> Graph:
        """The nodes are numbered again, so that each group is one slice."""
        ordered = sorted(self.groups.items())
        order = [*range(self.leaf_count), *self.constants.values()]
        start = len(order)
        for _, group in ordered:
            order += group.nodes
        number: Ints = np.argsort(order)
        layers: dict[int, list[Sums | Calls]] = {}
        for (depth, kind), group in ordered:
            if depth not in layers:
                layers[depth], earlier = [], start
            count = len(group.nodes)
            nodes = slice(start, start + count)
            arguments = number[np.array(group.arguments, dtype=np.intp)]
            if kind == "sum":
                weights = sparse.csr_array(
                    (np.array(group.weights), arguments, [0, *group.ends]), shape=(count, earlier)
                )
                layers[depth].append(Sums(nodes, weights, np.array(group.constants)))
            else:
                layers[depth].append(Calls(nodes, kind, arguments.reshape(count, -1).T.copy()))
            start += count
        return Graph(
            self.leaf_count,
            np.array(list(self.constants), dtype=np.float64),
            tuple(tuple(layer) for layer in layers.values()),
            number[np.array(outputs, dtype=np.intp)],
            len(order),
        )
