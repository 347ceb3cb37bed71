"""Rounding floats to the format, while they stay floats."""

from __future__ import annotations

import operator
import os
from typing import Any, Literal

import numpy as np
import numpy.typing as npt

from . import _native
from ._rounding import Mode, get_rounding


def quantize(
    x: npt.ArrayLike,
    width: int,
    mode: Mode | Literal["up", "down", "stochastic"] | None = None,
    *,
    seed: int | np.random.Generator | None = None,
) -> Any:
    """Rounds each float to the pure real format of `width` trits, from 2 to 128.

    The result has the shape and the dtype of `x`, and holds each value exactly unless that is past
    the dtype's own largest. Integers are taken as float64, and ml_dtypes as float32.
    Without a mode, it is the one in force.
    `stochastic` draws on `seed`, or without one on the system.
    """
    floats = np.asarray(x)
    if floats.dtype.kind in "biu":
        floats = floats.astype(np.float64)
    elif floats.dtype.kind == "V" and np.can_cast(floats.dtype, np.float32):
        floats = floats.astype(np.float32)
    if floats.dtype.type not in (np.float16, np.float32, np.float64):
        raise TypeError(f"quantize takes float16, float32 or float64, not {floats.dtype}")
    if isinstance(width, type):
        raise TypeError("the width must be a number of trits, such as `tfpu.real8.width`")
    if not 2 <= operator.index(width) <= 128:
        raise ValueError(f"the width must be from 2 to 128, not {width}")
    if isinstance(seed, np.random.Generator):
        seed = int(seed.integers(1 << 63))
    elif seed is None:
        seed = int.from_bytes(os.urandom(8))
    elif not 0 <= operator.index(seed) < 1 << 64:
        raise ValueError(f"the seed must be from 0 to 2**64 - 1, not {seed}")
    working = np.require(floats, np.float64 if floats.itemsize == 8 else np.float32, ["C", "A"]).reshape(-1)
    results = _native.quantize(working, width, mode or get_rounding(), seed)
    return results.reshape(floats.shape).astype(floats.dtype, copy=False)[()]
