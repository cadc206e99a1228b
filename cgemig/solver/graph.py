"""Expressions as a layered graph, evaluated and differentiated with a few array operations.

A node depends only on nodes in earlier layers. All nodes of one kind in a layer are evaluated in
one NumPy call, and the exact Jacobian is the chain rule: one sparse product for each layer.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from cgemig.core.arrays import Floats, Ints, Sparse


@dataclass(frozen=True)
class Operation:
    """`slopes` takes the result and the arguments, and gives one derivative for each argument."""

    value: Callable[..., Floats]
    slopes: Callable[..., tuple[Floats, ...]]


def _power_slopes(y: Floats, base: Floats, exponent: Floats) -> tuple[Floats, Floats]:
    return exponent * base ** (exponent - 1), y * np.log(np.where(base > 0, base, 1.0))


OPERATIONS = {
    "product": Operation(np.multiply, lambda y, a, b: (b, a)),
    "division": Operation(np.divide, lambda y, a, b: (1 / b, -y / b)),
    "power": Operation(np.power, _power_slopes),
    "log": Operation(np.log, lambda y, a: (1 / a,)),
    "exp": Operation(np.exp, lambda y, a: (y,)),
    "sqrt": Operation(np.sqrt, lambda y, a: (0.5 / y,)),
    "sinh": Operation(np.sinh, lambda y, a: (np.cosh(a),)),
    "tanh": Operation(np.tanh, lambda y, a: (1 - y * y,)),
    "atanh": Operation(np.arctanh, lambda y, a: (1 / (1 - a * a),)),
}


@dataclass(frozen=True, eq=False)
class Sums:
    """Nodes that are weighted sums of earlier ones."""

    nodes: slice
    weights: Sparse
    constants: Floats

    def evaluate(self, values: Floats) -> None:
        values[self.nodes] = self.weights @ values[: self.weights.shape[1]] + self.constants

    def slopes(self, values: Floats | None, earlier: int) -> Sparse:
        return self.weights if values is not None else abs(self.weights)


@dataclass(frozen=True, eq=False)
class Calls:
    """Nodes that apply one operation to earlier ones."""

    nodes: slice
    operation: str
    arguments: Ints  # a row for each argument

    def evaluate(self, values: Floats) -> None:
        values[self.nodes] = OPERATIONS[self.operation].value(*values[self.arguments])

    def slopes(self, values: Floats | None, earlier: int) -> Sparse:
        arity, count = self.arguments.shape
        if values is None:
            slopes = np.ones(arity * count)
        else:
            by_argument = OPERATIONS[self.operation].slopes(
                values[self.nodes], *values[self.arguments]
            )
            slopes = np.column_stack(by_argument).ravel()
        starts = np.arange(0, arity * count + 1, arity)
        return sparse.csr_array((slopes, self.arguments.T.ravel(), starts), shape=(count, earlier))


@dataclass(frozen=True, eq=False)
class Graph:
    """Nodes are numbered: the leaves (variables and parameters), the constants, then the layers."""

    leaf_count: int
    constants: Floats
    layers: tuple[tuple[Sums | Calls, ...], ...]
    outputs: Ints
    node_count: int

    def evaluate(self, leaves: Floats) -> Floats:
        """The outputs. One that is undefined at these values is NaN."""
        return self._nodes(leaves)[self.outputs]

    def jacobian(self, leaves: Floats | None, seed: Sparse) -> Sparse:
        """The outputs' derivatives, given the leaves' derivatives in `seed`.

        With no leaves it gives the pattern: a positive entry wherever a derivative may be nonzero.
        """
        values = None if leaves is None else self._nodes(leaves)
        of_constants = sparse.csr_array((len(self.constants), seed.shape[1]))
        known = sparse.vstack([seed, of_constants], format="csr")
        with np.errstate(all="ignore"):
            for layer in self.layers:
                found = [group.slopes(values, known.shape[0]) @ known for group in layer]
                known = sparse.vstack([known, *found], format="csr")
        return known[self.outputs]

    def _nodes(self, leaves: Floats) -> Floats:
        values = np.empty(self.node_count)
        values[: self.leaf_count] = leaves[: self.leaf_count]
        values[self.leaf_count : self.leaf_count + len(self.constants)] = self.constants
        with np.errstate(all="ignore"):
            for layer in self.layers:
                for group in layer:
                    group.evaluate(values)
        return values
