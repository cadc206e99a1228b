"""Values as bytes, to keep or to send: a line of JSON, then the arrays' own bytes.

Unlike a pickle, reading one can build nothing but arrays, plain values and values of our own kinds.
"""

import json
import math
import sys
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from enum import Enum
from typing import Any

import numpy as np
from scipy import sparse


def pack(value: object) -> bytes:
    numbers = bytearray()
    records: dict[int, tuple[object, object]] = {}  # by id; holding each keeps its id its own

    def outline(part: Any) -> object:
        if isinstance(part, tuple | list):
            return [item if type(item) is str else outline(item) for item in part]
        if id(part) in records:  # an account is in many cells
            return records[id(part)][1]
        if isinstance(part, np.ndarray):
            is_constant = part.ndim == 2 and (part == part[:1]).all()  # such as base-year weights
            stored, start = part[:1] if is_constant else part, len(numbers)
            numbers.extend(stored.tobytes())
            return {"array": [part.dtype.str, start, stored.shape, part.shape]}
        if isinstance(part, sparse.csr_array):
            return {"sparse": outline((part.data, part.indices, part.indptr, part.shape))}
        if isinstance(part, slice):
            return {"slice": [part.start, part.stop]}
        if isinstance(part, Enum):
            return {"member": [type(part).__module__, type(part).__name__, part.value]}
        if is_dataclass(part):
            own = [outline(getattr(part, field.name)) for field in fields(part)]
            records[id(part)] = part, {"same": len(records)}
            return {"record": [type(part).__module__, type(part).__name__, *own]}
        if isinstance(part, Mapping):
            return {"mapping": outline(list(part.items()))}
        return part.item() if isinstance(part, np.generic) else part

    text = json.dumps(outline(value), separators=(",", ":"), check_circular=False)
    return text.encode() + b"\n" + numbers


def unpack(packed: bytes) -> Any:
    """Lists come back as tuples, and arrays cannot be written to."""
    end, records = packed.index(b"\n"), list[object]()

    def built(part: dict[str, Any]) -> Any:
        if "same" in part:
            return records[part["same"]]
        ((tag, contents),) = part.items()
        match tag, _as_tuples(contents):
            case "array", (kind, start, stored, shape):
                flat = np.frombuffer(packed, kind, math.prod(stored), end + 1 + start)
                return np.broadcast_to(flat.reshape(stored).copy(), shape)
            case "sparse", (*arrays, shape):
                return sparse.csr_array(tuple(array.copy() for array in arrays), shape=shape)
            case "slice", (start, stop):
                return slice(start, stop)
            case "member", (module, name, value):
                return _our_kind(module, name)(value)
            case "record", (module, name, *own):
                kind = _our_kind(module, name)
                records.append(kind(**{f.name: v for f, v in zip(fields(kind), own, strict=True)}))
                return records[-1]
            case "mapping", items:
                return dict(items)
        raise ValueError(f"{tag} is no kind of packed value")

    return _as_tuples([json.loads(packed[:end], object_hook=built)])[0]


def _as_tuples(items: list[Any]) -> tuple[Any, ...]:
    return tuple(
        [
            sys.intern(x) if type(x) is str else _as_tuples(x) if type(x) is list else x
            for x in items
        ]
    )


def _our_kind(module: str, name: str) -> Any:
    kind: Any = getattr(sys.modules.get(module), name, None)
    is_ours = isinstance(kind, type) and kind.__module__.startswith("cgemig.")
    if is_ours and (is_dataclass(kind) or issubclass(kind, Enum)):
        return kind
    raise ValueError(f"{module}.{name} is not one of cgemig's values")
