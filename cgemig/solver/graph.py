"""Expressions as a layered graph, evaluated and differentiated with a few array operations.

A node depends only on nodes in earlier layers. All nodes of one kind in a layer are evaluated in
one NumPy call, and exact derivatives are the chain rule: one sparse product for each layer.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from cgemig.core.arrays import Flags, Floats, Ints, Sparse, ratio

ENTRIES_A_NODE = 24  # of the Jacobian; room for more is made if need be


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
    "share": Operation(ratio, lambda y, a, b: (ratio(1.0, b), ratio(-y, b))),
    "maximum": Operation(
        np.maximum, lambda y, a, b: (np.heaviside(a - b, 1), np.heaviside(b - a, 0))
    ),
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
    """These nodes are weighted sums of earlier ones."""

    nodes: slice
    weights: Sparse
    constants: Floats

    def evaluate(self, values: Floats) -> None:
        values[self.nodes] = self.weights @ values[: self.weights.shape[1]] + self.constants

    def slopes(self, values: Floats | None, earlier: int) -> Sparse:
        return self.weights if values is not None else abs(self.weights)

    def read_by(self, chosen: Flags) -> Ints:
        return np.asarray(self.weights[chosen].indices)

    def only(self, chosen: Flags, nodes: slice, number: Ints, earlier: int) -> "Sums":
        rows = self.weights[chosen]
        entries = rows.data, number[rows.indices].astype(np.int32), rows.indptr.astype(np.int32)
        weights = sparse.csr_array(entries, shape=(rows.shape[0], earlier))
        return Sums(nodes, weights, self.constants[chosen])


@dataclass(frozen=True, eq=False)
class Calls:
    """These nodes apply one operation to earlier ones."""

    nodes: slice
    operation: str
    arguments: Ints  # a row for each argument

    def evaluate(self, values: Floats) -> None:
        arguments = (values.take(row) for row in self.arguments)
        values[self.nodes] = OPERATIONS[self.operation].value(*arguments)

    def slopes(self, values: Floats | None, earlier: int) -> Sparse:
        arity, count = self.arguments.shape
        if values is None:
            slopes = np.ones(arity * count)
        else:
            by_argument = OPERATIONS[self.operation].slopes(
                values[self.nodes], *values[self.arguments]
            )
            slopes = np.column_stack(by_argument).ravel()
        return sparse.csr_array((slopes, *self._places), shape=(count, earlier))

    @cached_property
    def _places(self) -> tuple[Sparse, Sparse]:
        arity, count = self.arguments.shape
        starts = np.arange(0, arity * count + 1, arity, dtype=np.int32)
        return self.arguments.T.astype(np.int32).ravel(), starts

    def read_by(self, chosen: Flags) -> Ints:
        return self.arguments[:, chosen]

    def only(self, chosen: Flags, nodes: slice, number: Ints, earlier: int) -> "Calls":
        return Calls(nodes, self.operation, number[self.arguments.compress(chosen, axis=1)])


class _Rows:
    """This sparse matrix grows at its end. Stacking would copy all of it for each layer."""

    def __init__(self, height: int, width: int) -> None:
        self._height, self._width = 0, width
        self._starts = np.zeros(height + 1, dtype=np.int32)
        # Memory that is never written to costs nothing, and copying to a larger place costs much.
        self._columns = np.empty(ENTRIES_A_NODE * height, dtype=np.int32)
        self._entries = np.empty(ENTRIES_A_NODE * height)

    def extend(self, rows: Sparse) -> None:
        filled = int(self._starts[self._height])
        needed, height = filled + rows.nnz, self._height + rows.shape[0]
        if needed > len(self._entries):
            self._columns = np.resize(self._columns, 2 * needed)
            self._entries = np.resize(self._entries, 2 * needed)
        self._columns[filled:needed], self._entries[filled:needed] = rows.indices, rows.data
        self._starts[self._height + 1 : height + 1] = filled + rows.indptr[1:]
        self._height = height

    def matrix(self) -> Sparse:
        # SciPy's constructor would copy arrays that are views of much longer ones.
        matrix = sparse.csr_array((self._height, self._width))
        filled = slice(self._starts[self._height])
        matrix.data, matrix.indices = self._entries[filled], self._columns[filled]
        matrix.indptr = self._starts[: self._height + 1]
        return matrix


@dataclass(frozen=True, eq=False)
class Graph:
    """Nodes are numbered: the leaves (variables and parameters), the constants, then the layers."""

    leaf_count: int
    constants: Floats
    layers: tuple[tuple[Sums | Calls, ...], ...]
    outputs: Ints
    node_count: int

    def evaluate(self, leaves: Floats) -> Floats:
        """This gives the outputs. One that is undefined at these values is NaN."""
        return self._nodes(leaves)[self.outputs]

    def jacobian(self, leaves: Floats | None, seed: Sparse) -> Sparse:
        """The leaves' derivatives in `seed` give those of the outputs.

        With no leaves it gives the pattern: a positive entry wherever a derivative may be nonzero.
        """
        values = None if leaves is None else self._nodes(leaves)
        found = _Rows(self.node_count, seed.shape[1])
        found.extend(seed)
        found.extend(sparse.csr_array((len(self.constants), seed.shape[1])))
        with np.errstate(all="ignore"):
            for layer in self.layers:
                known = found.matrix()
                for group in layer:
                    found.extend(group.slopes(values, known.shape[0]) @ known)
        return found.matrix()[self.outputs]

    def gradient(self, leaves: Floats) -> Floats:
        """The gradient has a row for each output, of which there should be few."""
        return Slopes(self, leaves).backward(np.eye(len(self.outputs))).T

    def leaves_read(self) -> Ints:
        return np.flatnonzero(self._needed(slice(None))[: self.leaf_count])

    def _needed(self, outputs: slice | Ints) -> Flags:
        needed = np.zeros(self.node_count, dtype=np.bool_)
        needed[self.outputs[outputs]] = True
        for layer in reversed(self.layers):
            for group in layer:
                needed[group.read_by(needed[group.nodes])] = True
        return needed

    def only(self, outputs: slice | Ints) -> "Graph":
        """This gives some of the outputs, and leaves out the nodes that they do not need."""
        count, needed = self.leaf_count + len(self.constants), self._needed(outputs)
        needed[:count] = True
        number, layers = np.cumsum(needed) - 1, []
        for layer in self.layers:
            earlier, groups = count, []
            for group in layer:
                if size := int(needed[group.nodes].sum()):
                    nodes = slice(count, count + size)
                    groups.append(group.only(needed[group.nodes], nodes, number, earlier))
                    count += size
            if groups:
                layers.append(tuple(groups))
        kept = number[self.outputs[outputs]]
        return Graph(self.leaf_count, self.constants, tuple(layers), kept, count)

    def _nodes(self, leaves: Floats) -> Floats:
        values = np.empty(self.node_count)
        values[: self.leaf_count] = leaves[: self.leaf_count]
        values[self.leaf_count : self.leaf_count + len(self.constants)] = self.constants
        with np.errstate(all="ignore"):
            for layer in self.layers:
                for group in layer:
                    group.evaluate(values)
        return values


class Slopes:
    """Slopes carry small changes through a graph at one point. Each change is a column."""

    def __init__(self, graph: Graph, leaves: Floats) -> None:
        self._graph, values = graph, graph._nodes(leaves)
        with np.errstate(all="ignore"):
            self._links = [
                (group.nodes, group.slopes(values, layer[0].nodes.start))
                for layer in graph.layers
                for group in layer
            ]

    def forward(self, of_leaves: Floats) -> Floats:
        """Changes in the leaves give changes in the outputs."""
        graph = self._graph
        changes = np.zeros((graph.node_count, of_leaves.shape[1]))
        changes[: graph.leaf_count] = of_leaves[: graph.leaf_count]
        for nodes, slopes in self._links:
            changes[nodes] = slopes @ changes[: slopes.shape[1]]
        return changes[graph.outputs]

    def backward(self, of_outputs: Floats) -> Floats:
        """The worth of a unit of each output gives the worth of a unit of each leaf."""
        graph = self._graph
        worth = np.zeros((graph.node_count, of_outputs.shape[1]))
        np.add.at(worth, graph.outputs, of_outputs)
        for nodes, slopes in self._links_backwards:
            worth[nodes] += slopes @ worth
        return worth[: graph.leaf_count]

    @cached_property
    def _links_backwards(self) -> list[tuple[slice, Sparse]]:
        graph = self._graph
        first, width = graph.leaf_count + len(graph.constants), graph.node_count
        rows = [sparse.csr_array((first, width))] + [
            sparse.csr_array((s.data, s.indices, s.indptr), shape=(s.shape[0], width))
            for _, s in self._links
        ]
        readers = sparse.vstack(rows, format="csr").T.tocsr()
        layers = [slice(layer[0].nodes.start, layer[-1].nodes.stop) for layer in graph.layers]
        return [(nodes, readers[nodes]) for nodes in (*layers[::-1], slice(graph.leaf_count))]
