"""The tapered ternary floating-point format of tfpu, as NumPy dtypes, with its machine.

>>> import numpy as np, tfpu
>>> np.array([1, 2, 3], tfpu.real16) / 3
array([0.33334, 0.6667, 1.0], dtype=real16)

docs/python.md in the project is the manual.
"""

from . import _native
from ._errors import AssemblyError, AssemblyWarning, Trap
from ._finfo import FormatInfo, finfo
from ._functions import (
    adddown,
    addup,
    divdown,
    divup,
    erf,
    erfc,
    exponent,
    fma,
    lgamma,
    muldown,
    mulup,
    narrow,
    nextdown,
    nextup,
    qsum,
    remainder,
    round,
    sqrtdown,
    sqrtup,
    subdown,
    subup,
    tgamma,
)
from ._machine import Image, Machine, assemble
from ._quantize import quantize
from ._reals import Real, real8, real16, real32, real64, real128
from ._rounding import get_rounding, rounding
from ._word import Word

__version__: str = _native.version

vectors: str = _native.vectors()
"""The vector instructions in use: `avx512`, `avx2` or `portable`."""

__all__ = [
    "AssemblyError",
    "AssemblyWarning",
    "FormatInfo",
    "Image",
    "Machine",
    "Real",
    "Trap",
    "Word",
    "adddown",
    "addup",
    "assemble",
    "divdown",
    "divup",
    "erf",
    "erfc",
    "exponent",
    "finfo",
    "fma",
    "get_rounding",
    "lgamma",
    "muldown",
    "mulup",
    "narrow",
    "nextdown",
    "nextup",
    "qsum",
    "quantize",
    "real8",
    "real16",
    "real32",
    "real64",
    "real128",
    "remainder",
    "round",
    "rounding",
    "sqrtdown",
    "sqrtup",
    "subdown",
    "subup",
    "tgamma",
    "vectors",
]
