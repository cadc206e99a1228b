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

    def outline(part: Any) -> object:
        if isinstance(part, np.ndarray):
            is_constant = part.ndim == 2 and (part == part[:1]).all()  # such as base-year weights
            stored, start = part[:1] if is_constant else part, len(numbers)
            numbers.extend(stored.tobytes())
            return {"array": [part.dtype.str, start, stored.shape, part.shape]}
        if isinstance(part, sparse.csr_array):
            return {"sparse": outline((part.data, part.indices, part.indptr, part.shape))}
        if isinstance(part, Enum):
            return {"member": [type(part).__module__, type(part).__name__, part.value]}
        if is_dataclass(part):
            own = {field.name: outline(getattr(part, field.name)) for field in fields(part)}
            return {"record": [type(part).__module__, type(part).__name__, own]}
        if isinstance(part, Mapping):
            return {"mapping": {name: outline(item) for name, item in part.items()}}
        if isinstance(part, tuple | list):
            return [item if type(item) is str else outline(item) for item in part]
        return part.item() if isinstance(part, np.generic) else part

    return json.dumps(outline(value), separators=(",", ":")).encode() + b"\n" + numbers


def unpack(packed: bytes) -> Any:
    """Lists come back as tuples, and arrays cannot be written to."""
    end = packed.index(b"\n")

    def built(part: Any) -> Any:
        match part:
            case list():
                return tuple(sys.intern(x) if isinstance(x, str) else built(x) for x in part)
            case {"array": [kind, start, stored, shape]}:
                flat = np.frombuffer(packed, kind, math.prod(stored), end + 1 + start)
                return np.broadcast_to(flat.reshape(stored).copy(), shape)
            case {"sparse": parts}:
                *arrays, shape = built(parts)
                return sparse.csr_array(tuple(array.copy() for array in arrays), shape=shape)
            case {"member": [module, name, value]}:
                return _our_kind(module, name)(value)
            case {"record": [module, name, own]}:
                return _our_kind(module, name)(**{key: built(own[key]) for key in own})
            case {"mapping": items}:
                return {name: built(item) for name, item in items.items()}
        return part

    return built(json.loads(packed[:end]))


def _our_kind(module: str, name: str) -> Any:
    kind: Any = getattr(sys.modules.get(module), name, None)
    is_ours = isinstance(kind, type) and kind.__module__.startswith("cgemig.")
    if is_ours and (is_dataclass(kind) or issubclass(kind, Enum)):
        return kind
    raise ValueError(f"{module}.{name} is not one of cgemig's values")
