"""The ALU's operations that NumPy has no ufunc for."""

import math
from typing import Any

import numpy as np
import numpy.typing as npt
from numpy.lib.array_utils import normalize_axis_tuple

from ._reals import UFUNCS, Real

fma = UFUNCS["fma"]
remainder = UFUNCS["remainder"]
round = UFUNCS["round"]
nextup = UFUNCS["nextup"]
nextdown = UFUNCS["nextdown"]
narrow = UFUNCS["narrow"]
exponent = UFUNCS["exponent"]
erf = UFUNCS["erf"]
erfc = UFUNCS["erfc"]
tgamma = UFUNCS["tgamma"]
lgamma = UFUNCS["lgamma"]
addup = UFUNCS["addup"]
adddown = UFUNCS["adddown"]
subup = UFUNCS["subup"]
subdown = UFUNCS["subdown"]
mulup = UFUNCS["mulup"]
muldown = UFUNCS["muldown"]
divup = UFUNCS["divup"]
divdown = UFUNCS["divdown"]
sqrtup = UFUNCS["sqrtup"]
sqrtdown = UFUNCS["sqrtdown"]

for _ufunc in UFUNCS.values():
    # Pickling looks a ufunc up by its module.
    _ufunc.__module__ = "tfpu"


def qsum(x: npt.ArrayLike, axis: int | tuple[int, ...] | None = None, *, keepdims: bool = False) -> Any:
    """The exact sum along some axes, or all, rounded once. `np.sum` rounds after every term."""
    reals = np.asarray(x)
    if not issubclass(reals.dtype.type, Real):
        raise TypeError(f"qsum takes an array of a dtype of tfpu, not {reals.dtype}")
    axes = normalize_axis_tuple(range(reals.ndim) if axis is None else axis, reals.ndim)
    kept = [other for other in range(reals.ndim) if other not in axes]
    count = math.prod(reals.shape[summed] for summed in axes)
    rows = reals.transpose(*kept, *axes).reshape(*(reals.shape[other] for other in kept), count)
    sums = rows @ np.ones(count, reals.dtype)
    return np.expand_dims(sums, axes) if keepdims else sums
