"""Expressions as a layered graph, evaluated and differentiated with a few array operations.

A node depends only on nodes in earlier layers. All nodes of one kind in a layer are evaluated in
one NumPy call, and the exact Jacobian is the chain rule: one sparse product for each layer.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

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


class _Rows:
    """A sparse matrix that grows at its end. Stacking would copy all of it for each layer."""

    def __init__(self, width: int) -> None:
        self._width = width
        self._starts: Ints = np.zeros(1, dtype=np.intp)
        self._columns: Ints = np.zeros(0, dtype=np.intp)
        self._entries: Floats = np.zeros(0)

    def extend(self, rows: Sparse) -> None:
        filled, needed = self._starts[-1], self._starts[-1] + rows.nnz
        if needed > len(self._entries):
            self._columns = _lengthened(self._columns[:filled], 2 * needed)
            self._entries = _lengthened(self._entries[:filled], 2 * needed)
        self._columns[filled:needed], self._entries[filled:needed] = rows.indices, rows.data
        self._starts = np.concatenate([self._starts, filled + rows.indptr[1:]])

    def matrix(self) -> Sparse:
        filled = slice(self._starts[-1])
        return sparse.csr_array(
            (self._entries[filled], self._columns[filled], self._starts),
            shape=(len(self._starts) - 1, self._width),
        )


def _lengthened(array: Any, length: int) -> Any:
    longer = np.empty(length, array.dtype)
    longer[: len(array)] = array
    return longer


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
        found = _Rows(seed.shape[1])
        found.extend(seed)
        found.extend(sparse.csr_array((len(self.constants), seed.shape[1])))
        with np.errstate(all="ignore"):
            for layer in self.layers:
                known = found.matrix()
                for group in layer:
                    found.extend(group.slopes(values, known.shape[0]) @ known)
        return found.matrix()[self.outputs]

    def _nodes(self, leaves: Floats) -> Floats:
        values = np.empty(self.node_count)
        values[: self.leaf_count] = leaves[: self.leaf_count]
        values[self.leaf_count : self.leaf_count + len(self.constants)] = self.constants
        with np.errstate(all="ignore"):
            for layer in self.layers:
                for group in layer:
                    group.evaluate(values)
        return values
