"""The limits of each dtype."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ._functions import exponent, nextdown, nextup
from ._reals import BY_WIDTH, Real
from ._rounding import rounding
from ._word import Word


@dataclass(frozen=True)
class FormatInfo:
    """The fields of `np.finfo`. Precision tapers, so those about it hold at 1, where it is greatest."""

    dtype: np.dtype[Any]
    trits: int
    bits: int
    """The bits that store a word."""
    max: Real
    """Omega."""
    min: Real
    smallest_normal: Real
    """1/Omega. There are no subnormal numbers, so `tiny` and `smallest_subnormal` are the same."""
    smallest_subnormal: Real
    tiny: Real
    eps: Real
    """From 1 to the next value up."""
    epsneg: Real
    """From 1 to the next value down."""
    maxexp: int
    """The least power of two that overflows."""
    minexp: int
    """The power of two that 1/Omega is."""
    machep: int
    negep: int
    nmant: int
    """The digits after the leading one."""
    precision: int
    """The decimal digits that those are worth."""
    resolution: Real


def _describe(real: type[Real]) -> FormatInfo:
    one, omega, tiny = real(1), nextdown(real("inf")), nextup(real(0))
    eps, epsneg = nextup(one) - one, one - nextdown(one)
    precision = len(str(2 ** (real.width - 1))) - 1
    largest = int(Word(omega).apply("exponent"))
    return FormatInfo(
        dtype=np.dtype(real),
        trits=real.width,
        bits=2 * real.width,
        max=omega,
        min=-omega,
        smallest_normal=tiny,
        smallest_subnormal=tiny,
        tiny=tiny,
        eps=eps,
        epsneg=epsneg,
        maxexp=largest + 1,
        minexp=-largest,
        machep=int(exponent(eps)),
        negep=int(exponent(epsneg)),
        nmant=real.width - 1,
        precision=precision,
        resolution=real(f"1e-{precision}"),
    )


with rounding("nearest"):
    _FORMATS: dict[np.dtype[Any], FormatInfo] = {np.dtype(real): _describe(real) for real in BY_WIDTH.values()}

# `np.finfo` knows no dtype but NumPy's own, unless it finds one in its cache.
getattr(np.finfo, "_finfo_cache", {}).update(_FORMATS)


def finfo(dtype: Any) -> FormatInfo:
    """The limits of a dtype, or of that of a scalar or an array. `np.finfo` gives the same."""
    wanted = np.dtype(dtype.dtype if isinstance(dtype, np.ndarray | np.generic) else dtype)
    if wanted not in _FORMATS:
        raise ValueError(f"{wanted} is no dtype of tfpu")
    return _FORMATS[wanted]
